import { UsageError } from '../../exit.ts';
import { printable } from '../../terminal.ts';
import type { Run } from '../run.ts';
import { DRIVE_LETTERS } from '../script-options.ts';
import type { TerminalKey } from './keys.ts';

/** Ctrl+\ */
const OPEN_KEY = '\x1c';

/** Asks on the status line for a diskette, while the machine runs on. */
export class DiskettePrompt {
  /** Undefined while the prompt is closed. */
  private path: string | undefined;
  private drive: number = 0;
  /** Stays until the next key. */
  private outcome: string | undefined;

  constructor(private readonly run: Run) {}

  /** What stands in place of the status line, if anything does. The end of a long path is what shows. */
  line(columns: number): string | undefined {
    if (this.path === undefined) return this.outcome && ` ${printable(this.outcome)} `;
    const label = ` Image for drive ${DRIVE_LETTERS[this.drive]} (Tab: other drive, Esc: back): `;
    return `${label}${`${printable(this.path)}_`.slice(-Math.max(1, columns - label.length))}`;
  }

  /** Returns false for a key that is the guest's. */
  take({ sequence, name, ctrl, meta }: TerminalKey): boolean {
    const { path } = this;
    this.outcome = undefined;
    if (path === undefined) {
      if (sequence === OPEN_KEY) this.path = '';
      return sequence === OPEN_KEY;
    }
    if (name === 'return' || name === 'enter') this.change(path.trim());
    else if (name === 'escape' || (ctrl && name === 'c')) this.path = undefined;
    else if (name === 'tab') this.drive = 1 - this.drive;
    else if (name === 'backspace') this.path = [...path].slice(0, -1).join('');
    else if (!ctrl && !meta && !/\p{Cc}/u.test(sequence)) this.path = path + sequence;
    return true;
  }

  private change(path: string): void {
    this.path = undefined;
    try {
      this.outcome = this.run.changeDiskette(this.drive, path || undefined);
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      this.outcome = `Not changed: ${error.message}`;
    }
  }
}
