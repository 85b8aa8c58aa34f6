import type { TextScreen } from '@mca-kit/chips';
import type { PcMachine } from '@mca-kit/pc';
import { KEYBOARD_DATA_PORT } from '@mca-kit/pc';

const SERIAL_CHARACTERS_KEPT = 0x4000;
/** The diskette controller's data, an AT disk's data, and the ESDI card's commands at both of its addresses. */
const DISK_PORTS: readonly number[] = [0x1f0, 0x3f5, 0x3510, 0x3518];
const DISK_REST_SECONDS = 1;

/** A guest has settled when it has been quiet for a while, or at the latest a longer while after its last key. */
export interface Patience {
  readonly quietSeconds: number;
  readonly longestSeconds: number;
}

/** What a person at the machine notices: the screen, the serial port and the noise of the drives. */
export class Transcript {
  /** Grows whenever the cursor leaves a line or the serial port ends one. */
  lineEnds: number = 0;

  private lastOutputSeconds: number = 0;
  private lastDiskSeconds: number = Number.NEGATIVE_INFINITY;
  /** When the guest last took a key, from the keyboard or from the BIOS. */
  private lastKeySeconds: number = 0;
  private keysInBios: number = 0;
  private revision: number = -1;
  private screen: TextScreen | undefined;
  /** The rows end to end, so that text that wraps is found. */
  private cells: string = '';
  private serial: string = '';

  constructor(private readonly machine: PcMachine) {
    machine.serialListeners.push((byte) => this.hearSerial(byte));
    machine.watchPorts((port) => {
      if (port === KEYBOARD_DATA_PORT && machine.typist.pending) this.lastKeySeconds = machine.seconds;
      if (DISK_PORTS.includes(port)) this.lastDiskSeconds = machine.seconds;
    });
  }

  get seconds(): number {
    return this.machine.seconds;
  }

  get hasUnreadKeys(): boolean {
    return this.machine.typist.pending || this.keysInBios > 0;
  }

  get isDiskBusy(): boolean {
    return this.seconds - this.lastDiskSeconds < DISK_REST_SECONDS;
  }

  hasSettled(sinceSeconds: number, { quietSeconds, longestSeconds }: Patience): boolean {
    const startSeconds = Math.max(sinceSeconds, this.lastKeySeconds);
    const activeSeconds = Math.max(startSeconds, this.lastOutputSeconds, this.lastDiskSeconds);
    return this.seconds - activeSeconds >= quietSeconds || this.seconds - startSeconds >= longestSeconds;
  }

  update(): void {
    const { vga, seconds, keysInBios } = this.machine;
    if (keysInBios < this.keysInBios) this.lastKeySeconds = seconds;
    this.keysInBios = keysInBios;
    if (vga.revision === this.revision) return;
    this.revision = vga.revision;
    const before = this.screen?.cursor;
    this.screen = vga.textScreen();
    const after = this.screen?.cursor;
    if (after?.row !== before?.row || (after?.column ?? 0) < (before?.column ?? 0)) this.lineEnds++;
    const cells = this.screen?.lines.join('') ?? '';
    if (cells !== this.cells || !this.screen) this.lastOutputSeconds = seconds;
    this.cells = cells;
  }

  /** Whether the serial port has sent the text since it was last found to. */
  takeFromSerial(text: string): boolean {
    const start = this.serial.indexOf(text);
    if (start >= 0) this.serial = this.serial.slice(start + text.length);
    return start >= 0;
  }

  countOnScreen(text: string): number {
    const shown = text.includes('\n') ? this.machine.screenText() : this.cells;
    return shown.includes(text) ? shown.split(text).length - 1 : 0;
  }

  /** Whether the text stands just before the cursor, as a prompt does. */
  endsAtCursor(text: string): boolean {
    const { cursor, lines } = this.screen ?? {};
    return Boolean(cursor && lines?.[cursor.row].slice(0, cursor.column).trimEnd().endsWith(text.trimEnd()));
  }

  private hearSerial(byte: number): void {
    if (this.serial.length >= 2 * SERIAL_CHARACTERS_KEPT) this.serial = this.serial.slice(-SERIAL_CHARACTERS_KEPT);
    this.serial += String.fromCharCode(byte);
    if (this.serial.endsWith('\n')) this.lineEnds++;
    this.lastOutputSeconds = this.seconds;
  }
}
