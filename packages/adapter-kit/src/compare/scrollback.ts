// The lines that the BIOS has scrolled off the text screen. Two machines that differ there must not pass for the same.
import type { PcMachine } from '@mca-kit/pc';

const CRTC_PORTS: readonly number[] = [0x3b4, 0x3d4];
const CURSOR_LOCATION_LOW = 0x0f;
/** In the BIOS data area: the column and row of page 0's cursor, and the screen's last row. */
const CURSOR = 0x450;
const LAST_ROW = 0x484;
const MAX_LINES_KEPT = 20_000;

export class Scrollback {
  private gone: string[] = [];
  /** The screen when the cursor last started a line in the bottom row. */
  private rows: readonly string[] = [];
  private lastColumn: number = 0;

  constructor(private readonly machine: PcMachine) {
    // The BIOS moves the cursor after each character, and so after each scroll.
    machine.watchPorts((port, _bytes, value, isWrite) => {
      if (!isWrite || (value & 0xff) !== CURSOR_LOCATION_LOW || !CRTC_PORTS.includes(port)) return;
      const { memory } = machine;
      const column = memory.read(CURSOR);
      const mayHaveScrolled = column === 0 || column === this.lastColumn;
      this.lastColumn = column;
      if (mayHaveScrolled && memory.read(CURSOR + 1) === memory.read(LAST_ROW)) this.look();
    });
  }

  /** Those that have gone since the screen was last cleared or redrawn, and then the screen's own. */
  lines(): string[] {
    this.look();
    return [...this.gone, ...this.rows];
  }

  private look(): void {
    const before = this.rows;
    const rows = this.machine.vga.textScreen()?.lines.map((line) => line.trimEnd()) ?? [];
    const hasMovedBy = (shift: number): boolean =>
      rows.length > 0 && rows.slice(0, -2).every((line, row) => line === before[row + shift]);
    if (!hasMovedBy(1) && isHalfScrolled(before, rows)) return;
    this.rows = rows;
    if (hasMovedBy(0) && rows.at(-2) === before.at(-2)) return;
    if (hasMovedBy(1) && this.gone.length < MAX_LINES_KEPT) this.gone.push(before[0]);
    else this.gone = [];
  }
}

/** A scroll takes milliseconds on an 8-bit card, and shows one line twice meanwhile. */
function isHalfScrolled(before: readonly string[], rows: readonly string[]): boolean {
  const moving = rows.findIndex((line, row) => line !== before[row + 1]);
  const hasBegun = rows.slice(0, Math.max(0, moving)).some((line, row) => line !== before[row]);
  return hasBegun && rows.slice(0, -1).every((line, row) => row <= moving || line === before[row]);
}
