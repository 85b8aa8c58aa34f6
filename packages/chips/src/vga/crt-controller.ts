/**
 * The CRT controller: the size and times of the raster, and which address each character comes from.
 * Not modelled: blanking and the border, skews, counting by two or four, and the external clock.
 */
import * as R from './registers.ts';

const DOTS_PER_NS_25_MHZ = 0.025175;
const DOTS_PER_NS_28_MHZ = 0.028322;
const ROW_SCAN_BITS = 0x1f;

/** One line of the display. */
export interface ScanLine {
  /** The address counter at its first character. */
  readonly counter: number;
  readonly rowScan: number;
  readonly belowSplit: boolean;
}

export interface Raster {
  readonly frameNs: number;
  readonly lineNs: number;
  readonly dotNs: number;
  /** The displayed part. */
  readonly lines: number;
  readonly dots: number;
  /** In lines; the end is the first after it. */
  readonly retraceStart: number;
  readonly retraceEnd: number;
}

export class CrtController {
  private readonly crtc: Uint8Array;

  constructor(private readonly registers: R.VgaRegisters) {
    this.crtc = registers.crtc.data;
  }

  get columns(): number {
    return this.crtc[R.HORIZONTAL_DISPLAY_END] + 1;
  }

  get lines(): number {
    return this.tenBits(R.VERTICAL_DISPLAY_END, 1, 6) + 1;
  }

  get dotsPerCharacter(): number {
    return this.registers.sequencer.data[R.CLOCKING_MODE] & R.EIGHT_DOT_CLOCKS ? 8 : 9;
  }

  get clocksPerDot(): number {
    return this.registers.sequencer.data[R.CLOCKING_MODE] & R.HALF_DOT_CLOCK ? 2 : 1;
  }

  get frameNs(): number {
    return this.lineNs * (this.tenBits(R.VERTICAL_TOTAL, 0, 5) + 2);
  }

  /** The address counter at the cursor, or nothing while the cursor is off. */
  get cursorCounter(): number | undefined {
    const start = this.crtc[R.CURSOR_START];
    const off = start & R.CURSOR_OFF || (start & ROW_SCAN_BITS) > (this.crtc[R.CURSOR_END] & ROW_SCAN_BITS);
    return off ? undefined : this.word(R.CURSOR_LOCATION_HIGH);
  }

  isCursorLine(rowScan: number): boolean {
    const { crtc } = this;
    return rowScan >= (crtc[R.CURSOR_START] & ROW_SCAN_BITS) && rowScan <= (crtc[R.CURSOR_END] & ROW_SCAN_BITS);
  }

  isUnderline(rowScan: number): boolean {
    return rowScan === (this.crtc[R.UNDERLINE_LOCATION] & ROW_SCAN_BITS);
  }

  /** The raster's measures as the registers stand. */
  raster(): Raster {
    const { lineNs, lines, dotsPerCharacter } = this;
    const retraceStart = this.tenBits(R.VERTICAL_RETRACE_START, 2, 7);
    // Only four bits of the end are compared.
    const retraceEnd = retraceStart + ((this.crtc[R.VERTICAL_RETRACE_END] - retraceStart) & 0x0f || 16);
    const [dotNs, dots] = [this.characterNs / dotsPerCharacter, this.columns * dotsPerCharacter];
    return { frameNs: this.frameNs, lineNs, dotNs, lines, dots, retraceStart, retraceEnd };
  }

  /** The time until the beam next leaves the last displayed line. */
  untilDisplayEndNs(nowNs: number): number {
    const { frameNs } = this;
    return frameNs - ((nowNs + frameNs - ((this.lines * this.lineNs) % frameNs)) % frameNs);
  }

  /** A displayed line, counted from the top. */
  scanLine(line: number): ScanLine {
    const { crtc, lineCompare } = this;
    const belowSplit = line > lineCompare;
    const doubling = crtc[R.MAXIMUM_SCAN_LINE] & R.DOUBLE_SCAN ? 1 : 0;
    const steps = (line >> doubling) - (belowSplit ? (lineCompare + 1) >> doubling : 0);
    const preset = belowSplit ? 0 : crtc[R.PRESET_ROW_SCAN];
    const start = belowSplit ? 0 : this.word(R.START_ADDRESS_HIGH) + ((preset >> 5) & 3);
    const rowLines = (crtc[R.MAXIMUM_SCAN_LINE] & ROW_SCAN_BITS) + 1;
    // A preset beyond the last row scan counts on through 31.
    const pastFirstRow = steps - ((rowLines - 1 - preset) & ROW_SCAN_BITS) - 1;
    if (pastFirstRow < 0) return { counter: start, rowScan: (preset + steps) & ROW_SCAN_BITS, belowSplit };
    const row = 1 + Math.floor(pastFirstRow / rowLines);
    return { counter: start + row * crtc[R.OFFSET] * 2, rowScan: pastFirstRow % rowLines, belowSplit };
  }

  /** The displayed lines, from the top. */
  *scan(): Generator<ScanLine> {
    for (let line = 0; line < this.lines; line++) yield this.scanLine(line);
  }

  /** The address in the maps for a value of the address counter. */
  mapAddress(counter: number, rowScan: number): number {
    const mode = this.crtc[R.CRTC_MODE_CONTROL];
    let address = counter;
    if (this.crtc[R.UNDERLINE_LOCATION] & R.DOUBLEWORD_MODE) {
      address = counter << 2;
    } else if (!(mode & R.BYTE_MODE)) {
      address = (counter << 1) | ((counter >> (mode & R.ADDRESS_WRAP_AT_15 ? 15 : 13)) & 1);
    }
    // The CGA kept odd lines in a second bank, so the row scan can stand in for these address bits.
    if (!(mode & R.KEEP_ADDRESS_BIT_13)) address = (address & ~0x2000) | ((rowScan & 1) << 13);
    if (!(mode & R.KEEP_ADDRESS_BIT_14)) address = (address & ~0x4000) | ((rowScan & 2) << 13);
    return address & 0xffff;
  }

  private get characterNs(): number {
    const clocksPerNs = this.registers.miscellaneous & R.MISC_28_MHZ ? DOTS_PER_NS_28_MHZ : DOTS_PER_NS_25_MHZ;
    return (this.dotsPerCharacter * this.clocksPerDot) / clocksPerNs;
  }

  private get lineNs(): number {
    return this.characterNs * (this.crtc[R.HORIZONTAL_TOTAL] + 5);
  }

  private get lineCompare(): number {
    const bit8 = this.crtc[R.CRTC_OVERFLOW] & R.LINE_COMPARE_BIT_8 ? 0x100 : 0;
    const bit9 = this.crtc[R.MAXIMUM_SCAN_LINE] & R.LINE_COMPARE_BIT_9 ? 0x200 : 0;
    return this.crtc[R.LINE_COMPARE] | bit8 | bit9;
  }

  /** A vertical count, whose top two bits lie in the Overflow register. */
  private tenBits(register: number, placeOfBit8: number, placeOfBit9: number): number {
    const overflow = this.crtc[R.CRTC_OVERFLOW];
    return this.crtc[register] | (((overflow >> placeOfBit8) & 1) << 8) | (((overflow >> placeOfBit9) & 1) << 9);
  }

  private word(highRegister: number): number {
    return (this.crtc[highRegister] << 8) | this.crtc[highRegister + 1];
  }
}
