import { WrittenSectors } from '@mca-kit/sim';
import { BLOCK_BYTES, readExtents, type Tracks } from './extents.ts';

const MAX_CYLINDERS = 1024;
/** What IBM's adapter reports for every drive: a cylinder is one megabyte. */
const IBM_TRACKS: Tracks = { heads: 64, sectorsPerTrack: 32 };
export const MAX_DISK_BYTES: number = MAX_CYLINDERS * IBM_TRACKS.heads * IBM_TRACKS.sectorsPerTrack * BLOCK_BYTES;

/** The message is a cause, which can follow the image's name. */
export class DiskImageError extends Error {}

/**
 * A raw image of a fixed disk. Boot sectors address by cylinder, head and sector, so the drive takes the geometry
 * for which the image was formatted.
 */
export class FixedDisk {
  readonly bytes: Uint8Array;
  readonly blocks: number;
  readonly cylinders: number;
  readonly heads: number;
  readonly sectorsPerTrack: number;
  /** @internal */
  readonly written: WrittenSectors;
  /** Whether the guest has written to it. */
  modified: boolean = false;
  /** @internal Called after each word that is written. */
  onWrite?: (atByte: number) => void;

  /** @throws {DiskImageError} for a wrong-sized or truncated image. */
  constructor(bytes: Uint8Array) {
    if (bytes.length === 0) throw new DiskImageError('the file is empty');
    if (bytes.length % BLOCK_BYTES !== 0) {
      throw new DiskImageError(
        `a disk image is whole sectors of ${BLOCK_BYTES} bytes, but this has ${bytes.length} bytes`,
      );
    }
    this.bytes = bytes;
    this.written = new WrittenSectors(bytes);
    this.blocks = bytes.length / BLOCK_BYTES;

    const extents = readExtents(bytes);
    const endBlock = Math.max(0, ...extents.map((extent) => extent.endBlock));
    if (endBlock > this.blocks) {
      throw new DiskImageError(
        `the image is cut short: it has ${this.blocks} sectors, and its contents need ${endBlock}`,
      );
    }

    const { heads, sectorsPerTrack } = extents.find((extent) => extent.tracks)?.tracks ?? IBM_TRACKS;
    this.heads = heads;
    this.sectorsPerTrack = sectorsPerTrack;
    // A last, partial cylinder counts only if something is on it.
    const cylinderBlocks = heads * sectorsPerTrack;
    const cylinders = Math.max(1, Math.floor(this.blocks / cylinderBlocks), Math.ceil(endBlock / cylinderBlocks));
    this.cylinders = Math.min(cylinders, MAX_CYLINDERS);
  }
}
