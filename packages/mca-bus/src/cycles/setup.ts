import type { SetupTarget, Slave } from '../card.ts';

export const FEEDBACK_PORT = 0x91;
export const BOARD_SETUP_PORT = 0x94;
export const ADAPTER_SETUP_PORT = 0x96;

const BOARD_ENABLE = 0x80;
const VIDEO_ENABLE = 0x20;
const CHANNEL_RESET = 0x80;
export const CARD_SETUP = 0x08;
const SLOT_SELECT = 0x07;
const READ_AS_ONES = 0x70;

export const POS_BASE = 0x100;
export const POS_REGISTER_MASK = 0x07;

export function isPosPort(port: number): boolean {
  return (port & ~POS_REGISTER_MASK) === POS_BASE;
}

/** The port through which setup cycles reach POS registers. It gives no feedback. */
export class SetupSlave implements Slave {
  readonly width: 8 = 8;
  readonly feedback: boolean = false;

  constructor(private readonly target: SetupTarget) {}

  get waitNs(): number | undefined {
    return this.target.setupWaitNs;
  }

  read(port: number): number {
    return this.target.readPos(port & POS_REGISTER_MASK);
  }

  write(port: number, value: number): void {
    this.target.writePos(port & POS_REGISTER_MASK, value);
  }
}

/** Ports 91h, 94h and 96h: card-selected feedback, and who is in setup (Figures 2-11 and 2-31). */
export class SetupPorts {
  readonly targets: { board?: SetupSlave; video?: SetupSlave } = {};
  /** Bit 0 of port 91h. */
  feedback: boolean = false;
  private boardSetup: number = 0xff;
  private cardSetup: number = 0;

  constructor(private readonly driveChannelReset: (active: boolean) => void) {}

  /** The slot that is in setup, or 0. */
  get slot(): number {
    return this.cardSetup & CARD_SETUP ? (this.cardSetup & SLOT_SELECT) + 1 : 0;
  }

  get boardInSetup(): boolean {
    return (this.boardSetup & BOARD_ENABLE) === 0;
  }

  get videoInSetup(): boolean {
    return (this.boardSetup & VIDEO_ENABLE) === 0;
  }

  get anyInSetup(): boolean {
    return this.slot > 0 || this.boardInSetup || this.videoInSetup;
  }

  reset(): void {
    this.boardSetup = 0xff;
    this.cardSetup = 0;
    this.feedback = false;
  }

  read(port: number): number {
    if (port === BOARD_SETUP_PORT) return this.boardSetup;
    if (port === ADAPTER_SETUP_PORT) return this.cardSetup | READ_AS_ONES;
    const latched = this.feedback;
    this.feedback = false;
    return latched ? 1 : 0;
  }

  write(port: number, value: number): void {
    if (port === BOARD_SETUP_PORT) this.boardSetup = value;
    if (port !== ADAPTER_SETUP_PORT) return;
    const changed = this.cardSetup ^ value;
    this.cardSetup = value;
    if (changed & CHANNEL_RESET) this.driveChannelReset((value & CHANNEL_RESET) !== 0);
  }
}
