// A disk image in a saved state: its checksums, and the sectors that the guest wrote.
import { SECTOR_BYTES, type WrittenSectors } from './checksum.ts';

export interface SavedImage {
  readonly bytes: number;
  readonly checksumAsGiven: number;
  readonly checksum: number;
  readonly writtenSectors: readonly number[];
  readonly checksumsBefore: Int32Array;
  readonly writtenData: Uint8Array;
}

export function saveImage(image: WrittenSectors): SavedImage {
  const { given, now } = image.checksums();
  const writtenSectors = [...image.before.keys()].sort((a, b) => a - b);
  const writtenData = new Uint8Array(writtenSectors.length * SECTOR_BYTES);
  for (const [place, sector] of writtenSectors.entries()) writtenData.set(image.sector(sector), place * SECTOR_BYTES);
  const checksumsBefore = Int32Array.from(writtenSectors, (sector) => image.before.get(sector) as number);
  return {
    bytes: image.bytes.length,
    checksumAsGiven: given,
    checksum: now,
    writtenSectors,
    checksumsBefore,
    writtenData,
  };
}

/**
 * Makes an image what it was in the saved run. It is `current` if it was so already, as when it was saved with that run,
 * and `updated` if it needed the guest's writes. An `other` image is left alone.
 */
export function restoreImage(saved: SavedImage, image: WrittenSectors): 'current' | 'updated' | 'other' {
  const now = image.bytes.length === saved.bytes ? image.checksums().now : undefined;
  if (now === saved.checksum) return 'current';
  if (now !== saved.checksumAsGiven) return 'other';
  const { writtenData } = saved;
  for (const [place, sector] of saved.writtenSectors.entries()) {
    image.note(sector * SECTOR_BYTES);
    image.sector(sector).set(writtenData.subarray(place * SECTOR_BYTES, (place + 1) * SECTOR_BYTES));
  }
  return 'updated';
}
