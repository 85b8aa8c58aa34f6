// From the command line to the files that are served, and the slots that they fill.

import { dirname, relative, resolve, sep } from 'node:path';
import { findCardFiles, ModelError } from '@mca-kit/adapter-kit/node';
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
import { note } from '../terminal.ts';
import { type Collected, GivenFiles } from './given-files.ts';

type Kinds = Map<string, ServedKind>;
type NameOf = (path: string) => string;

export async function collectFiles(
  paths: readonly string[],
  encoding?: Encoding,
  isFromCommandLine: boolean = true,
): Promise<GivenFiles> {
  const collected = paths.some(systemFileAt)
    ? fromSystem(await loadCommandSystem(paths, { encoding }), encoding)
    : fromList(paths, encoding);
  return new GivenFiles({ ...collected, isFromCommandLine });
}

function fromList(paths: readonly string[], encoding?: Encoding): Collected {
  const isFolder = paths.length > 0 && statOf(paths[0])?.isDirectory() === true;
  const root = paths.length === 0 ? undefined : resolve(isFolder ? paths[0] : dirname(paths[0]));
  const card = isFolder && paths.length === 1 ? modelIn(resolve(paths[0])) : modelBeside(paths[0]);
  const kinds: Kinds = new Map();
  const diskettes: string[] = [];
  const inputsAt = (path: string): AdfInput[] => {
    if (path === STDIN) throw new UsageError('standard input cannot be edited; give a file');
    // A folder with no ADF is one in which a card is about to be started.
    if (isFolder && paths.length === 1) return [...findAdfs([path])];
    const stats = statOf(path);
    if (!stats?.isFile()) return findSome(path);
    const bytes = readFileStart(path, MAX_ZIP_BYTES + 1);
    const format = containerFormat(bytes);
    if (format === 'ZIP' ? !fitsDrive(bytes) : !format && !isImage(path, stats.size)) return findSome(path);
    // What the page could not use is refused here, with its cause.
    if (format !== 'ZIP' && bytes.length <= MAX_IMAGE_BYTES) about(`cannot use ${path}`, () => toRawImage(bytes));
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

  const describe: Collected['describe'] = (nameOf) => {
    const slots = seated
      .slice(0, machine.slots.length)
      .map((source, index) => [index + 1, { adf: adfName(source, nameOf) }]);
    const board = planarSource && { adf: adfName(planarSource, nameOf) };
    return {
      system: { board, slots: Object.fromEntries(slots), diskettes: diskettes.map(nameOf) },
      card: card && { adf: nameOf(card.adf), model: card.model.map(nameOf), pins: card.pinMap && nameOf(card.pinMap) },
      encoding,
    };
  };
  return { kinds, describe, root, cards: card ? [card] : [] };
}

/** Half a card stops `mca boot`. Here its ADFs open all the same. */
function modelIn(folder: string): ReturnType<typeof findCardFiles> {
  try {
    return findCardFiles(folder);
  } catch (error) {
    if (!(error instanceof ModelError)) throw error;
    note(error.message);
    return undefined;
  }
}

/** The model in the folder of an ADF that is its only one. */
function modelBeside(adf: string | undefined): ReturnType<typeof findCardFiles> {
  if (adf === undefined) return undefined;
  const card = attempted(() => findCardFiles(dirname(resolve(adf))));
  return card?.adf === resolve(adf) ? card : undefined;
}

/** A ZIP of several diskettes gives only its ADFs. */
function fitsDrive(zip: Uint8Array): boolean {
  return attempted(() => toRawImage(zip).bytes.length <= MAX_IMAGE_BYTES) ?? false;
}

/** The page reads the system.json itself. What it may later say reaches no further ADF or image. */
function fromSystem(system: LoadedSystem, encoding?: Encoding): Collected {
  const { path = '', content = {}, cards, diskettes, planarSource, boardSource, notes } = system;
  const kinds: Kinds = new Map();
  for (const image of [...diskettes, ...cards.flatMap(({ image }) => image ?? [])]) kinds.set(resolve(image), 'image');
  const rivals = notes.flatMap(({ sources = [] }) => sources);
  for (const source of [...cards.map((card) => card.source), planarSource, boardSource, ...rivals])
    addAdf(kinds, source);
  // It comes last, when the files that it names are open.
  kinds.set(resolve(path), 'system');

  const describe: Collected['describe'] = (nameOf) => {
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
    const modelPaths: PathNames = cards.flatMap(({ slot, model, pinMap }) => {
      const entry = content.slots?.[slot] ?? {};
      const written = [entry.model ?? [], entry.pins ?? []].flat();
      return model.concat(pinMap ?? []).map((file, index) => [written[index], nameOf(resolve(file))] as const);
    });
    return { paths: [...adfPaths, ...planarPaths, ...imagePaths, ...plainPaths, ...modelPaths], encoding };
  };
  const cardPaths = cards.map(({ source, model, pinMap }) => ({
    adf: source && !source.image ? resolve(source.path) : undefined,
    model: model.map((file) => resolve(file)),
    pinMap: pinMap && resolve(pinMap),
  }));
  return { kinds, describe, root: resolve(dirname(path)), cards: cardPaths, description: content.description };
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
