/**
 * An ST-506 fixed disk round a raw image: heads that take time to move, platters at 3,600 rpm, and tracks whose order
 * of sectors and bad marks a format sets. Those are not in the image, and last until the drive is thrown away.
 * Source of the speed: AMI-386 BIOS manual, "Hard Disk Diagnostics". The seek times are typical of 1987.
 */
import { SECTOR_BYTES, type WrittenSectors } from '@mca-kit/sim';

export const DISK_REVOLUTION_NS = 60e9 / 3600;

const TRACK_TO_TRACK_NS = 5e6;
/** A longer seek adds this for the square root of the further cylinders. */
const SEEK_GROWTH_NS = 2e6;
/** What the format that a drive comes with leaves the host between two sectors. */
const HOST_ALLOWANCE_NS = 1e6;
/** What the task file can name. */
const MAX_HEADS = 16;

export interface DiskGeometry {
  readonly cylinders: number;
  readonly heads: number;
  readonly sectorsPerTrack: number;
}

/** A raw image, with the geometry for which it was formatted. `FixedDisk` is one. */
export interface RawDisk extends DiskGeometry {
  readonly bytes: Uint8Array;
  /** @internal */
  readonly written: WrittenSectors;
  modified: boolean;
  /** @internal */
  onWrite?: (atByte: number) => void;
}

/** One of the IDs round a track. */
export interface SectorId {
  readonly sector: number;
  readonly isMarkedBad: boolean;
}

export class FixedDiskDrive implements DiskGeometry {
  readonly cylinders: number;
  readonly heads: number;
  readonly sectorsPerTrack: number;
  readonly blocks: number;
  /** A fault: the heads stay where they are, and track 0 is never sensed. */
  isJammed: boolean = false;
  cylinder: number = 0;
  /** When the last seek ends. */
  settledNs: number = 0;

  /** By track, counted through the heads and then the cylinders. */
  private readonly formats: Map<number, readonly SectorId[]> = new Map();
  private readonly firstFormat: readonly SectorId[];
  private readonly flawedBlocks: Set<number> = new Set();

  /** A geometry of more than 16 heads is folded into more cylinders of the same tracks. */
  constructor(
    private readonly image: RawDisk,
    /** As the firmware is to see it. */
    readonly geometry: DiskGeometry,
  ) {
    let heads = Math.min(geometry.heads, MAX_HEADS);
    while (geometry.heads % heads !== 0) heads--;
    this.heads = heads;
    this.cylinders = (geometry.cylinders * geometry.heads) / heads;
    this.sectorsPerTrack = geometry.sectorsPerTrack;
    this.blocks = image.bytes.length / SECTOR_BYTES;
    const interleave = 1 + Math.ceil((HOST_ALLOWANCE_NS * this.sectorsPerTrack) / DISK_REVOLUTION_NS);
    this.firstFormat = interleaved(this.sectorsPerTrack, interleave);
  }

  seek(cylinder: number, nowNs: number): void {
    const distance = Math.abs(cylinder - this.cylinder);
    if (distance === 0 || this.isJammed) return;
    this.cylinder = cylinder;
    this.settledNs = Math.max(nowNs, this.settledNs) + TRACK_TO_TRACK_NS + SEEK_GROWTH_NS * Math.sqrt(distance - 1);
  }

  /** In the order in which they pass the head after the index. */
  idsOn(track: number): readonly SectorId[] {
    return this.formats.get(track) ?? this.firstFormat;
  }

  format(track: number, ids: readonly SectorId[]): void {
    this.formats.set(track, ids);
    const first = track * this.sectorsPerTrack;
    const end = Math.min(first + this.sectorsPerTrack, this.blocks);
    for (let block = first; block < end; block++) this.write(block, new Uint8Array(SECTOR_BYTES));
  }

  read(block: number): Uint8Array {
    return this.image.written.sector(block);
  }

  write(block: number, data: Uint8Array): void {
    const { image } = this;
    const atByte = block * SECTOR_BYTES;
    image.written.note(atByte);
    image.bytes.set(data, atByte);
    image.modified = true;
    image.onWrite?.(atByte);
  }

  isFlawed(block: number): boolean {
    return this.flawedBlocks.has(block);
  }

  /** A fault: a flaw that no format mends. The place is in the firmware's geometry. */
  spoilSector(cylinder: number, head: number, sector: number): void {
    this.flawedBlocks.add((cylinder * this.geometry.heads + head) * this.sectorsPerTrack + sector - 1);
  }
}

function interleaved(count: number, interleave: number): SectorId[] {
  const ids: SectorId[] = new Array(count);
  for (let sector = 1, place = 0; sector <= count; sector++, place = (place + interleave) % count) {
    while (ids[place]) place = (place + 1) % count;
    ids[place] = { sector, isMarkedBad: false };
  }
  return ids;
}
