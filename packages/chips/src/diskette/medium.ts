/** A diskette, held as a raw image. Such an image keeps only sector data, so its layout follows from its size. */
import { joined, KB, WrittenSectors } from '@mca-kit/sim';

export const BYTES_PER_SECTOR = 512;

const BPB_SECTOR_BYTES = 11;
const BPB_SECTOR_COUNT = 19;

export interface DisketteGeometry {
  readonly cylinders: number;
  readonly heads: number;
  readonly sectorsPerTrack: number;
  readonly rateKbps: number;
}

const GEOMETRIES: readonly DisketteGeometry[] = [
  { cylinders: 40, heads: 1, sectorsPerTrack: 8, rateKbps: 250 },
  { cylinders: 40, heads: 1, sectorsPerTrack: 9, rateKbps: 250 },
  { cylinders: 40, heads: 2, sectorsPerTrack: 8, rateKbps: 250 },
  { cylinders: 40, heads: 2, sectorsPerTrack: 9, rateKbps: 250 },
  { cylinders: 80, heads: 2, sectorsPerTrack: 8, rateKbps: 250 },
  { cylinders: 80, heads: 2, sectorsPerTrack: 9, rateKbps: 250 },
  { cylinders: 80, heads: 2, sectorsPerTrack: 15, rateKbps: 500 },
  { cylinders: 80, heads: 2, sectorsPerTrack: 18, rateKbps: 500 },
  { cylinders: 80, heads: 2, sectorsPerTrack: 21, rateKbps: 500 },
  { cylinders: 82, heads: 2, sectorsPerTrack: 21, rateKbps: 500 },
  { cylinders: 80, heads: 2, sectorsPerTrack: 36, rateKbps: 1000 },
];

function bytesOf({ cylinders, heads, sectorsPerTrack }: DisketteGeometry): number {
  return cylinders * heads * sectorsPerTrack * BYTES_PER_SECTOR;
}

/** The image is of the wrong size. The message is a cause that can follow a file name. */
export class DisketteSizeError extends RangeError {}

function geometryOf(image: Uint8Array): DisketteGeometry {
  const { length } = image;
  const volumeBytes = sizeInBootSector(image);
  if (volumeBytes > length && GEOMETRIES.some((geometry) => bytesOf(geometry) === volumeBytes)) {
    throw new DisketteSizeError(`it is truncated: it has ${length} bytes, and its boot sector says ${volumeBytes}`);
  }
  const geometry = GEOMETRIES.find((candidate) => bytesOf(candidate) === length);
  if (geometry) return geometry;
  const sizes = joined(GEOMETRIES.map((candidate) => bytesOf(candidate) / KB));
  const cause =
    length === BYTES_PER_SECTOR ? 'a lone boot sector must be padded' : 'the image is truncated or of another kind';
  throw new DisketteSizeError(`${length} bytes is not the size of a diskette, so ${cause} (the sizes are ${sizes} KB)`);
}

/** From the BIOS parameter block of a FAT volume, or 0 if there is none. */
function sizeInBootSector(image: Uint8Array): number {
  const word = (offset: number): number => image[offset] | (image[offset + 1] << 8);
  return word(BPB_SECTOR_BYTES) === BYTES_PER_SECTOR ? word(BPB_SECTOR_COUNT) * BYTES_PER_SECTOR : 0;
}

export interface DisketteOptions {
  readonly writeProtected?: boolean;
  /** Called after each sector that is written. */
  readonly onWrite?: () => void;
}

export class DisketteMedium {
  /** The image that was given. Writes change it in place, a whole sector at a time. */
  readonly bytes: Uint8Array;
  /** @internal */
  readonly geometry: DisketteGeometry;
  /** @internal */
  readonly written: WrittenSectors;
  writeProtected: boolean;
  /** Whether the guest has written to it. */
  modified: boolean = false;
  private readonly onWrite?: () => void;

  /** @throws RangeError if no diskette has that size, or the boot sector says that the image is cut short. */
  constructor(bytes: Uint8Array, options: DisketteOptions = {}) {
    this.bytes = bytes;
    this.written = new WrittenSectors(bytes);
    this.geometry = geometryOf(bytes);
    this.writeProtected = options.writeProtected ?? false;
    this.onWrite = options.onWrite;
  }

  /** @internal Sectors count from 1. */
  readSector(cylinder: number, head: number, sector: number): Uint8Array {
    const offset = this.offsetOf(cylinder, head, sector);
    return this.bytes.subarray(offset, offset + BYTES_PER_SECTOR);
  }

  /** @internal */
  writeSector(cylinder: number, head: number, sector: number, data: Uint8Array): void {
    const offset = this.offsetOf(cylinder, head, sector);
    this.written.note(offset);
    this.bytes.set(data, offset);
    this.modified = true;
    this.onWrite?.();
  }

  private offsetOf(cylinder: number, head: number, sector: number): number {
    const { heads, sectorsPerTrack } = this.geometry;
    return ((cylinder * heads + head) * sectorsPerTrack + sector - 1) * BYTES_PER_SECTOR;
  }
}
