import { styleText } from 'node:util';
import { printable } from '@mca-kit/sim';

export { printable };

export type Style = Parameters<typeof styleText>[0];

/** Styles text for stdout: only on a terminal, and never under NO_COLOR. */
export function paint(style: Style, text: string): string {
  const coloured = process.stdout.isTTY && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
  return coloured ? styleText(style, text, { validateStream: false }) : text;
}

export function printableLines(text: string): string {
  return text.split('\n').map(printable).join('\n');
}

export function print(text: string = ''): void {
  process.stdout.write(`${text}\n`);
}

/** Prints one JSON document. It also escapes DEL and the C1 controls, which terminals obey, and `##[`, which GitHub does. */
export function printJson(value: unknown): void {
  const json = JSON.stringify(value, null, 2);
  print(json.replace(/[\u007f-\u009f]|(?<=##)\[/g, (control) => `\\u00${control.charCodeAt(0).toString(16)}`));
}

/**
 * A piece of a file or of its name, made safe for a terminal and for a CI log. GitHub's runner obeys a line that starts
 * with `::`, and `##[` anywhere in one; look-alikes of the same width stand in.
 */
export function safeText(text: string): string {
  return printable(text)
    .replace(/^(\s*)::/, '$1\u2236:')
    .replaceAll('##[', '##\u2045');
}

/** Unlike other text, a path should still lead to its file. */
export function safePath(path: string): string {
  return safeText(/^\s*::/.test(path) ? `./${path}` : path);
}

/** A path as it is typed in a command that we suggest. */
export function shellArgument(path: string): string {
  return /^[\w@./-]+$/.test(path) ? path : JSON.stringify(path);
}

/** A remark on stderr, which leaves stdout to the results. */
export function note(message: string): void {
  process.stderr.write(`mca: ${safeText(message)}\n`);
}

/** Breaks one line of text between words. A word that is longer than the width is cut. */
export function wrapped(line: string, width: number): string[] {
  return line.match(new RegExp(`\\S.{0,${width - 1}}(?= |$)|\\S{${width}}`, 'g')) ?? [];
}
