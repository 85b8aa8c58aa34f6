// Checksums that tell whether a file, a ROM or a disk is still the same. They are in saved states, and cannot change.

export const SECTOR_BYTES = 512;

/** MurmurHash3 for 32 bits, with seed 0. It takes a word at a time, which a fixed disk needs. */
export function checksum(bytes: Uint8Array): number {
  return checksumIn(viewOf(bytes), 0, bytes.length);
}

/** The sectors of an image that the guest has written, so that a state needs to hold no others. */
export class WrittenSectors {
  /** By sector, the checksum of what it held at first. */
  readonly before: Map<number, number> = new Map();

  constructor(readonly bytes: Uint8Array) {}

  /** Call it before the write. */
  note(atByte: number): void {
    const sector = Math.floor(atByte / SECTOR_BYTES);
    if (!this.before.has(sector)) this.before.set(sector, checksum(this.sector(sector)));
  }

  sector(sector: number): Uint8Array {
    return this.bytes.subarray(sector * SECTOR_BYTES, (sector + 1) * SECTOR_BYTES);
  }

  /** Of the image as it was given, and as it is now. */
  checksums(): { readonly given: number; readonly now: number } {
    const view = viewOf(this.bytes);
    const sums = new Int32Array(this.bytes.length / SECTOR_BYTES);
    for (let sector = 0; sector < sums.length; sector++) {
      sums[sector] = checksumIn(view, sector * SECTOR_BYTES, (sector + 1) * SECTOR_BYTES);
    }
    const now = checksum(new Uint8Array(sums.buffer));
    for (const [sector, sum] of this.before) sums[sector] = sum;
    return { given: checksum(new Uint8Array(sums.buffer)), now };
  }
}

function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

function checksumIn(view: DataView, start: number, end: number): number {
  let hash = 0;
  let at = start;
  for (; at + 4 <= end; at += 4) {
    hash ^= scrambled(view.getInt32(at, true));
    hash = (Math.imul((hash << 13) | (hash >>> 19), 5) + (0xe6546b64 | 0)) | 0;
  }
  let tail = 0;
  for (let last = end - 1; last >= at; last--) tail = (tail << 8) | view.getUint8(last);
  hash ^= scrambled(tail) ^ (end - start);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

function scrambled(word: number): number {
  const product = Math.imul(word, 0xcc9e2d51);
  return Math.imul((product << 15) | (product >>> 17), 0x1b873593);
}
