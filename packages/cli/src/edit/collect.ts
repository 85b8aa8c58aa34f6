// From the command line to the files that are served, and the slots that they fill.

import { dirname, relative, resolve, sep } from 'node:path';
import type { Encoding } from '@mca-kit/adf-parser';
import { containerFormat, MAX_IMAGE_BYTES, MAX_ZIP_BYTES, toRawImage } from '@mca-kit/diskette';
import { isImage, type PathNames, type ServedKind } from '@mca-kit/editor';
import { attempted } from '@mca-kit/sim';
import { type AdfGroup, type AdfSource, arrange } from '@mca-kit/system';
import { type AdfInput, findAdfs, findSome, loadInput, STDIN } from '../adf-input/index.ts';
import { about, statOf } from '../disk/image.ts';
import { UsageError } from '../exit.ts';
import { readFileStart } from '../files.ts';
import { DISK, sourceOf } from '../system/disk-access.ts';
import { type LoadedSystem, loadCommandSystem } from '../system/index.ts';
import { systemFileAt } from '../system/load.ts';
import { GivenFiles } from './given-files.ts';

type Kinds = Map<string, ServedKind>;
type NameOf = (path: string) => string;

export async function collectFiles(paths: readonly string[], encoding?: Encoding): Promise<GivenFiles> {
  return paths.some(systemFileAt)
    ? fromSystem(await loadCommandSystem(paths, { encoding }), encoding)
    : fromList(paths, encoding);
}

function fromList(paths: readonly string[], encoding?: Encoding): GivenFiles {
  const kinds: Kinds = new Map();
  const diskettes: string[] = [];
  const inputsAt = (path: string): AdfInput[] => {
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
  };
  const groups = paths.map((path): AdfGroup => {
    const inputs = inputsAt(path);
    // An empty file is a card that is about to be written.
    for (const input of inputs) if (input.bytes.length > 0) loadInput(input, encoding);
    return [path, inputs.map((input) => sourceOf(input, encoding))];
  });
  // The page shows what is wrong with a planar file, and lets the user choose among several.
  const { machine, planarSource, boardSource, seated } = arrange(groups, DISK, { onFault() {} });
  for (const source of [...groups.flatMap(([, sources]) => sources), boardSource]) addAdf(kinds, source);

  return new GivenFiles(kinds, (nameOf) => {
    const slots = seated
      .slice(0, machine.slots.length)
      .map((card, index) => [index + 1, { adf: adfName(card, nameOf) }]);
    const board = planarSource && { adf: adfName(planarSource, nameOf) };
    return { system: { board, slots: Object.fromEntries(slots), diskettes: diskettes.map(nameOf) }, encoding };
  });
}

function isImageFile(path: string): boolean {
  const stats = statOf(path);
  if (!stats?.isFile()) return false;
  return isImage(path, stats.size) || containerFormat(readFileStart(path, MAX_ZIP_BYTES + 1)) !== undefined;
}

/** A ZIP of several diskettes gives only its ADFs. */
function fitsDrive(zip: Uint8Array): boolean {
  return attempted(() => toRawImage(zip).bytes.length <= MAX_IMAGE_BYTES) ?? false;
}

/** The page reads the system.json itself. What it may later say reaches no further file. */
function fromSystem(system: LoadedSystem, encoding?: Encoding): GivenFiles {
  const { path = '', content = {}, cards, diskettes, planarSource, boardSource, notes } = system;
  const kinds: Kinds = new Map();
  for (const image of [...diskettes, ...cards.flatMap(({ image }) => image ?? [])]) kinds.set(resolve(image), 'image');
  const rivals = notes.flatMap(({ sources = [] }) => sources);
  for (const source of [...cards.map((card) => card.source), planarSource, boardSource, ...rivals])
    addAdf(kinds, source);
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
    const planarPaths: PathNames = planarSource
      ? [[content.board?.adf ?? pathTo(planarSource.path), adfName(planarSource, nameOf)]]
      : [];
    return { paths: [...adfPaths, ...planarPaths, ...imagePaths, ...plainPaths], encoding };
  });
}

function addAdf(kinds: Kinds, source: AdfSource | undefined): void {
  if (!source) return;
  const { path, name, image } = source;
  if (name === undefined) throw new UsageError(`cannot edit ${path}: it is not a regular file`);
  kinds.set(resolve(image ?? path), image ? 'adf-image' : 'adf');
}

function adfName({ path, image }: AdfSource, nameOf: NameOf): string {
  return image ? nameOf(resolve(image)) + path.slice(image.length) : nameOf(resolve(path));
}
