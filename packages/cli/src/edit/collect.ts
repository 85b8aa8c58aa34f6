// From the command line to the files that are served, and the slots that they fill.
import { dirname, relative, resolve, sep } from 'node:path';
import { containerFormat, MAX_IMAGE_BYTES, MAX_ZIP_BYTES, toRawImage } from '@mca-kit/diskette';
import { isImage, type PathNames, type ServedKind } from '@mca-kit/editor';
import { SLOT_COUNT } from '@mca-kit/pos-sim';
import { type AdfSource, isAdapterFile } from '@mca-kit/system';
import { findAdfs, findSome, loadInput, STDIN } from '../adf-input/index.ts';
import { about, statOf } from '../disk/image.ts';
import { UsageError } from '../exit.ts';
import { readFileStart } from '../files.ts';
import { type LoadedSystem, loadSystem } from '../system/index.ts';
import { systemFileAt } from '../system/load.ts';
import { GivenFiles } from './given-files.ts';

type Kinds = Map<string, ServedKind>;
type AdfPlace = Omit<AdfSource, 'parsed'>;
type NameOf = (path: string) => string;

export async function collectFiles(paths: readonly string[]): Promise<GivenFiles> {
  return paths.some(systemFileAt) ? fromSystem(await loadSystem(paths)) : fromList(paths);
}

function fromList(paths: readonly string[]): GivenFiles {
  const kinds: Kinds = new Map();
  const diskettes: string[] = [];
  const inputs = paths.flatMap((path) => {
    if (path === STDIN) throw new UsageError('standard input cannot be edited; give a file');
    if (!isImageFile(path)) return findSome(path);
    const bytes = readFileStart(path, MAX_ZIP_BYTES + 1);
    const format = containerFormat(bytes);
    if (format === 'ZIP' && !fitsDrive(bytes)) return findSome(path);
    // What the page could not use is refused here, with its cause.
    if (bytes.length <= MAX_IMAGE_BYTES) about(`cannot use ${path}`, () => toRawImage(bytes));
    diskettes.push(resolve(path));
    kinds.set(resolve(path), 'image');
    return format ? [...findAdfs([path])] : [];
  });
  for (const input of inputs) {
    // An empty file is a card that is about to be written.
    if (input.bytes.length > 0) loadInput(input);
    addAdf(kinds, input);
  }

  return new GivenFiles(kinds, (nameOf) => {
    const cards = inputs.filter(isAdapterFile).slice(0, SLOT_COUNT);
    const slots = cards.map((input, index) => [index + 1, { adf: adfName(input, nameOf) }]);
    return { system: { slots: Object.fromEntries(slots), diskettes: diskettes.map(nameOf) } };
  });
}

function isImageFile(path: string): boolean {
  const stats = statOf(path);
  if (!stats?.isFile()) return false;
  return isImage(path, stats.size) || containerFormat(readFileStart(path, MAX_ZIP_BYTES + 1)) !== undefined;
}

/** A ZIP of several diskettes gives only its ADFs. */
function fitsDrive(zip: Uint8Array): boolean {
  try {
    return toRawImage(zip).bytes.length <= MAX_IMAGE_BYTES;
  } catch {
    return false;
  }
}

/** The page reads the system.json itself. What it may later say reaches no further file. */
function fromSystem({ path = '', content = {}, cards, diskettes }: LoadedSystem): GivenFiles {
  const kinds: Kinds = new Map();
  for (const image of [...diskettes, ...cards.flatMap(({ image }) => image ?? [])]) kinds.set(resolve(image), 'image');
  for (const { source } of cards) if (source) addAdf(kinds, source);
  // It comes last, when the files that it names are open.
  kinds.set(resolve(path), 'system');

  return new GivenFiles(kinds, (nameOf) => {
    const pathTo = (file: string): string => relative(dirname(path), file).replaceAll(sep, '/');
    const adfPaths = cards.flatMap(({ slot, source }): PathNames => {
      if (!source) return [];
      const { adf, id = '' } = content.slots?.[slot] ?? {};
      return (adf ? [adf] : [pathTo(source.path), id]).map((written) => [written, adfName(source, nameOf)]);
    });
    const imagePaths: PathNames = [
      ...cards.map(({ slot, image }) => [content.slots?.[slot].image, image]),
      ...diskettes.map((image, drive) => [content.diskettes?.[drive], image]),
    ].flatMap(([written, image]) => (written && image ? [[written, nameOf(resolve(image))]] : []));
    const plainPaths: PathNames = [...kinds.keys()].map((file) => [pathTo(file), nameOf(file)]);
    return { paths: [...adfPaths, ...imagePaths, ...plainPaths] };
  });
}

function addAdf(kinds: Kinds, { path, name, image }: AdfPlace): void {
  if (name === undefined) throw new UsageError(`cannot edit ${path}: it is not a regular file`);
  kinds.set(resolve(image ?? path), image ? 'adf-image' : 'adf');
}

function adfName({ path, image }: AdfPlace, nameOf: NameOf): string {
  return image ? nameOf(resolve(image)) + path.slice(image.length) : nameOf(resolve(path));
}
