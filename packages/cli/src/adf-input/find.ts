// Finds the ADFs that a path stands for: a file, a folder, a diskette image or a ZIP, a file inside one, or `-`.

import { type Dirent, readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { isProgramFile } from '@mca-kit/adf-parser';
import {
  type Contents,
  containerFormat,
  DisketteError,
  hasImageName,
  MAX_IMAGE_BYTES,
  MAX_ZIP_BYTES,
  otherContainer,
  readContainer,
  SIGNATURE_BYTES,
} from '@mca-kit/diskette';
import { attempted, groupBy } from '@mca-kit/sim';
import { enclosingFile, notePassedOver, openContainer, readThrough, statOf } from '../disk/image.ts';
import { UsageError } from '../exit.ts';
import { fileError, readFileStart, readOpenFile } from '../files.ts';

export const STDIN = '-';

const ADF_NAME = /\.adf$/i;
const ZIP_NAME = /\.(zip|imz|exe)$/i;
/** `@5085.AD_`, `@5085.ADF.txt` or `@5085`. */
const NEARLY_ADF_NAME = /(^|[\\/])[@_][0-9a-f]{4}(\.ad_|\.adf\.[^\\/]+)?$/i;

export interface AdfInput {
  /** As shown to the user. A file in an image is `disk.img/@5085.ADF`. */
  readonly path: string;
  /** Without the folder; absent for unnamed standard input. */
  readonly name?: string;
  readonly origin: 'file' | 'image' | 'stdin';
  /** The path of the image or ZIP that holds it. */
  readonly image?: string;
  /** The path of its diskette, if that is one of several things in a ZIP. */
  readonly diskette?: string;
  /** The names of the files beside it, where they can be known. */
  readonly siblings?: readonly string[];
  readonly bytes: Uint8Array;
}

export interface FindOptions {
  readonly stdinFilename?: string;
  /** Takes each path that cannot be read, and lets the search go on. Without it the error is thrown. */
  readonly onError?: (error: UsageError) => void;
  /** Told of each machine-code .ADF that is passed over. */
  readonly onProgram?: (path: string) => void;
  /** Told of what else may hold ADFs and is not read. By default it is noted on stderr. */
  readonly onPassedOver?: (path: string, cause: string) => void;
}

/** Reads each file only when it is asked for, so that a large collection is never in memory at once. */
export function* findAdfs(paths: readonly string[], options: FindOptions = {}): Generator<AdfInput> {
  const finder = new Finder(options);
  for (const path of paths) yield* finder.guarded(finder.named(path));
}

class Finder {
  private readonly listings: Map<string, readonly string[] | undefined> = new Map();

  constructor(private readonly options: FindOptions) {}

  *guarded(inputs: Iterable<AdfInput>): Generator<AdfInput> {
    try {
      yield* inputs;
    } catch (error) {
      if (!(error instanceof UsageError && this.options.onError)) throw error;
      this.options.onError(error);
    }
  }

  *named(path: string): Generator<AdfInput> {
    if (path === STDIN) return yield* this.stdin();
    const stats = statOf(path);
    if (stats?.isDirectory()) return yield* this.folder(path);
    const image = stats ? undefined : enclosingFile(path);
    if (image) return yield* this.fileInImage(image, path);

    const bytes = readFileStart(path, MAX_ZIP_BYTES + 1);
    if (isContainer(path, bytes)) return yield* this.image(path, openContainer(path, bytes));
    // A file that the user names is passed over only for its name.
    if (this.isProgram(path, new Uint8Array())) return;
    // A pipe such as /dev/stdin has no name of its own.
    if (!stats?.isFile()) return yield { path, origin: 'stdin', bytes };
    yield { path, name: basename(path), origin: 'file', siblings: this.listing(dirname(path)), bytes };
  }

  private *stdin(): Generator<AdfInput> {
    const { stdinFilename } = this.options;
    const path = stdinFilename ?? '<stdin>';
    const bytes = readStdin();
    if (containerFormat(bytes)) return yield* this.image(path, openContainer(path, bytes));
    const siblings = stdinFilename && statOf(stdinFilename) ? this.listing(dirname(stdinFilename)) : undefined;
    yield { path, name: stdinFilename && basename(stdinFilename), origin: 'stdin', siblings, bytes };
  }

  private *folder(folder: string): Generator<AdfInput> {
    const entries = readFolder(folder);
    const siblings = entries.map(({ name }) => name);
    for (const entry of entries) {
      if (entry.name.startsWith('.') || entry.name === 'node_modules') continue;
      const path = join(folder, entry.name);
      // Links to folders are not followed, so that a loop of them cannot trap the search.
      if (entry.isDirectory()) yield* this.guarded(this.folder(path));
      else if (entry.isFile() || statOf(path)?.isFile()) yield* this.guarded(this.fileInFolder(path, siblings));
      else if (statOf(path)?.isDirectory()) this.passOver(path, 'it is a link to a folder');
    }
  }

  private *fileInFolder(path: string, siblings: readonly string[]): Generator<AdfInput> {
    if (!ADF_NAME.test(path)) return yield* this.containerInFolder(path);
    const bytes = readFileStart(path, MAX_ZIP_BYTES + 1);
    if (!this.isProgram(path, bytes)) yield { path, name: basename(path), origin: 'file', siblings, bytes };
  }

  /** Only a raw image's damage is an error. The rest of a folder is none of the search's business. */
  private *containerInFolder(path: string): Generator<AdfInput> {
    const isOpened = hasImageName(path) || ZIP_NAME.test(path);
    const signature = (): Uint8Array => attempted(() => readFileStart(path, SIGNATURE_BYTES)) ?? new Uint8Array();
    const start = isOpened ? readFileStart(path, MAX_ZIP_BYTES + 1) : signature();
    const format = containerFormat(start);
    if (!format) {
      const cause = whyPassedOver(path, start) ?? (hasImageName(path) && 'it is not a FAT12 diskette image');
      return cause ? this.passOver(path, cause) : undefined;
    }
    // Office documents and KiCad's backups are ZIPs too.
    if (!isOpened && format === 'ZIP') return;
    if (!isOpened)
      return this.passOver(path, 'it is a diskette image under another extension; name it to have it read');
    if (format === 'raw' && start.length <= MAX_IMAGE_BYTES) return yield* this.image(path, openContainer(path, start));
    try {
      yield* this.image(path, readContainer(start), true);
    } catch (error) {
      if (!(error instanceof DisketteError)) throw error;
      this.passOver(path, error.message);
    }
  }

  private *image(image: string, { files, unread }: Contents, isSearched: boolean = false): Generator<AdfInput> {
    for (const { path: inner, cause } of unread) {
      const path = `${image}/${inner}`;
      if (isSearched || !this.options.onError || !ADF_NAME.test(inner)) this.passOver(path, cause);
      else this.options.onError(new UsageError(`cannot read ${path}: ${cause}`));
    }
    const paths = [...files, ...unread].map(({ path }) => path);
    const folders = new Map([...groupBy(paths, dirname)].map(([key, all]) => [key, all.map((one) => basename(one))]));
    for (const { path: inner, bytes, image: innerImage } of files) {
      const path = `${image}/${inner}`;
      if (!ADF_NAME.test(inner)) {
        const cause = otherContainer(bytes)?.kind !== 'program' && whyPassedOver(path, bytes);
        if (cause) this.passOver(path, cause);
      } else if (!this.isProgram(path, bytes)) {
        const [siblings, diskette] = [folders.get(dirname(inner)), innerImage && `${image}/${innerImage}`];
        yield { path, name: basename(inner), origin: 'image', image, diskette, siblings, bytes };
      }
    }
  }

  /** The path may name an ADF, or a folder or a diskette within a ZIP. */
  private *fileInImage(image: string, path: string): Generator<AdfInput> {
    const wanted = join(path, '/').toUpperCase();
    const inside = new Finder({ onPassedOver: () => {} }).image(image, openContainer(image));
    const found = [...inside].filter((input) => join(input.path, '/').toUpperCase().startsWith(wanted));
    if (found.length > 0) return yield* found;

    const bytes = readThrough(path);
    if (isContainer(path, bytes)) {
      for (const input of this.image(path, openContainer(path, bytes))) yield { ...input, image };
    } else if (!this.isProgram(path, bytes)) {
      yield { path, name: basename(path), origin: 'image', image, bytes };
    }
  }

  private passOver(path: string, cause: string): void {
    (this.options.onPassedOver ?? notePassedOver)(path, cause);
  }

  private isProgram(path: string, bytes: Uint8Array): boolean {
    const isProgram = isProgramFile(basename(path), bytes);
    if (isProgram) this.options.onProgram?.(path);
    return isProgram;
  }

  private listing(folder: string): readonly string[] | undefined {
    const read = (): string[] => readdirSync(folder);
    if (!this.listings.has(folder)) this.listings.set(folder, attempted(read));
    return this.listings.get(folder);
  }
}

/** Nothing for a file that has nothing to do with ADFs, such as a README. */
function whyPassedOver(path: string, start: Uint8Array): string | undefined {
  const other = otherContainer(start);
  if (other && (other.kind !== 'program' || /\.exe$/i.test(path))) return other.cause;
  if (/\.tg0$/i.test(path)) return "it is a TG0 diskette image; write it to a diskette with IBM's LDF";
  return NEARLY_ADF_NAME.test(path) ? 'its name does not end in .ADF' : undefined;
}

function isContainer(path: string, bytes: Uint8Array): boolean {
  return hasImageName(path) || containerFormat(bytes) !== undefined;
}

function readStdin(): Uint8Array {
  try {
    return readOpenFile(0, MAX_ZIP_BYTES + 1);
  } catch (error) {
    throw fileError('read', 'standard input', error);
  }
}

function readFolder(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  } catch (error) {
    throw fileError('read', folder, error);
  }
}
