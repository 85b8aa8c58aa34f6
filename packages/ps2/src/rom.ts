import { ROM_BYTES } from '@mca-kit/pc';
import { KB } from '@mca-kit/sim';
import { MODEL65_ROM } from './firmware/model65.rom.generated.ts';
import { MODEL80_ROM } from './firmware/model80.rom.generated.ts';
import { MODEL80_TYPE2_ROM } from './firmware/model80-type2.rom.generated.ts';
import { VIDEO_ROM } from './firmware/video.rom.generated.ts';

/** Our firmware for F0000h, by planar. */
export const SYSTEM_ROMS = { '8580': MODEL80_ROM, '8580-type2': MODEL80_TYPE2_ROM, '8565': MODEL65_ROM } as const;

/** The bytes cannot be the board's ROM. The message is a cause that can follow a file name. */
export class RomError extends RangeError {}

/** The board's 128 KB. An image of 64 KB is the upper half, with our video BIOS below it. */
export function fillRom(image: Uint8Array): Uint8Array {
  if (image.length !== ROM_BYTES && image.length !== ROM_BYTES / 2) {
    throw new RomError(`it holds ${romSizeOf(image)}; a system ROM holds 64 KB or 128 KB`);
  }
  const rom = new Uint8Array(ROM_BYTES);
  rom.set(VIDEO_ROM);
  rom.set(image, ROM_BYTES - image.length);
  return rom;
}

export function romSizeOf({ length }: { readonly length: number }): string {
  return length > 0 && length % KB === 0 ? `${length / KB} KB` : `${length} bytes`;
}
