// ADFs, folders and images as they are given on a command line: which is the board, and which cards fill the slots.

import { machineName } from '@mca-kit/pos-sim';
import { counted } from '@mca-kit/sim';
import { chooseBoard, unusedPlanarNotes } from './choose-board.ts';
import { cardFromAdf, isAdapterFile, isPlanarFile } from './library.ts';
import { boardNote, type ChosenBoard, noteUnknownSymbols } from './planar.ts';
import { type AdfSource, type FileAccess, type ListOptions, LoadError, type LoadedSystem } from './types.ts';

/** A path, and the ADFs that it stands for. */
export type AdfGroup = readonly [path: string, sources: readonly AdfSource[]];

export function resolveAdfList(paths: readonly string[], files: FileAccess, options: ListOptions): LoadedSystem {
  const groups = paths.map((path): AdfGroup => [path, files.adfsAt(path)]);
  const { seated, ...board } = arrange(groups, files, options);
  const { machine, boardSource } = board;
  const slots = machine.slots.length;
  if (seated.length > slots) {
    throw new LoadError(
      `there is no slot ${slots + 1} for ${seated[slots].path}: ${seated.length} ADFs were given, and the ${machineName(machine)} has slots 1 to ${slots}`,
    );
  }
  const stray = groups
    .flatMap(named)
    .find((source) => !isAdapterFile(source) && !isPlanarFile(source) && source !== boardSource);
  if (stray) throw new LoadError(`${stray.path} is a board file, with no claims; give its planar file, Pxxxx.ADF, too`);
  const cards = seated.map((source, index) => ({ ...cardFromAdf(source), slot: index + 1, model: [], options: {} }));
  const notes = [
    ...board.notes,
    ...noteUnknownSymbols(
      machine,
      cards.map(({ adf }) => adf),
    ),
  ];
  return { ...board, cards, notes, diskettes: [], adfPaths: options.adfPath ?? [] };
}

/** The file itself, unless the path is a folder or an image. */
function named([path, sources]: AdfGroup): readonly AdfSource[] {
  return sources.filter((source) => source.path.toUpperCase() === path.toUpperCase());
}

/** A planar file that is named wins over one that is found in a folder or image. */
export function boardAmong(groups: readonly AdfGroup[], files: FileAccess, options: ListOptions): ChosenBoard {
  const { machine, adfPath = [], onFault } = options;
  const given = groups.flatMap(named);
  const library = (): AdfSource[] => adfPath.flatMap((place) => [...files.search(place)]);
  const isNamed = given.some(isPlanarFile);
  const offered = (isNamed ? given : groups.flatMap(([, sources]) => sources)).filter(isPlanarFile);
  const board = chooseBoard({ offered, isNamed, mayPassOver: !isNamed, library }, files, options, {
    machine,
    given,
    onFault,
  });
  return board.planarSource || machine
    ? board
    : { ...board, notes: unusedPlanarNotes([...offered, ...library()], board) };
}

/** The board, and the cards that go into its slots. There may be too many. */
export function arrange(
  groups: readonly AdfGroup[],
  files: FileAccess,
  options: ListOptions,
): ChosenBoard & { readonly seated: readonly AdfSource[] } {
  const board = boardAmong(groups, files, options);
  // A Reference Diskette describes every card that IBM sold, not those in the machine.
  const adapters = groups.flatMap(([, sources]) => sources).filter(isAdapterFile);
  const [home, beside = []] = groups.find(([, sources]) => sources.some((each) => each === board.planarSource)) ?? [];
  const others = adapters.filter((source) => !beside.includes(source));
  const isCatalogue = adapters.length > board.machine.slots.length || (board.planarSource?.image && others.length > 0);
  if (!isCatalogue || others.length === adapters.length) return { ...board, seated: adapters };
  const unseated = counted(adapters.length - others.length, 'card');
  const note = boardNote(
    `${home} gives only the board. It also describes ${unseated}: to put one in a slot, name its file.`,
  );
  return { ...board, notes: [...board.notes, note], seated: others };
}
