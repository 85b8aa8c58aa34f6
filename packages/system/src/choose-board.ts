// Which planar file is the board, if any is.

import { adfFileName, classifyFileName } from '@mca-kit/adf-parser';
import { isIsaMachineName } from '@mca-kit/machines';
import { DEFAULT_MACHINE, MACHINES, type ModelName, tidyName } from '@mca-kit/pos-sim';
import { joined } from '@mca-kit/sim';
import { distinct, isPlanarFile } from './library.ts';
import { type BoardHints, boardFromPlanar, boardNote, type ChosenBoard, modelWithId } from './planar.ts';
import { parseId } from './system-file.ts';
import {
  type AdfSource,
  type AnyMachineName,
  type FileAccess,
  type ListOptions,
  LoadError,
  type LoadNote,
} from './types.ts';

const ID = /^(0x|0)?[\da-f]{4}h?$/i;
const NAMES_LISTED = 3;

/** What the system itself says of its board. */
export interface PlanarOffer {
  readonly offered: readonly AdfSource[];
  /** They were named on the command line, so --machine does not set them aside. */
  readonly isNamed?: boolean;
  /** They were only found in a folder or image, so if there are several, none is taken. */
  readonly mayPassOver?: boolean;
  /** Picks one of those offered, or else one of the library's. */
  readonly id?: number;
  library(): readonly AdfSource[];
}

export function chooseBoard(
  offer: PlanarOffer,
  files: FileAccess,
  options: ListOptions,
  { machine, ...given }: Omit<BoardHints, 'machine'> & { readonly machine?: AnyMachineName },
): ChosenBoard {
  if (machine && isIsaMachineName(machine)) {
    if (!options.planar && !offer.isNamed)
      return { machine: MACHINES[DEFAULT_MACHINE], isaMachine: machine, notes: [] };
    throw new LoadError(`a planar file describes a Micro Channel board, and the ${machine} is none`);
  }
  const hints = { ...given, machine };
  const found = distinct(candidates(offer, files, options, options.machine && machine));
  if (found.length === 1) return boardFromPlanar(found[0], files, hints);
  if (found.length === 0 || (offer.mayPassOver && !options.planar)) {
    return { machine: MACHINES[hints.machine ?? DEFAULT_MACHINE], notes: [] };
  }
  const listed = found.map(({ path, parsed }) => `\n  ${path}  ${tidyName(parsed.model.name)}`);
  const how = 'choose one by its ID or path with --planar, or with "id" or "adf" under "board" in a system.json';
  throw new LoadError(`there are ${found.length} planar files; ${how}${listed.join('')}`);
}

/** The planar files that a path stands for. A file that is named itself may have any name. */
export function planarsAt(path: string, files: FileAccess): readonly AdfSource[] {
  const found = files.adfsAt(path);
  const planars = found.length > 1 ? found.filter(isPlanarFile) : found;
  if (planars.length > 0) return planars;
  throw new LoadError(found.length > 0 ? `${path} holds no planar file, Pxxxx.ADF` : `${path} is not open`);
}

function candidates(
  offer: PlanarOffer,
  files: FileAccess,
  { planar, modelledOnly }: ListOptions,
  machine: ModelName | undefined,
): readonly AdfSource[] {
  if (planar !== undefined) return ID.test(planar) ? withId(parseId(planar), offer) : planarsAt(planar, files);
  const offered = offer.id === undefined ? offer.offered : withId(offer.id, offer);
  if (offer.isNamed) return offered;
  if (machine) return offered.filter((source) => idOf(source) === MACHINES[machine].planarId);
  return modelledOnly ? offered.filter((source) => modelWithId(idOf(source))) : offered;
}

function withId(id: number, { offered, library }: PlanarOffer): AdfSource[] {
  const pool = offered.length > 0 ? offered : library().filter(isPlanarFile);
  const found = pool.filter((source) => idOf(source) === id);
  if (found.length > 0) return found;
  throw new LoadError(`${adfFileName(id, 'P')} was not found${pool.length > 0 ? `, only ${listOf(pool)}` : ''}`);
}

function idOf(source: AdfSource): number {
  return classifyFileName(source.name ?? '')?.id ?? source.parsed.model.id;
}

function listOf(sources: readonly AdfSource[]): string {
  const more = sources.length > NAMES_LISTED ? [`${sources.length - NAMES_LISTED} more`] : [];
  return joined([...sources.slice(0, NAMES_LISTED).map(({ path }) => path), ...more]);
}

export function unusedPlanarNotes(sources: readonly AdfSource[], { machine }: ChosenBoard): LoadNote[] {
  const planars = sources.filter(isPlanarFile);
  if (planars.length === 0) return [];
  const passed = `${listOf(planars)} ${planars.length > 1 ? 'were' : 'was'} passed over`;
  return [
    boardNote(
      `The board is the ${machine.name}'s, and ${passed}. mca config --planar takes a planar file as the board.`,
    ),
  ];
}
