// The form in which a workspace is kept in the browser and carried in a link. Every version must open for ever.
// Version 2 adds the sources and data files of cards, each slot's model, and the ISA machines.

import { ENCODINGS, type LineEnd } from '@mca-kit/adf-parser';
import { ISA_MACHINE_NAMES, ISA_MACHINES, type IsaSwitches } from '@mca-kit/machines';
import { DEFAULT_MACHINE, MACHINE_NAMES, type PinnedChoices, SETUP_VERSIONS } from '@mca-kit/pos-sim';
import { attempted } from '@mca-kit/sim';
import { languageOf } from '../serving/names.ts';
import { cardFilesOf } from './card-files.ts';
import { type DataFile, textToSave, type WorkspaceFile, withLineFeeds } from './file.ts';
import { modelOfEntry, slotEntryOf } from './slot-entries.ts';
import {
  cardsOf,
  findFile,
  isaMachineOf,
  layoutOf,
  machineNamed,
  type SetupChange,
  SLOT_NUMBERS,
  sourcesOf,
  type Workspace,
  type WorkspaceCard,
} from './workspace.ts';

const VERSION = 2;
const CHUNK_BYTES = 0x2000;
const MAX_FILES = 500;
const LINE_ENDS: readonly LineEnd[] = ['\r\n', '\n', '\r'];

type Fields = Record<string, unknown>;

/** A workspace of ADFs alone in a PS/2 is written as version 1, so that an earlier release opens it too. */
export function toStored(workspace: Workspace): object {
  const { activeFile, setupChanges, served } = workspace;
  const files = workspace.files.map(storeFile);
  const system = workspace.system && { ...workspace.system, file: storeFile(workspace.system.file) };
  // Those on disk are read again, and would soon fill a browser's storage.
  const dataFiles = workspace.dataFiles
    ?.filter(({ revision }) => revision === undefined)
    .map(({ name, bytes, isTrusted }) => ({ name, bytes: toBase64(bytes), isTrusted }));
  const hasModels = cardsOf(workspace).some(([, card]) => card.model || card.options || slotEntryOf(card).model);
  const isForIsa = isaMachineOf(workspace) ?? workspace.switches;
  const version = isForIsa || hasModels || sourcesOf(workspace).length > 0 || dataFiles?.length ? VERSION : 1;
  return { version, ...layoutOf(workspace), activeFile, setupChanges, served, system, files, dataFiles };
}

function storeFile({ name, text, savedText, form, revision, isSource, isTrusted }: WorkspaceFile): object {
  const { encoding, bom, lineEnd, tail } = form;
  const unsavedText = text === withLineFeeds(savedText) ? undefined : text;
  return { name, savedText, unsavedText, encoding, bom, lineEnd, tail: toBase64(tail), revision, isSource, isTrusted };
}

/**
 * Only what someone else should see: the present text, and nothing of the disk that it came from. The text of a
 * system.json stays behind, and so does the trust in any file.
 */
export function forSharing(workspace: Workspace): Workspace {
  const unbound = { revision: undefined, isTrusted: undefined };
  const files = workspace.files.map((file) => ({ ...file, savedText: textToSave(file), ...unbound }));
  const dataFiles = workspace.dataFiles?.map((file) => ({ ...file, ...unbound }));
  const slots = cardsOf(workspace).map(([slot, card]): [number, WorkspaceCard] => {
    // On ISA a design may stand in for the card's own model, which the link must keep.
    const { model = [], pinMap } = cardFilesOf({ ...workspace, machine: DEFAULT_MACHINE }, slot) ?? {};
    // The name of a model that is not open leads nowhere but to its author's disk.
    const isOpen = model.some((name) => findFile(workspace, name));
    const options = isOpen || card.builtIn ? card.options : undefined;
    return [
      slot,
      { ...card, entry: undefined, options, model: isOpen ? model : undefined, pins: isOpen ? pinMap : undefined },
    ];
  });
  return {
    ...layoutOf(workspace),
    slots: Object.fromEntries(slots),
    files,
    dataFiles,
    activeFile: workspace.activeFile,
  };
}

/** Takes the fields that it knows and nothing else. An error's message is a cause: `it is damaged`. */
export function fromStored(value: unknown): Workspace {
  const stored = fields(value);
  if (typeof stored.version === 'number' && stored.version > VERSION) {
    throw new Error(`it comes from a newer mca-kit (format ${stored.version}; this one reads ${VERSION})`);
  }
  const version = oneOf(stored.version, [1, VERSION]);
  if (!Array.isArray(stored.files)) return damaged();
  if (stored.files.length > MAX_FILES) throw new Error(`it holds more than ${MAX_FILES} files`);
  const files = stored.files.map((file) => (version === 1 ? readFile(file) : { ...readFile(file), ...readRole(file) }));
  const dataFiles = version === 1 ? undefined : optional(stored.dataFiles, (all) => list(all).map(readDataFile));
  const names = [...files, ...(dataFiles ?? [])].map(({ name }) => name);
  if (new Set(names).size < names.length) return damaged();

  const slots = Object.entries(fields(stored.slots)).map(([slot, card]) => {
    const read = readCard(card);
    // Version 1 kept a model only in the text of the card's entry.
    const model = version === 1 ? (attempted(() => modelOfEntry(slotEntryOf(read))) ?? damaged()) : readModel(card);
    return [oneOf(Number(slot), SLOT_NUMBERS), { ...read, ...model }] as const;
  });
  const machine = oneOf(stored.machine, version === 1 ? MACHINE_NAMES : [...MACHINE_NAMES, ...ISA_MACHINE_NAMES]);
  return {
    files,
    dataFiles,
    slots: Object.fromEntries(slots),
    machine,
    board: optional(stored.board, readBoard),
    memoryMb: optional(stored.memoryMb, (size) =>
      stored.board ? integer(size) : oneOf(size, machineNamed(machine).memorySizesMb),
    ),
    switches: version === 1 ? undefined : optional(stored.switches, readSwitches),
    coprocessor: optional(stored.coprocessor, flag),
    setup: SETUP_VERSIONS.find((version) => version === stored.setup),
    boardChoices: optional(stored.boardChoices, readChoices),
    activeFile: optional(stored.activeFile, text),
    setupChanges: optional(stored.setupChanges, (changes) => list(changes).map(readSetupChange)),
    system: optional(stored.system, readSystem),
    served: optional(stored.served, (served) => ({
      key: text(fields(served).key),
      system: optional(fields(served).system, text),
    })),
  };
}

function readSystem(value: unknown): Workspace['system'] {
  const system = fields(value);
  const file = readFile(system.file);
  objectText(file.savedText);
  return { file, paths: list(system.paths).map((pair) => [text(list(pair)[0]), text(list(pair)[1])]) };
}

function readFile(value: unknown): WorkspaceFile {
  const file = fields(value);
  const savedText = text(file.savedText);
  return {
    name: text(file.name),
    text: withLineFeeds(optional(file.unsavedText, text) ?? savedText),
    savedText,
    form: {
      encoding: oneOf(file.encoding, ENCODINGS),
      bom: flag(file.bom),
      lineEnd: optional(file.lineEnd, (lineEnd) => oneOf(lineEnd, LINE_ENDS)),
      tail: bytes(file.tail),
    },
    revision: optional(file.revision, text),
  };
}

function readRole(value: unknown): Pick<WorkspaceFile, 'isSource' | 'isTrusted'> {
  const { isSource, isTrusted } = fields(value);
  return { isSource: optional(isSource, flag), isTrusted: optional(isTrusted, flag) };
}

function readDataFile(value: unknown): DataFile {
  const file = fields(value);
  // Code has a tab, in which the user can read it before agreeing to it.
  if (languageOf(text(file.name))) return damaged();
  return { name: text(file.name), bytes: bytes(file.bytes), isTrusted: optional(file.isTrusted, flag) };
}

function readModel(value: unknown): Pick<WorkspaceCard, 'model' | 'pins' | 'options'> {
  const { model, pins, options } = fields(value);
  return {
    model: optional(model, (names) => list(names).map(text)),
    pins: optional(pins, text),
    options: optional(options, fields),
  };
}

function readCard(value: unknown): WorkspaceCard {
  const card = fields(value);
  if (card.file === undefined && card.builtIn === undefined) return damaged();
  return {
    file: optional(card.file, text),
    builtIn: optional(card.builtIn, text),
    image: optional(card.image, text),
    needs: optional(card.needs, (need) => oneOf(need, ['32-bit', 'video-extension'] as const)),
    choices: readChoices(card.choices),
    entry: optional(card.entry, objectText),
  };
}

function readBoard(value: unknown): Workspace['board'] {
  const { adf, id, slots, symbols } = fields(value);
  return {
    adf: optional(adf, text),
    id: optional(id, text),
    slots: optional(slots, (kinds) => list(kinds).slice(0, SLOT_NUMBERS.length).map(text)),
    symbols: optional(symbols, (all) =>
      Object.fromEntries(Object.entries(fields(all)).map(([name, number]) => [name, integer(number)])),
    ),
  };
}

function readSwitches(value: unknown): IsaSwitches {
  const known = Object.values(ISA_MACHINES).flatMap(({ switches }) => Object.keys(switches));
  return Object.fromEntries(Object.entries(fields(value)).map(([name, isOn]) => [oneOf(name, known), flag(isOn)]));
}

function readChoices(value: unknown): PinnedChoices {
  return Object.fromEntries(Object.entries(fields(value)).map(([prompt, name]) => [prompt, text(name)]));
}

function readSetupChange(value: unknown): SetupChange {
  const { slot, adapterId, prompt, choice } = fields(value);
  return { slot: integer(slot), adapterId: integer(adapterId), prompt: text(prompt), choice: text(choice) };
}

function integer(value: unknown): number {
  return Number.isInteger(value) ? Number(value) : damaged();
}

function bytes(value: unknown): Uint8Array {
  return (/^[\w-]*$/.test(text(value)) && attempted(() => fromBase64(text(value)))) || damaged();
}

function flag(value: unknown): boolean {
  return oneOf(value, [true, false]);
}

function fields(value: unknown): Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value) ? (value as Fields) : damaged();
}

function list(value: unknown): unknown[] {
  return Array.isArray(value) ? value : damaged();
}

function objectText(value: unknown): string {
  fields(attempted(() => JSON.parse(text(value))));
  return text(value);
}

function text(value: unknown): string {
  return typeof value === 'string' ? value : damaged();
}

function oneOf<T>(value: unknown, allowed: readonly T[]): T {
  return allowed.includes(value as T) ? (value as T) : damaged();
}

function optional<T>(value: unknown, read: (value: unknown) => T): T | undefined {
  return value === undefined ? undefined : read(value);
}

function damaged(): never {
  throw new Error('it is damaged');
}

/** The alphabet is the one that is safe in a URL, with no padding. */
export function toBase64(bytes: Uint8Array): string {
  let binary = '';
  for (let start = 0; start < bytes.length; start += CHUNK_BYTES) {
    binary += String.fromCharCode(...bytes.subarray(start, start + CHUNK_BYTES));
  }
  return btoa(binary).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
}

export function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  const binary = atob(text.replaceAll('-', '+').replaceAll('_', '/'));
  return new Uint8Array(binary.length).map((_, index) => binary.charCodeAt(index));
}
