// The text screen as rows of terminal text.
import type { TextScreen } from '@mca-kit/chips';

/** A PC's colour bits are blue, green, red; a terminal's are the reverse. */
const ANSI_COLOURS: readonly number[] = [0, 4, 2, 6, 1, 5, 3, 7];
const BRIGHT = 0x08;
const RESET = '\x1b[0m';
const REVERSE = '\x1b[7m';

export interface TerminalShape {
  readonly columns: number;
  readonly rows: number;
  readonly coloured: boolean;
}

export interface Picture {
  readonly rows: readonly string[];
  readonly cursor?: { readonly column: number; readonly row: number };
}

/**
 * A terminal that is too short shows the part that holds the cursor and the last text. The status line takes the row
 * below the screen, or else the last row while that is empty or the status is urgent.
 */
export function drawPicture(
  screen: TextScreen | undefined,
  status: string,
  shape: TerminalShape,
  isUrgent: boolean = false,
): Picture {
  const statusRow = `${REVERSE}${status.slice(0, shape.columns)}${RESET}`;
  if (!screen)
    return {
      rows: ['The display is in a graphics mode, which --screenshot records.'.slice(0, shape.columns), statusRow],
    };

  const { lines, cursor } = screen;
  const lastUsed = Math.max(
    lines.findLastIndex((line) => line.trim() !== ''),
    cursor?.row ?? 0,
  );
  const top = Math.min(Math.max(0, lastUsed + 1 - shape.rows), cursor?.row ?? lastUsed);
  const rows = lines.slice(top, top + shape.rows).map((_, index) => drawRow(screen, top + index, shape));
  if (isUrgent || lastUsed + 1 - top < shape.rows) rows[Math.min(rows.length, shape.rows - 1)] = statusRow;
  return { rows, cursor: cursor && { column: cursor.column, row: cursor.row - top } };
}

function drawRow({ lines, attributes, columns }: TextScreen, row: number, shape: TerminalShape): string {
  let text = '';
  let style = '';
  for (let column = 0; column < Math.min(columns, shape.columns); column++) {
    const next = styleOf(attributes[row * columns + column], shape.coloured);
    text += (next === style ? '' : next) + lines[row][column];
    style = next;
  }
  return text + RESET;
}

function styleOf(attribute: number, coloured: boolean): string {
  const [foreground, background] = [attribute & 7, (attribute >> 4) & 7];
  if (!coloured) return background > foreground ? REVERSE : RESET;
  return `\x1b[${(attribute & BRIGHT ? 90 : 30) + ANSI_COLOURS[foreground]};${40 + ANSI_COLOURS[background]}m`;
}
