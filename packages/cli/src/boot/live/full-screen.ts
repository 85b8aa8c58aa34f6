import { writeSync } from 'node:fs';
import { emitKeypressEvents, type Interface } from 'node:readline';
import type { TerminalKey } from './keys.ts';
import type { Picture, TerminalShape } from './picture.ts';

/** The alternate screen, with no wrapping at the right margin. */
const ENTER = '\x1b[?1049h\x1b[?7l\x1b[2J';
const LEAVE = '\x1b[0m\x1b[?7h\x1b[?25h\x1b[?1049l';
const HIDE_CURSOR = '\x1b[?25l';
const SHOW_CURSOR = '\x1b[?25h';
const CLEAR_ROW = '\x1b[2K';
const CLEAR_SCREEN = '\x1b[2J';

/** After this long with nothing behind it, ESC is the Esc key and not the start of a sequence. */
const LONE_ESCAPE_MS = 50;

/** Owns the terminal until `close`, which also runs if the process exits first. */
export class FullScreen {
  private shown: Picture = { rows: [] };
  private isClosed: boolean = false;
  private shownShape: string = '';
  private readonly onKeypress: (text: string | undefined, key: TerminalKey) => void;

  constructor(onKey: (key: TerminalKey) => void) {
    const { stdin, stdout } = process;
    this.onKeypress = (_text, key) => onKey(key);
    process.on('exit', this.close);
    emitKeypressEvents(stdin, { escapeCodeTimeout: LONE_ESCAPE_MS } as unknown as Interface);
    stdin.setRawMode(true).on('keypress', this.onKeypress).on('error', ignoreHangUp).resume();
    stdout.write(ENTER);
  }

  get shape(): TerminalShape {
    const { columns, rows } = process.stdout;
    return { columns: columns || 80, rows: rows || 25, coloured: !process.env.NO_COLOR };
  }

  /** Sends only the rows that have changed. */
  show(picture: Picture): void {
    const shape = JSON.stringify(this.shape);
    const before: Picture = shape === this.shownShape ? this.shown : { rows: [] };
    let text = before === this.shown ? '' : CLEAR_SCREEN;
    for (let row = 0; row < Math.max(picture.rows.length, before.rows.length); row++) {
      if (picture.rows[row] !== before.rows[row]) text += moveTo(row, 0) + CLEAR_ROW + (picture.rows[row] ?? '');
    }
    if (text !== '' || placeCursor(picture) !== placeCursor(before)) {
      process.stdout.write(HIDE_CURSOR + text + placeCursor(picture));
    }
    this.shown = picture;
    this.shownShape = shape;
  }

  readonly close = (): void => {
    process.off('exit', this.close);
    if (this.isClosed) return;
    this.isClosed = true;
    process.stdin.off('keypress', this.onKeypress).setRawMode(false).pause();
    try {
      writeSync(process.stdout.fd, LEAVE);
    } catch {
      ignoreHangUp();
    }
  };
}

/** A terminal that has gone needs no restoring, and the images must still be saved. */
function ignoreHangUp(): void {}

function moveTo(row: number, column: number): string {
  return `\x1b[${row + 1};${column + 1}H`;
}

function placeCursor({ cursor }: Picture): string {
  return cursor ? moveTo(cursor.row, cursor.column) + SHOW_CURSOR : '';
}
