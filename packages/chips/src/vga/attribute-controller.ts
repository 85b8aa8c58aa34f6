// The attribute controller's work: panning, the palette, and two dots joined into one 8-bit PEL.
import type { CrtController, ScanLine } from './crt-controller.ts';
import * as R from './registers.ts';

/** The DAC address of each of the sixteen colours. Color Select supplies the top bits. */
export function readPalette(attribute: Uint8Array, palette: Uint8Array = new Uint8Array(16)): Uint8Array {
  const fromSelect = attribute[R.ATTRIBUTE_MODE_CONTROL] & R.P5_P4_SELECT ? 0xf0 : 0xc0;
  const selected = (attribute[R.COLOR_SELECT] << 4) & fromSelect;
  for (let color = 0; color < palette.length; color++) palette[color] = (attribute[color] & ~fromSelect) | selected;
  return palette;
}

/** With nine dots to a character, 8 means no shift and 0 means one dot. */
export function panningDots(attribute: Uint8Array, crt: CrtController, { belowSplit }: ScanLine): number {
  const value = attribute[R.HORIZONTAL_PEL_PANNING] & 0x0f;
  if (value >= 8 || (belowSplit && attribute[R.ATTRIBUTE_MODE_CONTROL] & R.SPLIT_STOPS_PANNING)) return 0;
  return crt.dotsPerCharacter === 9 ? value + 1 : value;
}

/** The colour outputs P7 to P0 for one of a line's dots. */
export function pelOf(dots: Uint8Array, dot: number, palette: Uint8Array, mode: number): number {
  if (!(mode & R.EIGHT_BIT_PELS)) return palette[dots[dot]];
  return ((palette[dots[dot & ~1]] << 4) & 0xf0) | (palette[dots[dot | 1]] & 0x0f);
}
