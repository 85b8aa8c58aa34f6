import { DISKETTE_FORMATS, DisketteError, type DisketteFormat, SECTOR_BYTES } from './formats.ts';
import { STORED_LENGTH } from './names.ts';
import { otherContainer } from './other-containers.ts';

export const ENTRY_BYTES = 32;
export const FIRST_CLUSTER = 2;
const MAX_FAT12_CLUSTERS = 4084;

// Offsets in the BIOS parameter block.
const BYTES_PER_SECTOR = 11;
const SECTORS_PER_CLUSTER = 13;
const RESERVED_SECTORS = 14;
const FAT_COUNT = 16;
const ROOT_ENTRIES = 17;
const TOTAL_SECTORS = 19;
const MEDIA = 21;
const SECTORS_PER_FAT = 22;
const SECTORS_PER_TRACK = 24;
const HEADS = 26;
const EXTENDED_SIGNATURE = 38;
const SERIAL_NUMBER = 39;
const LABEL = 43;
const BOOT_CODE = 62;
const BOOT_SIGNATURE = 510;

const JUMP_TO_BOOT_CODE: number[] = [0xeb, BOOT_CODE - 2, 0x90];
/** INT 18h tells the firmware that there is no system here; then HLT for ever. */
const NOT_BOOTABLE: number[] = [0xcd, 0x18, 0xf4, 0xeb, 0xfd];

/** Where the parts of a volume lie, in bytes from the start of the image. */
export interface VolumeLayout {
  readonly fatOffsets: readonly number[];
  readonly rootOffset: number;
  readonly rootEntries: number;
  readonly dataOffset: number;
  readonly clusterBytes: number;
  readonly clusterCount: number;
  readonly totalBytes: number;
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export function makeBootSector(format: DisketteFormat, label: string = 'NO NAME', serial: number = 0): Uint8Array {
  const sector = new Uint8Array(SECTOR_BYTES);
  const view = viewOf(sector);
  const ascii = new TextEncoder();
  sector.set([...JUMP_TO_BOOT_CODE, ...ascii.encode('IBM  3.3')]); // Old DOS trusts the parameters by this name.
  view.setUint16(BYTES_PER_SECTOR, SECTOR_BYTES, true);
  view.setUint8(SECTORS_PER_CLUSTER, format.sectorsPerCluster);
  view.setUint16(RESERVED_SECTORS, 1, true);
  view.setUint8(FAT_COUNT, 2);
  view.setUint16(ROOT_ENTRIES, format.rootEntries, true);
  view.setUint16(TOTAL_SECTORS, (format.sizeKb * 1024) / SECTOR_BYTES, true);
  view.setUint8(MEDIA, format.media);
  view.setUint16(SECTORS_PER_FAT, format.sectorsPerFat, true);
  view.setUint16(SECTORS_PER_TRACK, format.sectorsPerTrack, true);
  view.setUint16(HEADS, 2, true);
  view.setUint8(EXTENDED_SIGNATURE, 0x29);
  view.setUint32(SERIAL_NUMBER, serial, true);
  sector.set(ascii.encode(`${label.padEnd(STORED_LENGTH)}FAT12   `), LABEL);
  sector.set(NOT_BOOTABLE, BOOT_CODE);
  view.setUint16(BOOT_SIGNATURE, 0xaa55, true);
  return sector;
}

/** The layout of a FAT12 volume, whole or cut short, or nothing if the bytes hold no such volume. */
export function findLayout(image: Uint8Array): VolumeLayout | undefined {
  if (image.length < SECTOR_BYTES) return undefined;
  // A self-booting diskette may have no parameter block. DOS then goes by the FAT's media byte, and so do we.
  const format = DISKETTE_FORMATS.find(({ sizeKb, media }) => {
    return image.length === sizeKb * 1024 && image[SECTOR_BYTES] === media && image[SECTOR_BYTES + 1] === 0xff;
  });
  return layoutFromParameters(image) ?? (format && layoutFromParameters(makeBootSector(format)));
}

/** @throws {DisketteError} if the bytes hold no FAT12 volume. */
export function readLayout(image: Uint8Array): VolumeLayout {
  const layout = findLayout(image);
  if (layout) return layout;
  if (image.length === 0) throw new DisketteError('the file is empty');
  if (String.fromCharCode(...image.subarray(0, 3)) === 'DOS' && image[3] < 8) {
    throw new DisketteError('this is an Amiga disk image, not a DOS diskette');
  }
  throw new DisketteError(
    otherContainer(image)?.cause ?? 'this is not a FAT12 diskette image: its first sector does not describe one',
  );
}

function layoutFromParameters(sector: Uint8Array): VolumeLayout | undefined {
  const view = viewOf(sector);
  const sectorsPerCluster = view.getUint8(SECTORS_PER_CLUSTER);
  const reservedBytes = view.getUint16(RESERVED_SECTORS, true) * SECTOR_BYTES;
  const fatCount = view.getUint8(FAT_COUNT);
  const fatBytes = view.getUint16(SECTORS_PER_FAT, true) * SECTOR_BYTES;
  const rootEntries = view.getUint16(ROOT_ENTRIES, true);
  const totalBytes = view.getUint16(TOTAL_SECTORS, true) * SECTOR_BYTES;

  const rootOffset = reservedBytes + fatCount * fatBytes;
  const dataOffset = rootOffset + Math.ceil((rootEntries * ENTRY_BYTES) / SECTOR_BYTES) * SECTOR_BYTES;
  const clusterBytes = sectorsPerCluster * SECTOR_BYTES;
  const clusterCount = Math.floor((totalBytes - dataOffset) / clusterBytes);

  const plausible =
    view.getUint16(BYTES_PER_SECTOR, true) === SECTOR_BYTES &&
    Number.isInteger(Math.log2(sectorsPerCluster)) &&
    reservedBytes > 0 &&
    (fatCount === 1 || fatCount === 2) &&
    rootEntries > 0 &&
    clusterCount > 0 &&
    clusterCount <= MAX_FAT12_CLUSTERS &&
    (FIRST_CLUSTER + clusterCount) * 1.5 <= fatBytes;
  if (!plausible) return undefined;

  const fatOffsets = Array.from({ length: fatCount }, (_, copy) => reservedBytes + copy * fatBytes);
  return { fatOffsets, rootOffset, rootEntries, dataOffset, clusterBytes, clusterCount, totalBytes };
}
