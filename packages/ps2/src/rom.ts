import { wholeRom } from '@mca-kit/pc';
import { MODEL65_ROM } from './firmware/model65.rom.generated.ts';
import { MODEL80_ROM } from './firmware/model80.rom.generated.ts';
import { MODEL80_TYPE2_ROM } from './firmware/model80-type2.rom.generated.ts';
import { VIDEO_ROM } from './firmware/video.rom.generated.ts';

/** Our firmware for F0000h, by planar. */
export const SYSTEM_ROMS = { '8580': MODEL80_ROM, '8580-type2': MODEL80_TYPE2_ROM, '8565': MODEL65_ROM } as const;

export { RomError, romSizeOf } from '@mca-kit/pc';

/** The board's 128 KB. An image of 64 KB is the upper half, with our video BIOS below it. */
export function fillRom(image: Uint8Array): Uint8Array {
  return wholeRom(image, VIDEO_ROM);
}
