/** A stretch of a file's text. Offsets count UTF-16 units from 0, lines and columns from 1; the end is exclusive. */
export interface SourceRange {
  readonly start: number;
  readonly end: number;
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
  readonly endColumn: number;
}

/** Replaces the text from `start` up to `end`. */
export interface TextEdit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

export const FILE_START: SourceRange = { start: 0, end: 0, line: 1, column: 1, endLine: 1, endColumn: 1 };

export const LINE_BREAK = /\r\n|\r|\n/g;

/** The line end of a text: CR only if most lines end so, and otherwise that of the first line, or DOS's. */
export function lineEndOf(text: string): '\r\n' | '\n' | '\r' {
  const loneCrs = text.match(/\r(?![\r\n])/g)?.length ?? 0;
  if (loneCrs > 0 && loneCrs > (text.match(/\n/g)?.length ?? 0)) return '\r';
  const lf = text.indexOf('\n');
  return lf < 0 || text[lf - 1] === '\r' ? '\r\n' : '\n';
}

/** From the start of one range to the end of another. */
export function spanning(first: SourceRange, last: SourceRange): SourceRange {
  const { start, line, column } = first;
  return { start, end: last.end, line, column, endLine: last.endLine, endColumn: last.endColumn };
}

export function replacing({ start, end }: SourceRange, text: string): TextEdit {
  return { start, end, text };
}

export function inserting(offset: number, text: string): TextEdit {
  return { start: offset, end: offset, text };
}

/** Applies edits that do not overlap. */
export function applyEdits(text: string, edits: readonly TextEdit[]): string {
  let result = '';
  let position = 0;
  for (const edit of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    result += text.slice(position, edit.start) + edit.text;
    position = edit.end;
  }
  return result + text.slice(position);
}

/** Turns offsets into lines and columns. CR, LF and CRLF each end a line. */
export class LineMap {
  private readonly starts: number[] = [0];

  constructor(private readonly text: string) {
    const lineBreak = new RegExp(LINE_BREAK);
    while (lineBreak.test(text)) this.starts.push(lineBreak.lastIndex);
  }

  range(start: number, end: number): SourceRange {
    const line = this.lineAt(start);
    const endLine = this.lineAt(end);
    const column = start - this.starts[line - 1] + 1;
    return { start, end, line, column, endLine, endColumn: end - this.starts[endLine - 1] + 1 };
  }

  /** The text of a line, without its line end. */
  lineText(line: number): string {
    const text = this.text.slice(this.starts[line - 1], this.starts[line]);
    const lineEndLength = text.endsWith('\r\n') ? 2 : Number(line < this.starts.length);
    return text.slice(0, text.length - lineEndLength);
  }

  private lineAt(offset: number): number {
    let low = 1;
    let high = this.starts.length;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.starts[middle - 1] <= offset) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}
