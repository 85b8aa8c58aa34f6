/**
 * Where the beam is, and the colour that it draws there. Both are worked out from the time, as if the mode had been set
 * at power-on. Programs poll this, so what follows from the registers is kept until one is written.
 */
import { panningDots, pelOf, readPalette } from './attribute-controller.ts';
import type { CrtController, Raster } from './crt-controller.ts';
import * as R from './registers.ts';
import type { Serializer } from './serializer.ts';

export class Beam {
  isDisplaying: boolean = false;
  isInVerticalRetrace: boolean = false;

  private raster: Raster | undefined;
  private readonly palette: Uint8Array = new Uint8Array(16);
  private frame: number = 0;
  private line: number = 0;
  private dot: number = 0;

  constructor(
    private readonly registers: R.VgaRegisters,
    private readonly crt: CrtController,
    private readonly serializer: Serializer,
  ) {}

  registersChanged(): void {
    this.raster = undefined;
  }

  moveTo(nowNs: number): void {
    const raster = this.raster ?? this.measure();
    this.frame = Math.floor(nowNs / raster.frameNs);
    const inFrameNs = Math.max(0, nowNs - this.frame * raster.frameNs);
    const line = (inFrameNs / raster.lineNs) | 0;
    this.line = line;
    this.dot = ((inFrameNs - line * raster.lineNs) / raster.dotNs) | 0;
    this.isInVerticalRetrace = line >= raster.retraceStart && line < raster.retraceEnd;
    this.isDisplaying = !this.isInVerticalRetrace && line < raster.lines && this.dot < raster.dots;
  }

  /** The attribute controller's colour outputs, P7 to P0. */
  get pel(): number {
    const { crt, serializer } = this;
    const { address, data: attribute } = this.registers.attribute;
    if (!this.isDisplaying || !(address & R.PALETTE_ADDRESS_SOURCE)) return attribute[R.OVERSCAN_COLOR];
    const line = crt.scanLine(this.line);
    const dot = this.dot + panningDots(attribute, crt, line);
    const { dotsPerCharacter } = crt;
    serializer.startFrame(this.frame);
    const dots = serializer.line(line, ((dot & ~1) / dotsPerCharacter) | 0, ((dot | 1) / dotsPerCharacter) | 0);
    return pelOf(dots, dot, this.palette, attribute[R.ATTRIBUTE_MODE_CONTROL]);
  }

  private measure(): Raster {
    readPalette(this.registers.attribute.data, this.palette);
    this.raster = this.crt.raster();
    return this.raster;
  }
}
