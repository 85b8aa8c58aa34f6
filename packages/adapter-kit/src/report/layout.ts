// Lines of styled text, for a terminal or a web page.

export type Tone = 'good' | 'bad' | 'caution' | 'faint' | 'strong';

export interface Span {
  readonly text: string;
  readonly tone?: Tone;
}

export type TextLine = readonly Span[];

/** In a narrower column every word would have a line of its own. */
const NARROWEST_COLUMN = 24;

export function plainText(line: TextLine): string {
  return line.map(({ text }) => text).join('');
}

/** Breaks text between words. A longer word, such as a path, stays whole. */
function folded(text: string, width: number): string[] {
  if (text.length <= width) return [text];
  return text.match(new RegExp(`\\S.{0,${width - 1}}(?= |$)|\\S+`, 'g')) ?? [];
}

/** Text after a lead, such as a label. Its further lines begin under its first. */
export function hanging(lead: TextLine, text: string, width: number, tone?: Tone): TextLine[] {
  const indent = plainText(lead).length;
  return text
    .split('\n')
    .flatMap((line) => folded(line, Math.max(NARROWEST_COLUMN, width - indent)))
    .map((line, index) => [...(index === 0 ? lead : [{ text: ' '.repeat(indent) }]), { text: line, tone }]);
}

/** Pads cells into columns. `align` has an l or an r for each. */
export function columns(rows: readonly (readonly string[])[], align: string): string[] {
  const widths = [...align].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const padded = (cell: string, column: number): string =>
    align[column] === 'r' ? cell.padStart(widths[column]) : cell.padEnd(widths[column]);
  return rows.map((row) => row.map(padded).join('  ').trimEnd());
}
