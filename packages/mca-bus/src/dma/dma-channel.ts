import type { MasterPort } from '@mca-kit/sim';

/** The channel as the DMA controller drives it. */
export interface DmaPort extends MasterPort {
  /** Pulses -TC in the next access, and makes this transfer the last of its burst. */
  signalTerminalCount(): void;
}

/** The extended mode register (Figure 3-16), in which the 8237 mode is also kept. */
const MODE_IO_ADDRESS = 0x01;
export const MODE_TRANSFER = 0x04;
export const MODE_WRITE_MEMORY = 0x08;
export const MODE_DECREMENT = 0x10;
export const MODE_WORD = 0x40;

const LAST_ADDRESS = 0xffffff;
/** A word address supplies bit 16 itself. */
const WORD_PAGE = 0xfe0000;
const UNUSED_PAGE_BIT = 0x010000;

/** An address or a count. The value that software gave it is kept for auto-initialisation. */
export class DmaRegister {
  current: number = 0;
  private base: number = 0;

  constructor(private readonly mask: number) {}

  /** Software replaces the bits in `field`. */
  load(field: number, bits: number): void {
    this.base = (this.base & ~field) | (bits & field);
    this.current = (this.current & ~field) | (bits & field);
  }

  step(by: number): void {
    this.current = (this.current + by) & this.mask;
  }

  reload(): void {
    this.current = this.base;
  }
}

/** The registers of one DMA channel, and its serial transfer: a read cycle, then a write cycle. */
export class DmaChannel {
  readonly memoryAddress: DmaRegister = new DmaRegister(LAST_ADDRESS);
  readonly ioAddress: DmaRegister = new DmaRegister(0xffff);
  /** One less than the transfers that remain. */
  readonly count: DmaRegister = new DmaRegister(0xffff);
  /** The address came through ports C0h-CCh, so its low 16 bits count words, as on the AT. */
  countsWords: boolean = false;
  mode: number = 0;
  masked: boolean = true;
  /** AT software puts a channel in cascade mode to keep the controller off a master's cycles. */
  cascade: boolean = false;
  autoInitialise: boolean = false;
  /** The status bits. */
  reachedTerminalCount: boolean = false;
  hasHadBus: boolean = false;

  constructor(public level: number) {}

  transfer(bus: DmaPort): void {
    const size = this.mode & MODE_WORD ? 2 : 1;
    const port = this.mode & MODE_IO_ADDRESS ? this.ioAddress.current : 0;
    const address = this.takeAddress(this.mode & MODE_DECREMENT ? -size : size);
    const last = this.count.current === 0;
    this.count.step(-1);
    this.hasHadBus = true;
    if (last) this.endBlock();

    if (this.mode & MODE_TRANSFER && !(this.mode & MODE_WRITE_MEMORY)) {
      const held = bus.readMemory(address, size);
      if (last) bus.signalTerminalCount();
      bus.writeIo(port, held, size);
      return;
    }
    if (last) bus.signalTerminalCount();
    if (this.mode & MODE_TRANSFER) bus.writeMemory(address, bus.readIo(port, size), size);
    else bus.readMemory(address, 1);
  }

  /** How many bytes it will move to or from rising addresses, with no I/O address, before the last of its block. */
  plainTransfers(toMemory: boolean): number {
    const mode = this.mode & (MODE_IO_ADDRESS | MODE_TRANSFER | MODE_WRITE_MEMORY | MODE_DECREMENT | MODE_WORD);
    const isPlain = mode === (MODE_TRANSFER | (toMemory ? MODE_WRITE_MEMORY : 0)) && !this.countsWords;
    return isPlain ? Math.min(this.count.current, LAST_ADDRESS - this.memoryAddress.current) : 0;
  }

  /** Some of the `plainTransfers` have been made without it. */
  countTransfers(transfers: number): void {
    this.memoryAddress.step(transfers);
    this.count.step(-transfers);
    this.hasHadBus ||= transfers > 0;
  }

  /** Gives the address of this transfer, and steps the register. */
  private takeAddress(stepBytes: number): number {
    const { memoryAddress } = this;
    const held = memoryAddress.current;
    if (!this.countsWords) {
      memoryAddress.step(stepBytes);
      return held;
    }
    const address = (held & WORD_PAGE) | ((held & 0xffff) << 1);
    const next = address + 2 * Math.sign(stepBytes);
    memoryAddress.current = (next & WORD_PAGE) | (held & UNUSED_PAGE_BIT) | ((next >> 1) & 0xffff);
    return address;
  }

  private endBlock(): void {
    this.reachedTerminalCount = true;
    if (this.autoInitialise) {
      this.memoryAddress.reload();
      this.count.reload();
    } else {
      this.masked = true;
    }
  }
}
