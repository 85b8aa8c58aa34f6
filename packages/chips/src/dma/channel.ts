/** One channel of an 8237A: its mode, and its base and current address and count. A board's logic may extend it. */

const MODE_TYPE_SHIFT = 2;
const MODE_AUTOINITIALISE = 0x10;
const MODE_DECREMENT = 0x20;
const MODE_SELECT_SHIFT = 6;

/** Named for the memory's side. The fourth is illegal, and moves nothing. */
const TYPES = ['verify', 'write', 'read', 'verify'] as const;
const MODES = ['demand', 'single', 'block', 'cascade'] as const;

export class Dma8237Channel {
  modeRegister: number = 0;
  address: number = 0;
  /** One less than the transfers that are left. */
  count: number = 0;
  baseAddress: number = 0;
  baseCount: number = 0;

  get type(): (typeof TYPES)[number] {
    return TYPES[(this.modeRegister >> MODE_TYPE_SHIFT) & 3];
  }

  get mode(): (typeof MODES)[number] {
    return MODES[this.modeRegister >> MODE_SELECT_SHIFT];
  }

  get autoinitialises(): boolean {
    return (this.modeRegister & MODE_AUTOINITIALISE) !== 0;
  }

  get decrements(): boolean {
    return (this.modeRegister & MODE_DECREMENT) !== 0;
  }

  /** Whether the next transfer reaches terminal count. */
  get isLast(): boolean {
    return this.count === 0;
  }

  /** `shift` is 0 for the low byte and 8 for the high one. */
  writeAddress(shift: number, value: number): void {
    this.baseAddress = withByte(this.baseAddress, shift, value);
    if (this.loadsCurrent) this.address = withByte(this.address, shift, value);
  }

  writeCount(shift: number, value: number): void {
    this.baseCount = withByte(this.baseCount, shift, value);
    if (this.loadsCurrent) this.count = withByte(this.count, shift, value);
  }

  /** After a transfer. */
  advance(): void {
    this.address = (this.address + (this.decrements ? -1 : 1)) & 0xffff;
    this.count = (this.count - 1) & 0xffff;
  }

  reload(): void {
    this.address = this.baseAddress;
    this.count = this.baseCount;
  }

  /** Master clear, which leaves an 8237A's channels as they are. */
  clear(): void {}

  /** Whether a write reaches the current register as well as the base one. */
  protected get loadsCurrent(): boolean {
    return true;
  }
}

function withByte(register: number, shift: number, value: number): number {
  return (register & ~(0xff << shift)) | (value << shift);
}
