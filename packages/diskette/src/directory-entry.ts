import { viewOf } from './boot-sector.ts';
import { STORED_LENGTH } from './names.ts';

export const VOLUME_LABEL = 0x08;
export const FOLDER = 0x10;
export const ARCHIVE = 0x20;
/** The attributes that mark a piece of a Windows long name. */
export const LONG_NAME = 0x0f;

const NEVER_USED = 0x00;
const DELETED = 0xe5;
/** Stands for a name that really starts with E5h. */
const ESCAPED_E5 = 0x05;

const ATTRIBUTES = 11;
const TIME = 22;
const DATE = 24;
const CLUSTER = 26;
const SIZE = 28;

const EARLIEST: Date = new Date(1980, 0, 1);
const LATEST: Date = new Date(2107, 11, 31);

export interface DirectoryEntry {
  /** Eleven characters, one for each byte. */
  readonly storedName: string;
  readonly attributes: number;
  /** In local time, as DOS keeps it. */
  readonly modified: Date;
  readonly firstCluster: number;
  readonly sizeBytes: number;
}

/** DOS reads a directory no further than its first unused slot. */
export function endsDirectory(slot: Uint8Array): boolean {
  return slot[0] === NEVER_USED;
}

export function isFree(slot: Uint8Array): boolean {
  return slot[0] === NEVER_USED || slot[0] === DELETED;
}

export function readEntry(slot: Uint8Array): DirectoryEntry {
  const view = viewOf(slot);
  const time = view.getUint16(TIME, true);
  const date = view.getUint16(DATE, true);
  const modified = new Date(1980 + (date >> 9), ((date >> 5) & 15) - 1, date & 31);
  modified.setHours(time >> 11, (time >> 5) & 63, (time & 31) * 2);
  return {
    storedName: String.fromCharCode(slot[0] === ESCAPED_E5 ? DELETED : slot[0], ...slot.subarray(1, STORED_LENGTH)),
    attributes: slot[ATTRIBUTES],
    modified: date === 0 ? EARLIEST : modified,
    firstCluster: view.getUint16(CLUSTER, true),
    sizeBytes: view.getUint32(SIZE, true),
  };
}

export function writeEntry(slot: Uint8Array, entry: DirectoryEntry): void {
  const view = viewOf(slot);
  const at = new Date(Math.min(Math.max(+entry.modified, +EARLIEST), +LATEST));
  slot.fill(0);
  slot.set(new TextEncoder().encode(entry.storedName));
  slot[ATTRIBUTES] = entry.attributes;
  view.setUint16(TIME, (at.getHours() << 11) | (at.getMinutes() << 5) | (at.getSeconds() >> 1), true);
  view.setUint16(DATE, ((at.getFullYear() - 1980) << 9) | ((at.getMonth() + 1) << 5) | at.getDate(), true);
  view.setUint16(CLUSTER, entry.firstCluster, true);
  view.setUint32(SIZE, entry.sizeBytes, true);
}
