/** The CMOS as set-up would leave it for what is fitted. Source: AMI-386XT manual, "RTC/CMOS RAM". */
import type { DisketteDriveKb, DiskGeometry, RawDisk } from '@mca-kit/chips';
import { AT_CMOS, AT_DISK_TYPES, DISK_TYPE_SECTORS, NO_PRECOMPENSATION, USER_DISK_TYPE } from '@mca-kit/machines';
import { SECTOR_BYTES } from '@mca-kit/sim';

const DISKETTE_TYPES: Readonly<Record<DisketteDriveKb, number>> = { 360: 1, 1200: 2, 720: 3, 1440: 4 };
const TYPE_IS_EXTENDED = 15;
const USER_DISK_BYTES = 9;
const CONTROL_MORE_THAN_8_HEADS = 0x08;
/** What the controller's registers and INT 13h can both name. */
export const MAX_HEADS = 16;
const MAX_CYLINDERS = 1024;
const PLAIN_TRACKS: readonly Omit<DiskGeometry, 'cylinders'>[] = [
  { heads: 4, sectorsPerTrack: DISK_TYPE_SECTORS },
  { heads: MAX_HEADS, sectorsPerTrack: 63 },
];

const EQUIPMENT_DISKETTES = 0x01;
const EQUIPMENT_COPROCESSOR = 0x02;
const EQUIPMENT_DRIVES_SHIFT = 6;
const FLAG_TOP_128_KB = 0x80;
const MAX_EXTENDED_KB = 0xffff;

export interface Equipment {
  readonly diskettes: readonly DisketteDriveKb[];
  readonly fixedDisks: readonly DiskGeometry[];
  readonly baseKb: number;
  readonly extendedKb: number;
  readonly coprocessor: boolean;
}

const TYPE_GEOMETRIES: readonly DiskGeometry[] = AT_DISK_TYPES.map(([cylinders, heads]) => ({
  cylinders,
  heads,
  sectorsPerTrack: DISK_TYPE_SECTORS,
}));

/** An image that was never formatted is a drive of the type that has its size, or else one that any BIOS can address. */
export function geometryOnAt({ bytes, cylinders, heads, sectorsPerTrack }: RawDisk): DiskGeometry {
  const blocks = bytes.length / SECTOR_BYTES;
  const isBlank = bytes.subarray(0, SECTOR_BYTES).every((byte) => byte === bytes[0]);
  const listed = TYPE_GEOMETRIES.find((type) => type.cylinders * type.heads * type.sectorsPerTrack === blocks);
  const chosen = isBlank ? (listed ?? (heads > MAX_HEADS ? plainGeometry(blocks) : undefined)) : undefined;
  const geometry = chosen ?? { cylinders, heads, sectorsPerTrack };
  return geometry.cylinders > 1 ? geometry : withTestCylinder(blocks, geometry);
}

function plainGeometry(blocks: number): DiskGeometry | undefined {
  return PLAIN_TRACKS.map((tracks) => ({
    ...tracks,
    cylinders: Math.floor(blocks / (tracks.heads * tracks.sectorsPerTrack)),
  })).find(({ cylinders }) => cylinders <= MAX_CYLINDERS);
}

/** A BIOS keeps the last cylinder from DOS, so an image of one cylinder or less must claim a second. */
function withTestCylinder(blocks: number, geometry: DiskGeometry): DiskGeometry {
  const sectorsPerTrack = Math.min(geometry.sectorsPerTrack, blocks);
  return { cylinders: 2, heads: Math.min(geometry.heads, Math.floor(blocks / sectorsPerTrack)), sectorsPerTrack };
}

export function matchingCmos(length: number, equipment: Equipment): Uint8Array {
  const { diskettes, fixedDisks, baseKb, coprocessor } = equipment;
  const extendedKb = Math.min(equipment.extendedKb, MAX_EXTENDED_KB);
  const bytes = new Uint8Array(length);
  for (const [unit, kb] of diskettes.entries()) bytes[AT_CMOS.disketteTypes] |= inNibble(unit, DISKETTE_TYPES[kb]);
  for (const [unit, geometry] of fixedDisks.entries()) putDisk(bytes, unit, geometry);
  const drives = diskettes.length > 0 ? EQUIPMENT_DISKETTES | ((diskettes.length - 1) << EQUIPMENT_DRIVES_SHIFT) : 0;
  bytes[AT_CMOS.equipment] = drives | (coprocessor ? EQUIPMENT_COPROCESSOR : 0);
  bytes.set(word(baseKb), AT_CMOS.baseKb);
  bytes.set(word(extendedKb), AT_CMOS.extendedKb);
  bytes.set(word(extendedKb), AT_CMOS.foundExtendedKb);
  bytes[AT_CMOS.flags] = baseKb > 512 ? FLAG_TOP_128_KB : 0;
  const sum = bytes.subarray(AT_CMOS.disketteTypes, AT_CMOS.checksum).reduce((total, byte) => total + byte, 0);
  bytes.set(word(sum).reverse(), AT_CMOS.checksum);
  return bytes;
}

function putDisk(bytes: Uint8Array, unit: number, { cylinders, heads, sectorsPerTrack }: DiskGeometry): void {
  const isAlike = (type: DiskGeometry): boolean =>
    type.cylinders === cylinders && type.heads === heads && type.sectorsPerTrack === sectorsPerTrack;
  const type = TYPE_GEOMETRIES.findIndex(isAlike) + 1 || USER_DISK_TYPE;
  bytes[AT_CMOS.diskTypes] |= inNibble(unit, Math.min(type, TYPE_IS_EXTENDED));
  if (type >= TYPE_IS_EXTENDED) bytes[AT_CMOS.extendedDiskTypes + unit] = type;
  if (type !== USER_DISK_TYPE) return;
  const control = heads > 8 ? CONTROL_MORE_THAN_8_HEADS : 0;
  const record = [...word(cylinders), heads, ...word(NO_PRECOMPENSATION), control, ...word(cylinders), sectorsPerTrack];
  bytes.set(record, AT_CMOS.userDisks + unit * USER_DISK_BYTES);
}

function inNibble(unit: number, value: number): number {
  return unit === 0 ? value << 4 : value;
}

function word(value: number): number[] {
  return [value & 0xff, value >> 8];
}
