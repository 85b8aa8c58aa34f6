import { panningDots, pelOf, readPalette } from './attribute-controller.ts';
import type { CrtController } from './crt-controller.ts';
import * as R from './registers.ts';
import type { Serializer } from './serializer.ts';

/** What the display shows, one pixel for each dot clock: 720 by 400 in text, 640 by 400 in mode 13h. */
export interface Frame {
  readonly width: number;
  readonly height: number;
  readonly rgba: Uint8ClampedArray<ArrayBuffer>;
}

// A display that gets no usable sync shows black at its usual size.
const DARK_WIDTH = 720;
const DARK_HEIGHT = 400;
const FEWEST_LINES = 16;

export function renderFrame(
  registers: R.VgaRegisters,
  crt: CrtController,
  serializer: Serializer,
  colors: Uint32Array,
): Frame {
  if (crt.lines < FEWEST_LINES) return darkFrame(DARK_WIDTH, DARK_HEIGHT);
  const frame = darkFrame(crt.columns * crt.dotsPerCharacter * crt.clocksPerDot, crt.lines);
  if (registers.sequencer.data[R.CLOCKING_MODE] & R.SCREEN_OFF) return frame;

  const attribute = registers.attribute.data;
  const pixels = new Uint32Array(frame.rgba.buffer);
  if (!(registers.attribute.address & R.PALETTE_ADDRESS_SOURCE)) {
    pixels.fill(colors[attribute[R.OVERSCAN_COLOR]]);
    return frame;
  }

  const mode = attribute[R.ATTRIBUTE_MODE_CONTROL];
  const palette = readPalette(attribute);
  const dotShift = crt.clocksPerDot - 1;
  let pixel = 0;
  for (const line of crt.scan()) {
    const dots = serializer.line(line);
    const panning = panningDots(attribute, crt, line);
    for (let x = 0; x < frame.width; x++)
      pixels[pixel++] = colors[pelOf(dots, (x >> dotShift) + panning, palette, mode)];
  }
  return frame;
}

function darkFrame(width: number, height: number): Frame {
  const rgba = new Uint8ClampedArray(width * height * 4);
  for (let alpha = 3; alpha < rgba.length; alpha += 4) rgba[alpha] = 0xff;
  return { width, height, rgba };
}
