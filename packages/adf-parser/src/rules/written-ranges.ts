// The model has the values of a range; only the tree knows in which radix they were written.
import type { SourceRange } from '../source.ts';
import { isHex } from '../syntax/literals.ts';
import type { SyntaxNode, Token } from '../syntax/tree.ts';

export interface WrittenRange {
  readonly source: SourceRange;
  readonly ends: readonly Token[];
  readonly decimals: readonly Token[];
  /** The other end is hex. */
  readonly isMixed: boolean;
  /** A decimal end has a leading zero, as if it were hex. */
  readonly isPadded: boolean;
}

const DECIMAL = /^\d+d?$/i;

/** The ranges with an end that would have another value in hex. */
export function decimalRangesOf(node: SyntaxNode, found: WrittenRange[] = []): WrittenRange[] {
  const { kind, tokens, children, source } = node;
  for (let index = 0; index < children.length; index++) decimalRangesOf(children[index], found);
  if (kind !== 'range' || tokens.length < 3 || (isHex(tokens[0].text) && isHex(tokens[2].text))) return found;
  const ends = [tokens[0], tokens[2]];
  const decimals = ends.filter(({ text, value }) => Number(value) >= 10 && DECIMAL.test(text));
  if (decimals.length === 0 || ends.some(({ value }) => value === undefined)) return found;
  const isMixed = ends.some(({ text }) => !DECIMAL.test(text));
  found.push({ source, ends, decimals, isMixed, isPadded: decimals.some(({ text }) => text.startsWith('0')) });
  return found;
}
