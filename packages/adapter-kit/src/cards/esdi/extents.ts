// Reads from the first sectors of a disk image how far its contents reach, and for what geometry they were made.

export const BLOCK_BYTES = 512;

const BOOT_SIGNATURE = 0xaa55;
const PARTITION_OFFSETS: readonly number[] = [0x1be, 0x1ce, 0x1de, 0x1ee];

// Offsets in an entry of the partition table.
const PARTITION_STATUS = 0;
const PARTITION_TYPE = 4;
const LAST_HEAD = 5;
/** The sector is in bits 5-0, and bits 9-8 of the cylinder are above it. */
const LAST_SECTOR = 6;
const LAST_CYLINDER = 7;
const START_BLOCK = 8;
const BLOCK_COUNT = 12;
const ACTIVE = 0x80;

// Offsets in the BIOS parameter block.
const BYTES_PER_SECTOR = 11;
const TOTAL_SECTORS = 19;
const SECTORS_PER_TRACK = 24;
const HEADS = 26;
const TOTAL_SECTORS_32 = 32;
const JUMP_OPCODES: readonly number[] = [0xeb, 0xe9];

export interface Tracks {
  readonly heads: number;
  readonly sectorsPerTrack: number;
}

/** A volume or partition on the disk, and the tracks for which it was made, if it says. */
interface Extent {
  readonly endBlock: number;
  readonly tracks?: Tracks;
}

function sectorAt(bytes: Uint8Array, block: number): DataView | undefined {
  const start = block * BLOCK_BYTES;
  return start < bytes.length ? new DataView(bytes.buffer, bytes.byteOffset + start, BLOCK_BYTES) : undefined;
}

export function readExtents(bytes: Uint8Array): Extent[] {
  const first = sectorAt(bytes, 0);
  if (first?.getUint16(BLOCK_BYTES - 2, true) !== BOOT_SIGNATURE) return [];
  const volume = readVolume(first);
  if (volume) return [volume];

  // Boot code may run on through the place of the table. A real table has only 00h and 80h in this column.
  if (PARTITION_OFFSETS.some((offset) => first.getUint8(offset + PARTITION_STATUS) & ~ACTIVE)) return [];
  return PARTITION_OFFSETS.filter((offset) => first.getUint8(offset + PARTITION_TYPE) !== 0).map((offset) => {
    const startBlock = first.getUint32(offset + START_BLOCK, true);
    const endBlock = startBlock + first.getUint32(offset + BLOCK_COUNT, true);
    const firstSector = sectorAt(bytes, startBlock);
    const tracks = (firstSector && readVolume(firstSector)?.tracks) ?? tracksOfPartition(first, offset, endBlock);
    return { endBlock, tracks };
  });
}

/** From the BIOS parameter block of a FAT volume. */
function readVolume(sector: DataView): Extent | undefined {
  const startsWithJump = JUMP_OPCODES.includes(sector.getUint8(0));
  if (!startsWithJump || sector.getUint16(BYTES_PER_SECTOR, true) !== BLOCK_BYTES) return undefined;
  const tracks = { sectorsPerTrack: sector.getUint16(SECTORS_PER_TRACK, true), heads: sector.getUint16(HEADS, true) };
  const endBlock = sector.getUint16(TOTAL_SECTORS, true) || sector.getUint32(TOTAL_SECTORS_32, true);
  return { endBlock, tracks: isAddressable(tracks) ? tracks : undefined };
}

/** FDISK ends a partition on the last sector of a cylinder, which gives the geometry away. */
function tracksOfPartition(table: DataView, offset: number, endBlock: number): Tracks | undefined {
  const tracks = {
    heads: table.getUint8(offset + LAST_HEAD) + 1,
    sectorsPerTrack: table.getUint8(offset + LAST_SECTOR) & 0x3f,
  };
  const cylinders = (((table.getUint8(offset + LAST_SECTOR) & 0xc0) << 2) | table.getUint8(offset + LAST_CYLINDER)) + 1;
  return isAddressable(tracks) && cylinders * tracks.heads * tracks.sectorsPerTrack === endBlock ? tracks : undefined;
}

function isAddressable({ heads, sectorsPerTrack }: Tracks): boolean {
  return heads >= 1 && heads <= 255 && sectorsPerTrack >= 1 && sectorsPerTrack <= 63;
}
