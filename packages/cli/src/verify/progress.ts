import { printable } from '../terminal.ts';

/** A run that is over sooner shows nothing. */
const QUIET_MS = 300;
const REDRAW_MS = 100;
const CLEAR_LINE = '\r\x1b[K';

/** One line on stderr that says what a run is doing. It is shown only on a terminal. */
export class Progress {
  private readonly isWanted: boolean = Boolean(process.stderr.isTTY) && process.env.TERM !== 'dumb';
  private nextDrawMs: number = performance.now() + QUIET_MS;
  private isShown: boolean = false;

  show(subject: string, doing: string, share: number): void {
    if (!this.isWanted || performance.now() < this.nextDrawMs) return;
    this.nextDrawMs = performance.now() + REDRAW_MS;
    this.isShown = true;
    const line = printable(`${subject}: ${Math.floor(100 * share)}%, ${doing}`);
    // The cursor goes back to the start, so that what a model logs covers the line and does not follow it.
    process.stderr.write(`${CLEAR_LINE}${line.slice(0, (process.stderr.columns || 80) - 1)}\r`);
  }

  clear(): void {
    if (this.isShown) process.stderr.write(CLEAR_LINE);
    this.isShown = false;
  }
}
