import { KB } from '@mca-kit/sim';
import { ROM_BYTES } from './memory-map.ts';

/** The bytes cannot be the board's ROM. The message is a cause that can follow a file name. */
export class RomError extends RangeError {}

/** The board's 128 KB. An image of 64 KB is the upper half, and `lower` starts the other. */
export function wholeRom(image: Uint8Array, lower: Uint8Array = new Uint8Array()): Uint8Array {
  if (image.length !== ROM_BYTES && image.length !== ROM_BYTES / 2) {
    throw new RomError(`it holds ${romSizeOf(image)}; a system ROM holds 64 KB or 128 KB`);
  }
  const rom = new Uint8Array(ROM_BYTES).fill(0xff);
  rom.set(lower);
  rom.set(image, ROM_BYTES - image.length);
  return rom;
}

export function romSizeOf({ length }: { readonly length: number }): string {
  return length > 0 && length % KB === 0 ? `${length / KB} KB` : `${length} bytes`;
}
