import { DiskImageError, FixedDisk, MAX_DISK_BYTES } from '@mca-kit/adapter-kit';
import { DisketteMedium, DisketteSizeError } from '@mca-kit/chips';
import { MAX_IMAGE_BYTES } from '@mca-kit/diskette';
import type { CmosImage } from '@mca-kit/pos-sim';
import type { Machine } from '@mca-kit/ps2';
import { UsageError } from '../exit.ts';
import { readFile, writeFileAtomically } from '../files.ts';
import { type LoadedSystem, loadCmos, requireNamedFile, saveCmos } from '../system/index.ts';
import type { BootOptions } from './options.ts';
import { identityOf, requireWritable } from './paths.ts';
import { shareFolder } from './share.ts';

const DRIVE_COUNT: number = 2;

/** The bytes below this are the clock's, and change in every run. */
const FIRST_CMOS_RAM_BYTE: number = 0x0e;

interface Image {
  readonly bytes: Uint8Array;
  readonly modified: boolean;
}

/** What outlives a run: the disk images and the CMOS. The guest works on copies in memory. */
export class Media {
  /** Drive A, then drive B. */
  readonly diskettes: (DisketteMedium | undefined)[];
  /** By slot. */
  readonly disks: Record<number, FixedDisk> = {};
  readonly cmos: CmosImage;
  /** Every file that the run reads. */
  readonly inputs: readonly string[];

  private readonly images: { readonly path: string; readonly image: Image }[] = [];
  private readonly cmosPath: string | undefined;

  /** A flag takes the place of what the system has in the same drive. */
  constructor(
    private readonly system: LoadedSystem,
    private readonly options: BootOptions,
  ) {
    const { diskette: given = [], share, rom = [] } = options;
    const freeDrives = share === undefined ? DRIVE_COUNT : DRIVE_COUNT - 1;
    if (given.length > freeDrives) {
      throw new UsageError('the machine has two drives: give --diskette twice, or once with --share');
    }
    const paths = [...given, ...system.diskettes.slice(given.length)].slice(0, freeDrives);
    this.diskettes = paths.map((path) => this.open(path, DisketteMedium, MAX_IMAGE_BYTES));
    if (share !== undefined) this.diskettes[1] = new DisketteMedium(shareFolder(share));
    for (const { slot, image } of system.cards) {
      if (image !== undefined) this.disks[slot] = this.open(image, FixedDisk, MAX_DISK_BYTES);
    }

    this.cmosPath = options.cmos ?? system.cmosPath;
    this.cmos = loadCmos(this.cmosPath);
    if (this.cmosPath !== undefined) requireWritable(this.cmosPath);

    const cardFiles = system.cards.flatMap(({ file, model, pinMap, image }) => [file, ...model, pinMap, image]);
    this.inputs = [system.path, ...cardFiles, ...paths, this.cmosPath, ...rom].flatMap((path) => path ?? []);
  }

  /** Saves the CMOS and, under --write, each image that the guest changed. Returns a line about each such image. */
  save(machine: Machine): string[] {
    const lines = this.images.flatMap(({ path, image }) => {
      if (!image.modified) return [];
      if (!this.options.write) return [`The guest wrote to ${path}, which stays as it was; --write saves it.`];
      writeFileAtomically(path, image.bytes);
      return [`Saved ${path}.`];
    });
    const { cmos } = machine;
    if (this.cmosPath !== undefined && !ramOf(cmos).equals(ramOf(this.cmos))) saveCmos(this.cmosPath, cmos);
    return lines;
  }

  private open<T extends Image>(path: string, kind: new (bytes: Uint8Array) => T, maxBytes: number): T {
    requireNamedFile(this.system, path);
    try {
      const image = new kind(readFile(path, maxBytes));
      if (this.options.write) this.checkSaveable(path);
      this.images.push({ path, image });
      return image;
    } catch (error) {
      const isWrongImage = error instanceof DisketteSizeError || error instanceof DiskImageError;
      throw isWrongImage ? new UsageError(`cannot use ${path}: ${error.message}`) : error;
    }
  }

  private checkSaveable(path: string): void {
    requireWritable(path);
    if (this.images.some((other) => identityOf(other.path) === identityOf(path))) {
      throw new UsageError(`${path} is in two drives, so --write would lose the changes of one`);
    }
  }
}

function ramOf({ rtc, extension }: CmosImage): Buffer {
  return Buffer.concat([rtc.subarray(FIRST_CMOS_RAM_BYTE), extension]);
}
