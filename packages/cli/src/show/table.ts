import { safeText } from '../terminal.ts';

/** A wider cell sticks out of its column, and does not push the others aside. */
const MAX_CELL_COLUMNS = 66;

/** A string of a file on one line. */
export function oneLine(text: string): string {
  return safeText(text.replace(/[ \t\n]+/g, ' ').trim());
}

/** Indented lines with aligned columns. */
export function table(rows: readonly (readonly string[])[], indent: string = '  '): string[] {
  const widths: number[] = [];
  for (const row of rows) {
    for (const [column, { length }] of row.entries()) {
      if (length <= MAX_CELL_COLUMNS) widths[column] = Math.max(widths[column] ?? 0, length);
    }
  }
  return rows.map((row) =>
    (indent + row.map((cell, column) => safeText(cell).padEnd(widths[column] ?? 0)).join('  ')).trimEnd(),
  );
}
