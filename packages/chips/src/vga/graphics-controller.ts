/**
 * The processor's way into the four 64 KB maps: the window, odd/even and chain 4 addressing, the latches,
 * four write modes and two read modes (Figures 4-29 and 4-30).
 * Not modelled: waiting for a memory cycle that the display is not using.
 */
import * as R from './registers.ts';

const MAP_BYTES = 0x10000;
const EVEN_MAPS = 0b0101;
const EACH_MAP = 0x01010101;

/** By bits 3 and 2 of the graphics controller's Miscellaneous register. */
const WINDOWS: readonly { start: number; bytes: number }[] = [
  { start: 0xa0000, bytes: 0x20000 },
  { start: 0xa0000, bytes: 0x10000 },
  { start: 0xb0000, bytes: 0x8000 },
  { start: 0xb8000, bytes: 0x8000 },
];

/** Four bits, one for each map, widened to a byte each. */
const WIDEN: Int32Array = Int32Array.from({ length: 16 }, (_, bits) =>
  [0, 1, 2, 3].reduce((wide, map) => ((bits >> map) & 1 ? wide | (0xff << (map * 8)) : wide), 0),
);

export class GraphicsController {
  /** One element for each address: map 0 in the low byte, map 3 in the high one. */
  readonly maps: Int32Array = new Int32Array(MAP_BYTES);
  private latches: number = 0;

  constructor(private readonly registers: R.VgaRegisters) {}

  decodes(address: number): boolean {
    const { start, bytes } = this.window;
    return (this.registers.miscellaneous & R.MISC_ENABLE_RAM) !== 0 && address >= start && address < start + bytes;
  }

  read(address: number): number {
    const graphics = this.registers.graphics.data;
    this.latches = this.maps[this.mapAddress(address)];
    if (graphics[R.GRAPHICS_MODE] & R.READ_COLOR_COMPARE) return this.compareColors();

    let map = graphics[R.READ_MAP_SELECT] & 3;
    if (this.registers.sequencer.data[R.MEMORY_MODE] & R.CHAIN_4) map = address & 3;
    else if (graphics[R.GRAPHICS_MODE] & R.ODD_EVEN_READS) map = (map & 2) | (address & 1);
    return (this.latches >> (map * 8)) & 0xff;
  }

  write(address: number, value: number): void {
    const sequencer = this.registers.sequencer.data;
    let enabled = sequencer[R.MAP_MASK] & 0x0f;
    if (sequencer[R.MEMORY_MODE] & R.CHAIN_4) enabled &= 1 << (address & 3);
    else if (!(sequencer[R.MEMORY_MODE] & R.SEQUENTIAL_WRITES)) enabled &= EVEN_MAPS << (address & 1);

    const index = this.mapAddress(address);
    this.maps[index] = select(WIDEN[enabled], this.dataToWrite(value), this.maps[index]);
  }

  private get window(): { start: number; bytes: number } {
    return WINDOWS[(this.registers.graphics.data[R.GRAPHICS_MISCELLANEOUS] >> 2) & 3];
  }

  private mapAddress(address: number): number {
    const { sequencer, graphics, miscellaneous } = this.registers;
    const offset = address - this.window.start;
    if (sequencer.data[R.MEMORY_MODE] & R.CHAIN_4) return offset & 0xfffc;
    if (!(graphics.data[R.GRAPHICS_MISCELLANEOUS] & R.CHAIN_ODD_EVEN)) return offset & 0xffff;
    // A0 has picked the map, so its place is free for the page.
    const otherPage = offset >= MAP_BYTES || !(miscellaneous & R.MISC_HIGH_PAGE);
    return (offset & 0xfffe) | Number(otherPage);
  }

  private dataToWrite(value: number): number {
    const graphics = this.registers.graphics.data;
    const count = graphics[R.DATA_ROTATE] & 7;
    const rotated = Math.imul(((value >> count) | (value << (8 - count))) & 0xff, EACH_MAP);
    const setReset = WIDEN[graphics[R.SET_RESET] & 0x0f];
    const bitMask = Math.imul(graphics[R.BIT_MASK], EACH_MAP);

    switch (graphics[R.GRAPHICS_MODE] & 3) {
      case 0:
        return this.combine(select(WIDEN[graphics[R.ENABLE_SET_RESET] & 0x0f], setReset, rotated), bitMask);
      case 1:
        return this.latches;
      case 2:
        return this.combine(WIDEN[value & 0x0f], bitMask);
      default:
        return this.combine(setReset, bitMask & rotated);
    }
  }

  private combine(data: number, bitMask: number): number {
    const { latches } = this;
    switch ((this.registers.graphics.data[R.DATA_ROTATE] >> 3) & 3) {
      case 0:
        return select(bitMask, data, latches);
      case 1:
        return select(bitMask, data & latches, latches);
      case 2:
        return select(bitMask, data | latches, latches);
      default:
        return select(bitMask, data ^ latches, latches);
    }
  }

  private compareColors(): number {
    const graphics = this.registers.graphics.data;
    const differs =
      (this.latches ^ WIDEN[graphics[R.COLOR_COMPARE] & 0x0f]) & WIDEN[graphics[R.COLOR_DONT_CARE] & 0x0f];
    return ~(differs | (differs >> 8) | (differs >> 16) | (differs >> 24)) & 0xff;
  }
}

function select(mask: number, whereSet: number, elsewhere: number): number {
  return (whereSet & mask) | (elsewhere & ~mask);
}
