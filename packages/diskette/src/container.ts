// Diskettes as they are downloaded: raw images, whole or without their unused tail, SAVEDSKF files, and ZIPs of files or
// of images. Every failure is a DisketteError.
import { findLayout } from './boot-sector.ts';
import { Diskette, isDisketteImage } from './diskette.ts';
import { DisketteError, MAX_IMAGE_BYTES, SECTOR_BYTES } from './formats.ts';
import { otherContainer } from './other-containers.ts';
import { isSavedskf, readSavedskf } from './savedskf.ts';
import { type Allowance, isZip, MAX_ZIP_BYTES, type PackedFile, readZip, type UnreadFile } from './zip/archive.ts';

/** A ZIP in a ZIP in a ZIP is the deepest that is opened. */
const MAX_ZIP_DEPTH = 3;
const SMALLEST_DISKETTE_BYTES = 160 * 1024;

const IMAGE_NAME = /\.(img|ima|dsk|\ddk|vfd|flp|360|720|144|288)$/i;

/** Only a `raw` image can be written back in its place. */
export type ContainerFormat = 'raw' | 'SAVEDSKF' | 'ZIP';

export interface ContainedFile extends PackedFile {
  /** The path of the diskette image that it is on, when a ZIP holds more than that. */
  readonly image?: string;
}

export interface Contents {
  /** An image or a ZIP within a ZIP counts as a folder. */
  readonly files: readonly ContainedFile[];
  readonly unread: readonly UnreadFile[];
  /** The diskette that `files` are on, unless they lie loose in a ZIP or on several. */
  readonly diskette?: Diskette;
}

export interface RawImage {
  readonly bytes: Uint8Array;
  /** The files of a ZIP that are not on the diskette made from it. */
  readonly unread: readonly UnreadFile[];
}

export function hasImageName(name: string): boolean {
  return IMAGE_NAME.test(name);
}

/** Nothing if the bytes are none that `readContainer` reads. It may still find damage. */
export function containerFormat(bytes: Uint8Array): ContainerFormat | undefined {
  if (isDisketteImage(bytes)) return 'raw';
  if (isSavedskf(bytes)) return 'SAVEDSKF';
  return isZip(bytes) ? 'ZIP' : undefined;
}

/** The files in a container. A ZIP with one diskette, and no ADF beside it, stands for that diskette. */
export function readContainer(bytes: Uint8Array): Contents {
  return containerFormat(bytes) === 'ZIP' ? contentsOfZip(readNestedZips(bytes)) : readDiskette(bytes);
}

function contentsOfZip({ files, unread }: ReturnType<typeof readNestedZips>): Contents {
  const images = files.filter((file) => containerFormat(file.bytes));
  const isOnlyWrapper = images.length === 1 && !files.some(({ path }) => /\.adf$/i.test(path));
  if (isOnlyWrapper) return { ...within(images[0], readDiskette), unread };

  const opened = files.flatMap((file): ContainedFile[] => {
    if (!images.includes(file)) return [file];
    const inner = orUnread(file.path, unread, () => readDiskette(file.bytes).files) ?? [];
    return inner.map((each) => ({ ...each, path: `${file.path}/${each.path}`, image: file.path }));
  });
  return { files: opened, unread };
}

/** A file in a container by its path, in any case. It may be an image in a ZIP, or lie on one. */
export function readMember(bytes: Uint8Array, path: string): Uint8Array | undefined {
  const wanted = path.toUpperCase();
  const isWanted = (file: { path: string }): boolean => file.path.toUpperCase() === wanted;
  if (containerFormat(bytes) === 'ZIP') {
    const { files, unread } = readNestedZips(bytes);
    const refused = unread.find(isWanted);
    if (refused) throw new DisketteError(refused.cause);
    const holder = files.find((file) => wanted.startsWith(`${file.path.toUpperCase()}/`));
    const found = holder ? readMember(holder.bytes, path.slice(holder.path.length + 1)) : files.find(isWanted)?.bytes;
    return found ?? contentsOfZip({ files, unread }).files.find(isWanted)?.bytes;
  }
  return readDiskette(bytes).files.find(isWanted)?.bytes;
}

/**
 * What goes into a drive: every sector of the diskette. The files of a ZIP that holds no image are put on a new one.
 * Bytes of no known kind come back as they are, since a diskette that boots need not hold a file system.
 */
export function toRawImage(bytes: Uint8Array): RawImage {
  if (containerFormat(bytes) !== 'ZIP') return { bytes: sectorsOf(bytes), unread: [] };
  const { files, unread } = readNestedZips(bytes);
  const images = files.filter(({ path, bytes }) => containerFormat(bytes) || (hasImageName(path) && isWhole(bytes)));
  if (images.length > 1) {
    const names = images.map(({ path }) => path).join(', ');
    throw new DisketteError(
      `the ZIP holds ${images.length} diskettes (${names}); name one, as if the ZIP were a folder`,
    );
  }
  if (images.length === 1) return { bytes: within(images[0], sectorsOf), unread: [] };
  const lost = unread[0] ?? files.flatMap(asOtherDiskette)[0];
  if (lost) throw new DisketteError(`${lost.path}: ${lost.cause}`);
  return putOnDiskette(files);
}

function asOtherDiskette({ path, bytes }: PackedFile): UnreadFile[] {
  const other = otherContainer(bytes);
  return other?.kind === 'diskette' ? [{ path, cause: other.cause }] : [];
}

function isWhole({ length }: Uint8Array): boolean {
  return length >= SMALLEST_DISKETTE_BYTES && length % SECTOR_BYTES === 0;
}

function sectorsOf(bytes: Uint8Array): Uint8Array {
  const layout = findLayout(bytes);
  // A whole image goes into the drive even if its file system is damaged.
  if (layout) return bytes.length < layout.totalBytes ? Diskette.open(bytes).bytes : bytes;
  if (isSavedskf(bytes)) return readSavedskf(bytes);
  // Boot code can look like anything: a Linux kernel starts as a DOS program does.
  const other = isWhole(bytes) && bytes[510] === 0x55 && bytes[511] === 0xaa ? undefined : otherContainer(bytes);
  if (other) throw new DisketteError(other.cause);
  return bytes;
}

function readDiskette(bytes: Uint8Array): Contents {
  const sectors = sectorsOf(bytes);
  if (sectors.length > MAX_IMAGE_BYTES) throw new DisketteError('it is larger than any diskette image');
  const diskette = Diskette.open(sectors);
  const files = diskette.list().map(({ path, modified }) => ({ path, modified, bytes: diskette.read(path) }));
  return { files, unread: [], diskette };
}

function readNestedZips(
  bytes: Uint8Array,
  allowance: Allowance = { bytesLeft: MAX_ZIP_BYTES },
  depth: number = 1,
): { files: PackedFile[]; unread: UnreadFile[] } {
  if (depth > MAX_ZIP_DEPTH) throw new DisketteError(`it lies within ${MAX_ZIP_DEPTH} ZIPs; unpack them with unzip`);
  const { files, unread } = readZip(bytes, allowance);
  const opened = files.flatMap((file) => {
    if (containerFormat(file.bytes) !== 'ZIP') return [file];
    const inner = orUnread(file.path, unread, () => readNestedZips(file.bytes, allowance, depth + 1));
    const below = <T extends { path: string }>(each: T): T => ({ ...each, path: `${file.path}/${each.path}` });
    for (const each of inner?.unread ?? []) unread.push(below(each));
    return inner?.files.map(below) ?? [];
  });
  return { files: opened, unread };
}

/** A folder that wraps all of the files is left out: Setup looks in the root. */
function putOnDiskette(files: readonly PackedFile[]): RawImage {
  if (files.length === 0) throw new DisketteError('the ZIP is empty');
  let wrapper = files[0].path.replace(/[^/]*$/, '');
  while (!files.every(({ path }) => path.startsWith(wrapper))) wrapper = wrapper.replace(/[^/]*\/$/, '');
  const diskette = Diskette.create();
  const unread: UnreadFile[] = [];
  for (const { path, bytes, modified } of files) {
    orUnread(path, unread, () => diskette.write(path.slice(wrapper.length), bytes, modified));
  }
  return { bytes: diskette.bytes, unread };
}

function within<T>({ path, bytes }: PackedFile, read: (bytes: Uint8Array) => T): T {
  try {
    return read(bytes);
  } catch (error) {
    throw error instanceof DisketteError ? new DisketteError(`${path}: ${error.message}`) : error;
  }
}

function orUnread<T>(path: string, unread: UnreadFile[], work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof DisketteError)) throw error;
    unread.push({ path, cause: error.message });
    return undefined;
  }
}
