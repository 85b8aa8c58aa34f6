import { createHash } from 'node:crypto';
import { closeSync, existsSync, openSync } from 'node:fs';
import { DiskImageError, FixedDisk, MAX_DISK_BYTES } from '@mca-kit/adapter-kit';
import { DisketteMedium, DisketteSizeError } from '@mca-kit/chips';
import { enclosingFile, readRawImage, readThrough, requireRawImage, statOf } from '../disk/image.ts';
import { UsageError } from '../exit.ts';
import { readFile, readOpenFile, writeFileAtomically } from '../files.ts';
import { keepSpareCopy } from '../spare-copy.ts';
import { type LoadedSystem, requireNamedFile } from '../system/index.ts';
import type { BootOptions } from './options.ts';
import { identityOf, requireWritable } from './paths.ts';
import type { GivenStep } from './script-options.ts';
import { shareFolder } from './share.ts';

const DRIVE_COUNT = 2;

const DIGEST_CHUNK_BYTES = 0x100000;

interface Image {
  readonly bytes: Uint8Array;
  readonly modified: boolean;
}

interface OpenImage {
  readonly path: string;
  readonly image: Image;
  /** Of the file as it was read; only under --write. A second copy of a fixed disk would double the memory. */
  readonly digest?: string;
}

/** A diskette of this run, in a drive or not. */
interface KnownDiskette {
  readonly path: string;
  readonly medium: DisketteMedium;
  /** What the file or the folder gave. */
  readonly source: Uint8Array;
}

export interface SaveResult {
  /** What became of each image that the guest changed. */
  readonly lines: string[];
  /** Why a file was not saved, and where its content is. */
  readonly failures: string[];
}

/** What outlives a run: the disk images. The guest works on copies in memory. */
export class Media {
  /** Drive A, then drive B. */
  readonly diskettes: (DisketteMedium | undefined)[];
  /** By slot. */
  readonly disks: Record<number, FixedDisk> = {};
  /** Every file that the run reads. */
  readonly inputs: readonly string[];

  private images: OpenImage[] = [];
  private readonly known: KnownDiskette[] = [];

  /** A flag takes the place of what the system has in the same drive. */
  constructor(
    private readonly system: LoadedSystem,
    private readonly options: BootOptions,
    steps: readonly GivenStep[],
  ) {
    const { diskette: given = [], share, rom = [] } = options;
    const freeDrives = share === undefined ? DRIVE_COUNT : DRIVE_COUNT - 1;
    if (given.length > freeDrives) {
      throw new UsageError('the machine has two drives: give --diskette twice, or once with --share');
    }
    const paths = [...given, ...system.diskettes.slice(given.length)].slice(0, freeDrives);
    this.diskettes = paths.map((path) => this.openDiskette(path));
    if (share !== undefined) this.diskettes[1] = this.openFolder(share);
    if (steps.some((step) => 'drive' in step && step.drive === 1)) this.diskettes.length = DRIVE_COUNT;
    for (const { slot, image } of system.cards) {
      if (image !== undefined) this.disks[slot] = this.openDisk(image);
    }

    const cardFiles = system.cards.flatMap(({ file, model, pinMap, image, rom = [] }) => [
      file,
      ...model,
      pinMap,
      image,
      ...rom,
    ]);
    this.inputs = [
      system.path,
      ...cardFiles,
      ...[...paths, ...steps.flatMap((step) => ('image' in step && step.image) || [])].map(
        (path) => enclosingFile(path) ?? path,
      ),
      options.cmos ?? system.cmosPath,
      ...rom,
    ].flatMap((path) => path ?? []);
  }

  /**
   * An image, or a copy of a folder, for a drive. One that the run has had comes back with what the guest wrote to it.
   * Throws a UsageError, as for the diskette that is in the other drive.
   */
  diskette(path: string, inOtherDrive: DisketteMedium | undefined): { medium: DisketteMedium; remark?: string } {
    const isFolder = statOf(path)?.isDirectory();
    const known = this.known.findLast((other) => identityOf(other.path) === identityOf(path));
    if (known && known.medium === inOtherDrive) throw new UsageError(`${path} is in the other drive; eject it first`);
    const source = isFolder ? shareFolder(path) : readThrough(path);
    if (known && Buffer.compare(known.source, source) === 0) return known;
    if (isFolder) {
      const remark = known?.medium.modified ? 'a new copy without what the guest wrote to the last' : undefined;
      return { medium: this.openFolder(path, source), remark };
    }
    if (known?.medium.modified) return { ...known, remark: 'as the guest left it and not as the file is now' };
    return { medium: this.openDiskette(path, known?.medium) };
  }

  /** Under --write, saves each image that the guest changed. One failure does not stop the others. */
  save(): SaveResult {
    const result: SaveResult = { lines: [], failures: [] };
    for (const { path, image, digest } of this.images) {
      if (!image.modified) continue;
      if (!this.options.write) {
        result.lines.push(`The guest wrote to ${path}, which stays as it was; --write saves it.`);
        continue;
      }
      try {
        writeFileAtomically(path, image.bytes, () => existsSync(path) && digestOfFile(path) === digest);
        result.lines.push(`Saved ${path}.`);
      } catch (error) {
        const kept = keepSpareCopy("The guest's copy", path, image.bytes);
        result.lines.push(`${path} was not saved. ${kept}`);
        result.failures.push(`${(error as Error).message}. ${kept}`);
      }
    }
    return result;
  }

  private openFolder(path: string, source: Uint8Array = shareFolder(path)): DisketteMedium {
    const medium = new DisketteMedium(new Uint8Array(source));
    this.known.push({ path, medium, source });
    return medium;
  }

  private openDiskette(path: string, replaced?: DisketteMedium): DisketteMedium {
    if (!enclosingFile(path)) requireNamedFile(this.system, path);
    const file = readThrough(path);
    if (this.options.write) requireRawImage(path, file);
    const medium = this.open(path, file, () => new DisketteMedium(new Uint8Array(readRawImage(path, file))), replaced);
    this.known.push({ path, medium, source: file });
    return medium;
  }

  private openDisk(path: string): FixedDisk {
    requireNamedFile(this.system, path);
    const file = readFile(path, MAX_DISK_BYTES);
    return this.open(path, file, () => new FixedDisk(file));
  }

  private open<T extends Image>(path: string, bytes: Uint8Array, load: () => T, replaced?: Image): T {
    try {
      const digest = this.options.write ? createHash('sha256').update(bytes).digest('hex') : undefined;
      const image = load();
      const others = this.images.filter((other) => other.image !== replaced);
      if (this.options.write) checkSaveable(path, others);
      this.images = [...others, { path, image, digest }];
      return image;
    } catch (error) {
      const isWrongImage = error instanceof DisketteSizeError || error instanceof DiskImageError;
      throw isWrongImage ? new UsageError(`cannot use ${path}: ${error.message}`) : error;
    }
  }
}

function checkSaveable(path: string, others: readonly OpenImage[]): void {
  requireWritable(path);
  if (others.some((other) => identityOf(other.path) === identityOf(path))) {
    throw new UsageError(`${path} is in two drives, so --write would lose the changes of one`);
  }
}

function digestOfFile(path: string): string {
  const hash = createHash('sha256');
  const descriptor = openSync(path, 'r');
  try {
    for (;;) {
      const chunk = readOpenFile(descriptor, DIGEST_CHUNK_BYTES);
      if (chunk.length === 0) return hash.digest('hex');
      hash.update(chunk);
    }
  } finally {
    closeSync(descriptor);
  }
}
