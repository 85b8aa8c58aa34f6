// From a planar file, and the board file beside it, to a machine. Whatever has to be assumed is said in a note.

import {
  type Adf,
  adfFileName,
  allSettings,
  check,
  classifyFileName,
  type Diagnostic,
  type Expression,
  formatId,
  leavesModelWhole,
} from '@mca-kit/adf-parser';
import type { IsaMachineName } from '@mca-kit/machines';
import {
  BOARD_SLOT,
  DEFAULT_MACHINE,
  MACHINES,
  type MachineDescription,
  type ModelName,
  SLOT_COUNT,
  type SlotType,
  sizeFault,
  tidyName,
} from '@mca-kit/pos-sim';
import { counted, joined } from '@mca-kit/sim';
import type { BoardEntry } from './system-file.ts';
import { type AdfSource, type FileAccess, LoadError, type LoadNote } from './types.ts';

const TOP_OF_16_MB = 0xffffff;
const MAX_MEMORY_MB = 16;

export interface ChosenBoard {
  readonly machine: MachineDescription;
  readonly isaMachine?: IsaMachineName;
  readonly planarSource?: AdfSource;
  readonly boardSource?: AdfSource;
  readonly notes: readonly LoadNote[];
}

/** What is known of a board beside its planar file. */
export interface BoardHints extends Pick<BoardEntry, 'slots' | 'symbols'> {
  readonly machine?: ModelName;
  /** Where a board file is looked for before the planar file's own folder. */
  readonly given?: readonly AdfSource[];
  /** Takes the error of a planar file that cannot be read whole. Without it, the error is thrown. */
  readonly onFault?: (message: string) => void;
}

export function boardNote(message: string): LoadNote {
  return { kind: 'board', slot: BOARD_SLOT, message };
}

/** The model that has this planar ID, if we have one. */
export function modelWithId(id: number | undefined, preferred?: ModelName): MachineDescription | undefined {
  const models = [MACHINES[preferred ?? DEFAULT_MACHINE], MACHINES[DEFAULT_MACHINE], ...Object.values(MACHINES)];
  return models.find(({ planarId }) => planarId === id);
}

export function boardFromPlanar(planarSource: AdfSource, files: FileAccess, hints: BoardHints): ChosenBoard {
  const { path: file, parsed } = planarSource;
  const adf = parsed.model;
  const findings = checkPlanar(planarSource);
  const messages = describeErrors(file, findings, hints.onFault);
  const boardSource = boardFileOf(planarSource, [...(hints.given ?? []), ...files.beside(planarSource)]);
  if (boardSource) messages.push(...checkBoardFile(boardSource));
  const facts = boardSource?.parsed.model.board;
  const count = facts?.slots ? Math.min(facts.slots, SLOT_COUNT) : undefined;

  const twin = modelWithId(adf.id, hints.machine);
  const model = !hints.slots && (count ?? twin?.slots.length) === twin?.slots.length ? twin : undefined;
  const addressBits = model?.addressBits ?? addressBitsOf(adf);
  const slots = model?.slots ?? hints.slots?.map(connectorOf) ?? assumedSlots(count, addressBits);
  if (!model && !hints.slots) messages.push(describeAssumedSlots(planarSource, boardSource, count, addressBits));
  if (hints.machine && MACHINES[hints.machine].planarId !== adf.id) {
    messages.push(`The machine ${hints.machine} is ignored: ${file} is the board.`);
  }

  // Case does not count in a symbol, so a later spelling must replace an earlier one.
  const symbols = [
    ...Object.entries(model?.symbols ?? {}),
    ...(facts?.symbols ?? []).map(({ name, value }) => [name, value] as const),
    ...Object.entries(hints.symbols ?? {}),
  ].map(([name, value]) => [name.toLowerCase(), value]);
  const machine: MachineDescription = {
    ...(model ?? {
      ...MACHINES[DEFAULT_MACHINE],
      memorySizesMb: Array.from({ length: MAX_MEMORY_MB }, (_, index) => index + 1),
    }),
    title: model
      ? `${model.title}, with ${file}`
      : `PS/2 with board ${formatId(adf.id)} (${file}: ${tidyName(adf.name)})`,
    planarId: adf.id,
    addressBits,
    slots,
    symbols: Object.fromEntries(symbols),
    planar: { file, adf, findings, isModelled: model !== undefined },
  };
  return { machine, planarSource, boardSource, notes: messages.map(boardNote) };
}

function checkPlanar({ path, name = '', parsed }: AdfSource): Diagnostic[] {
  if (parsed.model.board)
    throw new LoadError(`${path} is a board file, with no claims; name its planar file, Pxxxx.ADF`);
  if (classifyFileName(name)?.kind === 'adapter') throw new LoadError(`${path} describes a card, not a system board`);
  const tooLarge = sizeFault(parsed.model, path);
  if (tooLarge) throw new LoadError(tooLarge);
  return check(parsed, { fileName: adfFileName(parsed.model.id, 'P') });
}

/** A claim that could not be read would let a conflict pass. Any other error is only mentioned. */
function describeErrors(path: string, findings: readonly Diagnostic[], onFault?: (message: string) => void): string[] {
  const errors = findings.filter(({ severity }) => severity === 'error');
  const fatal = errors.find((error) => !leavesModelWhole(error));
  const first = fatal ?? errors.at(0);
  if (!first) return [];
  const message = `${path}:${first.source.line}:${first.source.column}: ${first.message}`;
  if (!fatal) return [`The planar file has an error, and is used as it stands: ${message}`];
  if (!onFault) throw new LoadError(message);
  onFault(message);
  return [];
}

function boardFileOf({ name = '', parsed }: AdfSource, candidates: readonly AdfSource[]): AdfSource | undefined {
  const ids = [parsed.model.id, classifyFileName(name)?.id];
  return candidates.find((candidate) => {
    const named = classifyFileName(candidate.name ?? '');
    return named?.kind === 'board' && ids.includes(named.id);
  });
}

function checkBoardFile({ path, parsed }: AdfSource): string[] {
  const error = parsed.diagnostics.find(({ severity }) => severity === 'error');
  const slots = parsed.model.board?.slots ?? 0;
  return [
    error && `Only a part of the board file could be read: ${path}:${error.source.line}: ${error.message}`,
    slots > SLOT_COUNT && `${path} gives ${slots} slots, but a channel can set up only ${SLOT_COUNT}.`,
  ].flatMap((message) => message || []);
}

/** A board's ROM answers at the top of its address space. */
function addressBitsOf(adf: Adf): 24 | 32 {
  const highest = allSettings(adf).reduce((most, { mem }) => Math.max(most, ...mem.map(({ end }) => end)), 0);
  return highest === TOP_OF_16_MB || (adf.addressWidth === 24 && highest < TOP_OF_16_MB) ? 24 : 32;
}

function connectorOf(kind: string): SlotType {
  return { width: kind.startsWith('32') ? 32 : 16, matchedMemory: false, videoExtension: kind.endsWith('video') };
}

function assumedSlots(count: number | undefined, addressBits: 24 | 32): SlotType[] {
  return new Array(count ?? SLOT_COUNT).fill(connectorOf(addressBits === 24 ? '16-bit video' : '32-bit video'));
}

function describeAssumedSlots(
  { path, parsed }: AdfSource,
  boardSource: AdfSource | undefined,
  count: number | undefined,
  addressBits: 24 | 32,
): string {
  const boardFile = boardSource?.path ?? adfFileName(parsed.model.id, 'D');
  const howMany = count
    ? `The board has ${counted(count, 'slot')}, as ${boardFile} says.`
    : `${SLOT_COUNT} slots are assumed, since ${boardFile} ${boardSource ? 'gives no count' : 'was not found'}.`;
  const width =
    addressBits === 24
      ? `Each is assumed to be 16 bits wide, since ${path} shows 24 address bits, and to have`
      : 'No file gives their widths: each is assumed to be 32 bits wide and to have';
  return `${howMany} ${width} the video extension. "slots" under "board" in a system.json states them.`;
}

/** The symbols that an `If` tests and nothing defines. Only for a board that we do not model. */
export function noteUnknownSymbols(
  { planar, symbols }: MachineDescription,
  adfs: readonly (Adf | undefined)[],
): LoadNote[] {
  if (planar?.isModelled !== false) return [];
  const settings = [planar.adf, ...adfs].flatMap((adf) => (adf ? allSettings(adf) : []));
  const choices = [planar.adf, ...adfs].flatMap((adf) => adf?.items.flatMap((item) => item.choices) ?? []);
  const parts = [...choices, ...settings.flatMap(({ pos, io, mem, irq, arb }) => [pos, io, mem, irq, arb].flat())];
  const tested = new Set(parts.flatMap(({ conditions }) => conditions.map(({ expression }) => expression)));
  const unknown = new Set([...tested].flatMap(symbolsIn).filter((name) => !Object.hasOwn(symbols, name)));
  if (unknown.size === 0) return [];
  const cause = `An If tests ${joined([...unknown])}, which no file defines for this board, so 0 is assumed.`;
  return [boardNote(`${cause} "symbols" under "board" in a system.json gives the real values.`)];
}

function symbolsIn(expression: Expression): string[] {
  if (expression.kind !== 'chain') return expression.kind === 'symbol' ? [expression.name.toLowerCase()] : [];
  return [expression.first, ...expression.rest.map(({ operand }) => operand)].flatMap(symbolsIn);
}
