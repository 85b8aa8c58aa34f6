/**
 * The video DAC: 256 colours of 18 bits, at ports 3C6h to 3C9h.
 * Not modelled: the 240 ns that it needs between accesses.
 */

const PEL_MASK = 0x3c6;
const READ_ADDRESS = 0x3c7;
const WRITE_ADDRESS = 0x3c8;
const DATA = 0x3c9;
const STATE_READING = 0x03;
const SIX_BITS = 0x3f;

export const DAC_PORTS: readonly number[] = [PEL_MASK, READ_ADDRESS, WRITE_ADDRESS, DATA];

export class Dac {
  private readonly table: Uint8Array = new Uint8Array(256 * 3);
  /** A colour moves whole between this register and the table. */
  private readonly holding: Uint8Array = new Uint8Array(3);
  private pelMask: number = 0xff;
  private address: number = 0;
  private component: number = 0;
  private reading: boolean = false;

  read(port: number): number {
    if (port === PEL_MASK) return this.pelMask;
    if (port === READ_ADDRESS) return this.reading ? STATE_READING : 0;
    if (port === WRITE_ADDRESS) return this.address;
    const value = this.holding[this.component++];
    if (this.component === 3) this.fetchColor();
    return value;
  }

  write(port: number, value: number): void {
    if (port === PEL_MASK) {
      this.pelMask = value;
    } else if (port === READ_ADDRESS || port === WRITE_ADDRESS) {
      this.address = value;
      this.component = 0;
      this.reading = port === READ_ADDRESS;
      if (this.reading) this.fetchColor();
    } else {
      this.holding[this.component++] = value & SIX_BITS;
      if (this.component < 3) return;
      this.table.set(this.holding, this.address * 3);
      this.advance();
    }
  }

  /** The colour of each PEL address, as the four RGBA bytes that a Uint32Array view of a frame holds. */
  colors(): Uint32Array {
    const rgba = new Uint8Array(256 * 4).fill(0xff);
    for (let pel = 0; pel < 256; pel++) {
      for (let gun = 0; gun < 3; gun++) {
        rgba[pel * 4 + gun] = Math.round((this.table[(pel & this.pelMask) * 3 + gun] * 0xff) / SIX_BITS);
      }
    }
    return new Uint32Array(rgba.buffer);
  }

  /** The level of the brightest of the three guns, for a PEL address. */
  highestLevel(pel: number): number {
    const at = (pel & this.pelMask) * 3;
    return Math.max(this.table[at], this.table[at + 1], this.table[at + 2]);
  }

  private fetchColor(): void {
    this.holding.set(this.table.subarray(this.address * 3, this.address * 3 + 3));
    this.advance();
  }

  private advance(): void {
    this.address = (this.address + 1) & 0xff;
    this.component = 0;
  }
}
