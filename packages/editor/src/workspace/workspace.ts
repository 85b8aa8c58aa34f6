import { ISA_MACHINES, type IsaMachineDescription, type IsaSwitches, isIsaMachineName } from '@mca-kit/machines';
import {
  BOARD_SLOT,
  DEFAULT_MACHINE,
  MACHINES,
  type MachineDescription,
  type Move,
  type PinnedChoices,
  type SetupVersion,
  type SlotNeed,
} from '@mca-kit/pos-sim';
import type { AnyMachineName, BoardEntry } from '@mca-kit/system';
import type { PathNames } from '../serving/protocol.ts';
import { baseName, type DataFile, type WorkspaceFile, withLineFeeds } from './file.ts';

export const SLOT_NUMBERS: readonly number[] = [1, 2, 3, 4, 5, 6, 7, 8];

/** A card: one of the workspace's ADFs, or one that comes with the kit. */
export interface WorkspaceCard {
  /** A system file may name an ADF that has not been opened yet. */
  readonly file?: string;
  /** What a system.json calls `card`. */
  readonly builtIn?: string;
  /** The name of a built-in adapter's disk image. */
  readonly image?: string;
  readonly needs?: SlotNeed;
  /** The names of its model's files, which need not be open. See `cardFilesOf`. */
  readonly model?: readonly string[];
  readonly pins?: string;
  readonly options?: Readonly<Record<string, unknown>>;
  /** The owner's own settings, by prompt. */
  readonly choices: PinnedChoices;
  /** Its object in a system.json, as written. The fields that the page does not use go wherever the card goes. */
  readonly entry?: string;
}

/** The machine and what is in it. */
export interface Layout {
  readonly machine: AnyMachineName;
  readonly memoryMb?: number;
  /** For an ISA board. They last while another machine is picked. */
  readonly switches?: IsaSwitches;
  readonly coprocessor?: boolean;
  readonly setup?: SetupVersion;
  /** Present if the board comes from a planar file. `adf` is the name of an open file or image. */
  readonly board?: Omit<BoardEntry, 'choices' | 'switches'>;
  readonly boardChoices?: PinnedChoices;
  readonly slots: Readonly<Record<number, WorkspaceCard | undefined>>;
}

/** A choice that has been made in Setup, and not yet saved there with F10. */
export interface SetupChange {
  readonly slot: number;
  readonly adapterId: number;
  readonly prompt: string;
  readonly choice: string;
}

/** Everything that the user has made. It is never changed in place. */
export interface Workspace extends Layout {
  readonly files: readonly WorkspaceFile[];
  readonly dataFiles?: readonly DataFile[];
  readonly activeFile?: string;
  readonly setupChanges?: readonly SetupChange[];
  /** The system.json that the layout came from. `systemFileOf` gives it with the layout's changes. */
  readonly system?: { readonly file: WorkspaceFile; readonly paths: PathNames };
  /** Ties it to the files of one `mca edit` command line. `system` is the layout that the command last asked for. */
  readonly served?: { readonly key: string; readonly system?: string };
}

export const EMPTY_WORKSPACE: Workspace = { files: [], slots: {}, machine: DEFAULT_MACHINE };

export function layoutOf({
  machine,
  memoryMb,
  switches,
  coprocessor,
  setup,
  board,
  boardChoices,
  slots,
}: Layout): Layout {
  return { machine, memoryMb, switches, coprocessor, setup, board, boardChoices, slots };
}

export function machineNamed(name: AnyMachineName): MachineDescription | IsaMachineDescription {
  return isIsaMachineName(name) ? ISA_MACHINES[name] : MACHINES[name];
}

/** Undefined for a PS/2. */
export function isaMachineOf({ machine }: Pick<Layout, 'machine'>): IsaMachineDescription | undefined {
  return isIsaMachineName(machine) ? ISA_MACHINES[machine] : undefined;
}

/** The occupied slots, in order. */
export function cardsOf({ slots }: Layout): (readonly [slot: number, card: WorkspaceCard])[] {
  return SLOT_NUMBERS.flatMap((slot) => (slots[slot] ? [[slot, slots[slot]] as const] : []));
}

/** Whether any choice has been set by hand. */
export function hasSettings(layout: Layout): boolean {
  const choices = [layout.boardChoices ?? {}, ...cardsOf(layout).map(([, card]) => card.choices)];
  return choices.some((each) => Object.keys(each).length > 0);
}

export function findFile(workspace: Workspace, name: string | undefined): WorkspaceFile | undefined {
  return workspace.files.find((file) => file.name === name);
}

export function adfsOf(workspace: Workspace): WorkspaceFile[] {
  return workspace.files.filter(({ isSource }) => !isSource);
}

export function sourcesOf(workspace: Workspace): WorkspaceFile[] {
  return workspace.files.filter(({ isSource }) => isSource);
}

export function slotsHolding(workspace: Workspace, name: string | undefined): number[] {
  return name === undefined ? [] : SLOT_NUMBERS.filter((slot) => workspace.slots[slot]?.file === name);
}

export function freeSlots(workspace: Workspace): number[] {
  return SLOT_NUMBERS.slice(0, isaMachineOf(workspace)?.slots.length).filter((slot) => !workspace.slots[slot]);
}

/** `name` if it is free; otherwise `2/name`, which keeps the part that the rules check. */
export function freeName(workspace: Workspace, name: string): string {
  let candidate = name;
  for (let copy = 2; findFile(workspace, candidate); copy++) candidate = `${copy}/${baseName(name)}`;
  return candidate;
}

export function addFile(workspace: Workspace, file: WorkspaceFile): Workspace {
  return { ...workspace, files: [...workspace.files, file], activeFile: file.name };
}

export function changeFile(workspace: Workspace, name: string, change: Partial<WorkspaceFile>): Workspace {
  return { ...workspace, files: workspace.files.map((file) => (file.name === name ? { ...file, ...change } : file)) };
}

/** Notes what a save has written, to an ADF or to the system.json. */
export function markSaved(workspace: Workspace, name: string, saved: Partial<WorkspaceFile>): Workspace {
  const { system } = workspace;
  if (system?.file.name !== name) return changeFile(workspace, name, saved);
  const text = withLineFeeds(saved.savedText ?? system.file.savedText);
  return { ...workspace, system: { ...system, file: { ...system.file, ...saved, text } } };
}

/** One of the same name is replaced. */
export function setDataFile(workspace: Workspace, file: DataFile): Workspace {
  return { ...workspace, dataFiles: [...(removeDataFile(workspace, file.name).dataFiles ?? []), file] };
}

export function removeDataFile(workspace: Workspace, name: string): Workspace {
  return { ...workspace, dataFiles: workspace.dataFiles?.filter((file) => file.name !== name) };
}

export function removeFile(workspace: Workspace, name: string): Workspace {
  const index = workspace.files.findIndex((file) => file.name === name);
  const files = workspace.files.filter((file) => file.name !== name);
  const activeFile = workspace.activeFile === name ? (files[index] ?? files.at(-1))?.name : workspace.activeFile;
  const emptied = slotsHolding(workspace, name).reduce((rest, slot) => setCard(rest, slot, undefined), workspace);
  return { ...(workspace.board?.adf === name ? setMachine(emptied, emptied.machine) : emptied), files, activeFile };
}

/** Sorts the tabs by slot, and shows the first. */
export function inSlotOrder(workspace: Workspace): Workspace {
  const rank = ({ name }: WorkspaceFile): number => slotsHolding(workspace, name)[0] ?? SLOT_NUMBERS.length + 1;
  const files = workspace.files.toSorted((a, b) => rank(a) - rank(b));
  return { ...workspace, files, activeFile: files[0]?.name };
}

/** The board keeps its memory, if the new one can hold that much. */
export function setMachine(workspace: Workspace, machine: AnyMachineName): Workspace {
  const memoryMb = machineNamed(machine).memorySizesMb.find((size) => size === workspace.memoryMb);
  return {
    ...workspace,
    machine,
    memoryMb,
    board: undefined,
    boardChoices: workspace.board ? undefined : workspace.boardChoices,
  };
}

/** Makes an open planar file the board. The settings of the board before it go. */
export function setPlanar(workspace: Workspace, adf: string): Workspace {
  return { ...setMachine(workspace, DEFAULT_MACHINE), board: { adf }, boardChoices: undefined };
}

/** Only a switch that is not as the board is delivered is kept. */
export function setSwitch(workspace: Workspace, name: keyof IsaSwitches, isOn: boolean): Workspace {
  const { [name]: _, ...others } = workspace.switches ?? {};
  const switches = isOn === isaMachineOf(workspace)?.switches[name] ? others : { ...others, [name]: isOn };
  return { ...workspace, switches: Object.keys(switches).length > 0 ? switches : undefined };
}

export function setCard(workspace: Workspace, slot: number, card: WorkspaceCard | undefined): Workspace {
  return { ...workspace, slots: { ...workspace.slots, [slot]: card } };
}

/** A card that is in the way takes the place of the one that moves. */
export function moveCard(workspace: Workspace, from: number, to: number): Workspace {
  return setCard(setCard(workspace, from, workspace.slots[to]), to, workspace.slots[from]);
}

/** All at once, so that the moves may form a ring. */
export function moveCards(workspace: Workspace, moves: readonly Move[]): Workspace {
  const emptied = moves.reduce((rest, { from }) => setCard(rest, from, undefined), workspace);
  return moves.reduce((rest, { from, to }) => setCard(rest, to, workspace.slots[from]), emptied);
}

/** A card that is in the way goes to a free slot, if there is one. */
export function insertCard(workspace: Workspace, slot: number, card: WorkspaceCard): Workspace {
  const [free] = freeSlots(workspace);
  const cleared = workspace.slots[slot] && free ? moveCard(workspace, slot, free) : workspace;
  return setCard(cleared, slot, card);
}

export function setChoices(workspace: Workspace, slot: number, choices: PinnedChoices): Workspace {
  if (slot === BOARD_SLOT) return { ...workspace, boardChoices: choices };
  const card = workspace.slots[slot];
  return card ? setCard(workspace, slot, { ...card, choices }) : workspace;
}

/** `pins` is by slot, 0 being the board. A slot that it leaves out is left with none. */
export function setAllChoices(
  workspace: Workspace,
  pins: Readonly<Record<number, PinnedChoices | undefined>>,
): Workspace {
  return [BOARD_SLOT, ...SLOT_NUMBERS].reduce((rest, slot) => setChoices(rest, slot, pins[slot] ?? {}), workspace);
}

/** Whether the same cards, with the same text and settings, are in the same slots of the same machine. */
export function isSameSystem(a: Workspace, b: Workspace): boolean {
  const names = [a.board?.adf, ...cardsOf(a).map(([, { file }]) => file)];
  const isSameText = (name?: string): boolean => findFile(a, name)?.text === findFile(b, name)?.text;
  return JSON.stringify(layoutOf(a)) === JSON.stringify(layoutOf(b)) && names.every(isSameText);
}
