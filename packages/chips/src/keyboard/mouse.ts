/**
 * The two-button PS/2 mouse: its commands, and stream, remote and wrap modes.
 * Not modelled: resolution. It is stored and reported, but the host gives movement in counts.
 */
import type { Alarm, Clock } from '@mca-kit/sim';
import { ACKNOWLEDGE, RESEND, SELF_TEST_PASSED, SerialInputDevice } from './device.ts';

const SCALING_1_TO_1 = 0xe6;
const SCALING_2_TO_1 = 0xe7;
const SET_RESOLUTION = 0xe8;
const STATUS_REQUEST = 0xe9;
const STREAM_MODE = 0xea;
const READ_DATA = 0xeb;
const RESET_WRAP_MODE = 0xec;
const WRAP_MODE = 0xee;
const REMOTE_MODE = 0xf0;
const READ_ID = 0xf2;
const SET_SAMPLE_RATE = 0xf3;
const ENABLE = 0xf4;
const DISABLE = 0xf5;
const SET_DEFAULT = 0xf6;
const RESET = 0xff;

const ID = 0x00;
const SAMPLE_RATES: readonly number[] = [10, 20, 40, 60, 80, 100, 200];
const MAX_RESOLUTION = 3;
const MAX_COUNT = 255;
/** What 2:1 scaling makes of a small count; larger ones double. */
const SCALED_COUNTS: readonly number[] = [0, 1, 1, 3, 6, 9];

const DEFAULTS = { enabled: false, remote: false, scaled: false, resolution: 2, sampleRate: 100 };
type Settings = typeof DEFAULTS;

const SETTING_COMMANDS: Readonly<Record<number, Partial<Settings>>> = {
  [SCALING_1_TO_1]: { scaled: false },
  [SCALING_2_TO_1]: { scaled: true },
  [STREAM_MODE]: { remote: false },
  [REMOTE_MODE]: { remote: true },
  [ENABLE]: { enabled: true },
  [DISABLE]: { enabled: false },
  [SET_DEFAULT]: DEFAULTS,
  [RESET]: DEFAULTS,
};

export class Mouse extends SerialInputDevice {
  private readonly settings: Settings = { ...DEFAULTS };
  private wrapping: boolean = false;
  private commandAwaitingOption?: number;
  private left: boolean = false;
  private right: boolean = false;
  private countX: number = 0;
  private countY: number = 0;
  private readonly sample: Alarm;

  constructor(clock: Clock) {
    super();
    this.sample = clock.alarm(() => this.report());
  }

  /** Moves by whole counts: right and away from the user are positive. */
  move(countsX: number, countsY: number): void {
    this.countX += Math.trunc(countsX);
    this.countY += Math.trunc(countsY);
    this.scheduleReport();
  }

  setButtons(left: boolean, right: boolean): void {
    this.left = left;
    this.right = right;
    this.scheduleReport();
  }

  receive(byte: number): void {
    if (byte === RESEND && !this.wrapping) {
      this.resend();
      return;
    }
    this.queue = [];
    const command = this.commandAwaitingOption;
    this.commandAwaitingOption = undefined;
    if (this.wrapping && byte !== RESET && byte !== RESET_WRAP_MODE) this.send(byte);
    else if (command !== undefined && byte !== RESET) this.send(this.takeOption(command, byte) ? ACKNOWLEDGE : RESEND);
    else this.send(...this.execute(byte));
  }

  private execute(command: number): number[] {
    if (command === READ_DATA) return [ACKNOWLEDGE, ...this.takePacket(false)];
    this.countX = 0;
    this.countY = 0;
    this.wrapping = command === WRAP_MODE;
    Object.assign(this.settings, SETTING_COMMANDS[command]);
    switch (command) {
      case RESET:
        return [ACKNOWLEDGE, SELF_TEST_PASSED, ID];
      case READ_ID:
        return [ACKNOWLEDGE, ID];
      case STATUS_REQUEST:
        return [ACKNOWLEDGE, ...this.status()];
      case SET_RESOLUTION:
      case SET_SAMPLE_RATE:
        this.commandAwaitingOption = command;
        return [ACKNOWLEDGE];
      case WRAP_MODE:
      case RESET_WRAP_MODE:
        return [ACKNOWLEDGE];
      default:
        return [command in SETTING_COMMANDS ? ACKNOWLEDGE : RESEND];
    }
  }

  private takeOption(command: number, option: number): boolean {
    if (command === SET_RESOLUTION && option <= MAX_RESOLUTION) this.settings.resolution = option;
    else if (command === SET_SAMPLE_RATE && SAMPLE_RATES.includes(option)) this.settings.sampleRate = option;
    else return false;
    return true;
  }

  private status(): number[] {
    const { remote, enabled, scaled, resolution, sampleRate } = this.settings;
    return [byteFromFlags(this.right, false, this.left, false, scaled, enabled, remote), resolution, sampleRate];
  }

  private get streaming(): boolean {
    return this.settings.enabled && !this.settings.remote && !this.wrapping;
  }

  private scheduleReport(): void {
    if (this.streaming && !this.sample.pending) this.sample.fireInNs(1e9 / this.settings.sampleRate);
  }

  private report(): void {
    if (!this.streaming) return;
    if (this.hasData) this.scheduleReport();
    else this.send(...this.takePacket(this.settings.scaled));
  }

  private takePacket(scaled: boolean): number[] {
    const [x, y] = [this.countX, this.countY].map((count) => (scaled ? scale(count) : count));
    this.countX = 0;
    this.countY = 0;
    const flags = byteFromFlags(this.left, this.right, false, true, x < 0, y < 0, x !== limit(x), y !== limit(y));
    return [flags, limit(x) & 0xff, limit(y) & 0xff];
  }
}

function scale(count: number): number {
  return Math.sign(count) * (SCALED_COUNTS[Math.abs(count)] ?? 2 * Math.abs(count));
}

function limit(count: number): number {
  return Math.max(-MAX_COUNT, Math.min(MAX_COUNT, count));
}

/** Bit 0 first. */
function byteFromFlags(...flags: boolean[]): number {
  return flags.reduce((byte, flag, index) => (flag ? byte | (1 << index) : byte), 0);
}
