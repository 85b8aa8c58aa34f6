// Puts tokens on lines, weaves the comments back in between them, and aligns the cells of tables.
import type { Token } from '../syntax/tree.ts';

const CONTINUATION = 4;
const MAX_LINE_COLUMNS = 110;

/** A wider cell sticks out of its column, and does not push the others aside. */
const MAX_CELL_COLUMNS = 48;

interface Line {
  readonly indent: number;
  readonly cells: string[];
  /** The lines of one table share this object. */
  readonly table?: object;
  comment?: string;
}

export interface LineOptions {
  readonly table?: object;
  /** Wants an empty line before it, or before the comments that lead up to it. */
  readonly apart?: boolean;
}

export class LinePrinter {
  private readonly lines: Line[] = [];
  private next?: LineOptions & { readonly indent: number };
  private statementIndent: number = 0;
  private columns: number = 0;
  /** The index of the first token that is not yet printed. */
  private index: number = 0;

  constructor(private readonly tokens: readonly Token[]) {}

  /** The next token starts a line. */
  line(indent: number, options: LineOptions = {}): void {
    this.next = { indent, ...options };
    this.statementIndent = indent;
  }

  /** What comes next, about `columns` wide, goes on to another line if this one has no room for it. */
  wrapFor(columns: number): void {
    if (this.columns + columns > MAX_LINE_COLUMNS) this.next ??= { indent: this.statementIndent + CONTINUATION };
  }

  /** Prints the next token that is no comment. `cell` starts a column of a table. */
  put(text: string, join: 'tight' | 'space' | 'cell'): void {
    const continuation = { indent: this.statementIndent + CONTINUATION };
    if (this.tokens[this.index].kind === 'comment') this.next ??= continuation;
    if (this.next) {
      this.startLine(this.next);
      this.next = undefined;
    }
    const { cells } = this.lines[this.lines.length - 1];
    if (cells.length === 0 || join === 'cell') cells.push(text);
    else cells[cells.length - 1] += join === 'space' ? ` ${text}` : text;
    this.columns += text.length + Number(join !== 'tight');
    this.index++;
  }

  finish(): string[] {
    this.comments(0, false);
    const widths = new Map<object | undefined, number[]>();
    for (const { table, cells, comment } of this.lines) {
      const known = widths.get(table) ?? [];
      widths.set(table, known);
      for (const [column, { length }] of (comment ? cells : cells.slice(0, -1)).entries()) {
        if (table && length <= MAX_CELL_COLUMNS) known[column] = Math.max(known[column] ?? 0, length);
      }
    }
    return this.lines.map(({ indent, table, cells, comment }) => {
      const parts = comment ? [...cells, comment] : cells;
      const padded = parts.map((cell, column) =>
        cell.padEnd(column + 1 < parts.length ? (widths.get(table)?.[column] ?? 0) : 0),
      );
      return ' '.repeat(indent) + padded.join(' ');
    });
  }

  private startLine({ indent, table, apart = false }: LineOptions & { readonly indent: number }): void {
    const isApart = this.comments(indent, apart);
    if (this.followsEmptyLine() || !isApart) this.emptyLine();
    this.lines.push({ indent, cells: [], table });
    this.columns = indent;
  }

  /** Prints the comments that come next. Returns false if an empty line is still wanted. */
  private comments(indent: number, wantsEmptyLine: boolean): boolean {
    let wanted = wantsEmptyLine && !this.hasEmptyLineAhead();
    for (; this.tokens[this.index]?.kind === 'comment'; this.index++) {
      const { text, source } = this.tokens[this.index];
      if (this.tokens[this.index - 1]?.source.endLine === source.line) {
        this.lines[this.lines.length - 1].comment = text.trimEnd();
        continue;
      }
      if (wanted || this.followsEmptyLine()) this.emptyLine();
      wanted = false;
      // The manual of 1987 wants the semicolon first on its line, so one that is there stays there.
      this.lines.push({ indent: source.column === 1 ? 0 : indent, cells: [text.trimEnd()] });
    }
    return !wanted;
  }

  private hasEmptyLineAhead(): boolean {
    for (let index = this.index; ; index++) {
      if (this.followsEmptyLine(index)) return true;
      if (this.tokens[index].kind !== 'comment') return false;
    }
  }

  private followsEmptyLine(index: number = this.index): boolean {
    return index > 0 && this.tokens[index].source.line > this.tokens[index - 1].source.endLine + 1;
  }

  private emptyLine(): void {
    if (this.lines.length > 0) this.lines.push({ indent: 0, cells: [] });
  }
}
