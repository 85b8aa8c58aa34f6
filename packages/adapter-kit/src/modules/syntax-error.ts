// Sucrase is quick, but it blames any error inside an arrow function on the arrow, and a whole card is one arrow
// function. Babel finds the true place, and is loaded only when there is an error to find.
import { type ParseError, parse } from '@babel/parser';

/** What follows a file's name: `:12:5: syntax error: ...`. */
export function describeSyntaxError(text: string, typed: boolean): string | undefined {
  try {
    parse(text, { sourceType: 'module', plugins: typed ? ['typescript'] : [], allowReturnOutsideFunction: true });
    return undefined;
  } catch (error) {
    const { message, loc } = error as ParseError & Error;
    return loc && `:${loc.line}:${loc.column + 1}: syntax error: ${message.replace(/\.? \(\d+:\d+\)$/, '')}`;
  }
}
