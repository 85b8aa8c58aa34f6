import type { CrtController, ScanLine } from './crt-controller.ts';
import * as R from './registers.ts';

const FRAMES_PER_CURSOR_PHASE = 8;
const FRAMES_PER_BLINK_PHASE = 16;
const GLYPH_BYTES = 32;
const FONT_BYTES = 0x2000;
/** One character more than can be shown, for panning. */
const MAX_DOTS = 257 * 9;

// The attribute byte of a character.
const CHARACTER_SELECT = 0x08;
const BLINKS = 0x80;
const COLOR_BITS = 0x77;
const UNDERLINED = 0x01;

/** Turns what the maps hold into four bits for each dot of a line, as the VGA's shift registers do. */
export class Serializer {
  private cursorCounter: number | undefined;
  private blinkEnabled: boolean = false;
  private blinkedOff: boolean = false;
  private readonly dots: Uint8Array = new Uint8Array(MAX_DOTS);

  constructor(
    private readonly registers: R.VgaRegisters,
    private readonly crt: CrtController,
    private readonly maps: Int32Array,
  ) {}

  /** The frame's number sets the phase of all blinking. */
  startFrame(frameCount: number): void {
    const { registers, crt } = this;
    this.cursorCounter = Math.floor(frameCount / FRAMES_PER_CURSOR_PHASE) & 1 ? undefined : crt.cursorCounter;
    this.blinkEnabled = (registers.attribute.data[R.ATTRIBUTE_MODE_CONTROL] & R.ENABLE_BLINK) !== 0;
    this.blinkedOff = this.blinkEnabled && (Math.floor(frameCount / FRAMES_PER_BLINK_PHASE) & 1) === 1;
  }

  /** The dots of a line, of which only these columns are made. The next call overwrites them. */
  line({ counter, rowScan }: ScanLine, first: number = 0, last: number = this.crt.columns): Uint8Array {
    const { dotsPerCharacter } = this.crt;
    const isGraphics = this.registers.attribute.data[R.ATTRIBUTE_MODE_CONTROL] & R.GRAPHICS;
    for (let column = first; column <= last; column++) {
      const fetched = this.maps[this.crt.mapAddress(counter + column, rowScan)];
      const at = column * dotsPerCharacter;
      if (isGraphics) this.shiftGraphics(fetched, at);
      else this.shiftCharacter(fetched, at, rowScan, counter + column === this.cursorCounter);
    }
    return this.dots;
  }

  private shiftGraphics(fetched: number, at: number): void {
    const mode = this.registers.graphics.data[R.GRAPHICS_MODE];
    const shift = mode & R.SHIFT_256_COLOR ? packedDot : mode & R.SHIFT_INTERLEAVED ? interleavedDot : planarDot;
    const enabledPlanes = this.registers.attribute.data[R.COLOR_PLANE_ENABLE] & 0x0f;
    const blink = this.blinkedOff ? 0x08 : 0;
    for (let dot = 0; dot < 8; dot++) this.dots[at + dot] = (shift(fetched, dot) & enabledPlanes) ^ blink;
    this.dots[at + 8] = 0;
  }

  private shiftCharacter(fetched: number, at: number, rowScan: number, hasCursor: boolean): void {
    const attribute = (fetched >> 8) & 0xff;
    const background = (attribute >> 4) & (this.blinkEnabled ? 0x07 : 0x0f);
    const enabledPlanes = this.registers.attribute.data[R.COLOR_PLANE_ENABLE];

    let pattern = this.glyphRow(fetched & 0xff, attribute, rowScan);
    if ((attribute & COLOR_BITS) === UNDERLINED && this.crt.isUnderline(rowScan)) pattern = 0x1ff;
    if (attribute & BLINKS && this.blinkedOff) pattern = 0;
    if (hasCursor && this.crt.isCursorLine(rowScan)) pattern = 0x1ff;

    for (let dot = this.crt.dotsPerCharacter - 1; dot >= 0; dot--) {
      this.dots[at + dot] = (pattern & (0x100 >> dot) ? attribute & 0x0f : background) & enabledPlanes;
    }
  }

  /** Nine dots. The ninth repeats the eighth for the line-drawing codes, C0h to DFh. */
  private glyphRow(code: number, attribute: number, rowScan: number): number {
    const select = this.registers.sequencer.data[R.CHARACTER_MAP_SELECT];
    const font =
      attribute & CHARACTER_SELECT
        ? ((select >> 1) & 6) | ((select >> 5) & 1)
        : ((select << 1) & 6) | ((select >> 4) & 1);
    const row = (this.maps[font * FONT_BYTES + code * GLYPH_BYTES + rowScan] >> 16) & 0xff;
    const joins = this.registers.attribute.data[R.ATTRIBUTE_MODE_CONTROL] & R.LINE_GRAPHICS && code >> 5 === 6;
    return (row << 1) | (joins ? row & 1 : 0);
  }
}

/** One bit from each map. */
function planarDot(fetched: number, dot: number): number {
  const bits = fetched >> (7 - dot);
  return (bits & 1) | ((bits >> 7) & 2) | ((bits >> 14) & 4) | ((bits >> 21) & 8);
}

/** As on the CGA: pairs of bits, four dots from the even maps and then four from the odd ones. */
function interleavedDot(fetched: number, dot: number): number {
  const bits = fetched >> ((dot & 4) * 2 + 6 - (dot & 3) * 2);
  return (bits & 3) | ((bits >> 14) & 12);
}

/** Each map in turn, its high half first. */
function packedDot(fetched: number, dot: number): number {
  return (fetched >> ((dot ^ 1) * 4)) & 0x0f;
}
