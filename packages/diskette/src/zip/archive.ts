// ZIP archives, plain or self-extracting. fflate reads the directory and inflates. It does not look for a program before
// the archive, for passwords or at CRCs, so that is done here.
import type { UnzipFileInfo } from 'fflate/browser';
import { viewOf } from '../boot-sector.ts';
import { DisketteError } from '../formats.ts';
import { loadFflate } from './lazy-fflate.cjs';
import { explode, unshrink } from './pkzip1.ts';

/** The limit for a ZIP, and for all that it unpacks to: some forty Reference Diskettes. */
export const MAX_ZIP_BYTES = 64 * 1024 * 1024;

const END_RECORD = 0x06054b50;
const END_RECORD_BYTES = 22;
const MAX_COMMENT_BYTES = 0xffff;
const ZIP64_END_RECORD = 0x06064b50;
/** The ZIP64 end record and its locator. */
const ZIP64_END_BYTES = 76;
const DIRECTORY_RECORD = 0x02014b50;
const DIRECTORY_RECORD_BYTES = 46;
const LOCAL_HEADER_BYTES = 30;
const ENCRYPTED = 0x0001;

const STORED = 0;
const SHRUNK = 1;
const IMPLODED = 6;
const DEFLATED = 8;
const REDUCED: readonly number[] = [2, 3, 4, 5];
const LATER_METHODS: Record<number, string> = { 9: 'Deflate64', 12: 'bzip2', 14: 'LZMA', 95: 'xz', 98: 'PPMd' };

export interface PackedFile {
  /** With `/` between folders. It never leads out of the folder that it is joined to. */
  readonly path: string;
  readonly modified: Date;
  readonly bytes: Uint8Array;
}

export interface UnreadFile {
  readonly path: string;
  /** Can follow the file's name: `it needs a password`. */
  readonly cause: string;
}

/** Shared by a ZIP and the ZIPs in it. */
export interface Allowance {
  bytesLeft: number;
}

interface Directory {
  /** From where the directory's offsets count, to the end of the end record. */
  readonly archive: Uint8Array;
  readonly records: readonly DirectoryRecord[];
}

interface DirectoryRecord {
  readonly flags: number;
  readonly crc: number;
  readonly headerOffset: number;
}

/** A ZIP, even a damaged one, or a DOS or Windows program with a ZIP at its end. */
export function isZip(bytes: Uint8Array): boolean {
  const start = String.fromCharCode(...bytes.subarray(0, 6));
  if (['PK\x03\x04', 'PK\x05\x06', 'PK\x07\x08', 'PK00PK'].some((signature) => start.startsWith(signature)))
    return true;
  return /^(MZ|ZM)/.test(start) && findDirectory(bytes) !== undefined;
}

/** @throws {DisketteError} if the archive is damaged or too large. */
export function readZip(bytes: Uint8Array, allowance: Allowance): { files: PackedFile[]; unread: UnreadFile[] } {
  if (bytes.length > MAX_ZIP_BYTES) throw tooLarge();
  const directory = findDirectory(bytes);
  if (!directory) throw new DisketteError('the ZIP has no directory: it is cut short, or one part of several');

  const wanted = new Map<string, { path: string; entry: UnzipFileInfo; record: DirectoryRecord }>();
  const unread: UnreadFile[] = [];
  let index = 0;
  const filter = (entry: UnzipFileInfo): boolean => {
    const record = directory.records[index++];
    const path = entry.name.replaceAll('\\', '/').replace(/^(\.\/)+/, '');
    if (path === '' || path.endsWith('/') || path.startsWith('__MACOSX/')) return false;
    const cause = wanted.has(path.toUpperCase())
      ? 'the ZIP holds that name twice'
      : whyUnread(path, entry, record.flags);
    if (cause) {
      unread.push({ path, cause });
      return false;
    }
    allowance.bytesLeft -= Math.max(entry.originalSize, entry.size);
    if (allowance.bytesLeft < 0) throw tooLarge();
    wanted.set(path.toUpperCase(), { path, entry, record });
    return entry.compression === STORED || entry.compression === DEFLATED;
  };

  const unpacked = unzip(directory.archive, filter);
  const files: PackedFile[] = [];
  for (const { path, entry, record } of wanted.values()) {
    const content = unpacked[entry.name] ?? unpackPkzip1(directory.archive, entry, record);
    if (crc32(content) === record.crc) files.push({ path, modified: entry.mtime, bytes: content });
    else unread.push({ path, cause: 'it is damaged: its CRC is wrong' });
  }
  return { files, unread };
}

function unzip(archive: Uint8Array, filter: (entry: UnzipFileInfo) => boolean): Record<string, Uint8Array> {
  try {
    return loadFflate().unzipSync(archive, { filter });
  } catch (error) {
    throw error instanceof DisketteError ? error : new DisketteError(`the ZIP is damaged: ${(error as Error).message}`);
  }
}

function unpackPkzip1(archive: Uint8Array, entry: UnzipFileInfo, { flags, headerOffset }: DirectoryRecord): Uint8Array {
  const word = (field: number): number => archive[headerOffset + field] | (archive[headerOffset + field + 1] << 8);
  const start = headerOffset + LOCAL_HEADER_BYTES + word(26) + word(28);
  const packed = archive.subarray(start, start + entry.size);
  return entry.compression === SHRUNK
    ? unshrink(packed, entry.originalSize)
    : explode(packed, entry.originalSize, flags);
}

function tooLarge(): DisketteError {
  return new DisketteError(`the ZIP holds more than the limit of ${MAX_ZIP_BYTES >> 20} MB; unpack it with unzip`);
}

function whyUnread(path: string, { compression }: UnzipFileInfo, flags: number): string | undefined {
  // Windows drops the dots and spaces at the end of a name, and takes a colon for a drive or a stream.
  if (path.split('/').some((name) => /^[. ]*$|[:\p{Cc}]/u.test(name.replace(/[\x80-\x9f]/g, '_')))) {
    return 'its name could lead out of a folder';
  }
  if (flags & ENCRYPTED) return 'it needs a password; unpack the ZIP with unzip';
  if ([STORED, SHRUNK, IMPLODED, DEFLATED].includes(compression)) return undefined;
  if (REDUCED.includes(compression)) return "it is packed by PKZIP 0.9's Reduce; unpack the ZIP with 7-Zip or Deark";
  return `it is packed by ${LATER_METHODS[compression] ?? `method ${compression}`}; unpack the ZIP with 7-Zip`;
}

function findDirectory(bytes: Uint8Array): Directory | undefined {
  const view = viewOf(bytes);
  const last = bytes.length - END_RECORD_BYTES;
  for (let end = last; end >= Math.max(0, last - MAX_COMMENT_BYTES); end--) {
    const directory = view.getUint32(end, true) === END_RECORD && directoryBefore(bytes, end);
    if (directory) return directory;
  }
  return undefined;
}

/** Nothing if the end record's signature is there by chance. */
function directoryBefore(bytes: Uint8Array, end: number): Directory | undefined {
  const view = viewOf(bytes);
  const end64 = end - ZIP64_END_BYTES;
  const isZip64 = end64 >= 0 && view.getUint32(end64, true) === ZIP64_END_RECORD;
  const stop = isZip64 ? end64 : end;
  const start = stop - view.getUint32(isZip64 ? end64 + 40 : end + 12, true);
  // Some self-extractors count offsets from the start of the program, and some from the start of the archive.
  const origin = start - view.getUint32(isZip64 ? end64 + 48 : end + 16, true);
  if (origin < 0) return undefined;

  const records: DirectoryRecord[] = [];
  for (let at = start; at < stop; ) {
    if (at + DIRECTORY_RECORD_BYTES > stop || view.getUint32(at, true) !== DIRECTORY_RECORD) return undefined;
    const [crc, headerOffset] = [16, 42].map((field) => view.getUint32(at + field, true));
    records.push({ flags: view.getUint16(at + 8, true), crc, headerOffset });
    const [name, extra, comment] = [28, 30, 32].map((field) => view.getUint16(at + field, true));
    at += DIRECTORY_RECORD_BYTES + name + extra + comment;
  }
  const count = isZip64 ? view.getUint32(end64 + 32, true) : view.getUint16(end + 8, true);
  return count === records.length ? { archive: bytes.subarray(origin, end + END_RECORD_BYTES), records } : undefined;
}

let crcTable: Int32Array | undefined;

function crc32(bytes: Uint8Array): number {
  crcTable ??= new Int32Array(256).map((_, byte) => {
    let crc = byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
    return crc;
  });
  let crc = -1;
  for (let at = 0; at < bytes.length; at++) crc = crcTable[(crc ^ bytes[at]) & 0xff] ^ (crc >>> 8);
  return ~crc >>> 0;
}
