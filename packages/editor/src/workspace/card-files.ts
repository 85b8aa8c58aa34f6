// Which of a workspace's files make up the card in a slot. They are found as `mca verify` finds them on disk.
import { languageOf, nameFrom, SCRIPT_EXTENSIONS } from '../serving/names.ts';
import { baseName } from './file.ts';
import { isaDesignOf } from './isa-design.ts';
import { slotEntryOf } from './slot-entries.ts';
import { cardsOf, isaMachineOf, sourcesOf, type Workspace } from './workspace.ts';

/** Each string is the name of a file in the workspace. */
export interface SlotSources {
  readonly slot: number;
  readonly adf?: string;
  /** Undefined for a card that is an ADF alone. */
  readonly kind?: 'typescript' | 'verilog';
  /** One script, or the Verilog or VHDL files. A system.json may name one that is not open. */
  readonly model: readonly string[];
  /** Every Verilog card has this name, whether or not the file is open. */
  readonly pinMap?: string;
  readonly script?: string;
  readonly waivers?: string;
  readonly options: Readonly<Record<string, unknown>>;
}

/** Undefined for an empty slot and a built-in card. */
export function cardFilesOf(workspace: Workspace, slot: number): SlotSources | undefined {
  const card = workspace.slots[slot];
  if (!card || card.builtIn) return undefined;
  const names = sourcesOf(workspace).map(({ name }) => name);
  const servedName = (name: string): string =>
    workspace.system?.paths.find(([written]) => nameFrom('', written) === name)?.[1] ?? name;
  // A dropped file has lost its folder.
  const openName = (name: string): string =>
    [name, servedName(name), baseName(name)].find((candidate) => names.includes(candidate)) ?? name;
  const adf = nameFrom('', slotEntryOf(card).adf ?? card.file ?? '');
  const named = (card.model ?? []).map(openName);
  const isScript = named.length === 0 || languageOf(named[0]) === 'typescript';
  const own = {
    adf,
    model: named,
    pinMap: isScript ? undefined : openName(card.pins ?? nameFrom(named[0], 'pins.json')),
  };
  const isOnIsa = isaMachineOf(workspace) !== undefined;
  const isaDesign = isOnIsa ? isaDesignOf(workspace, own) : undefined;
  const { model, pinMap } = isaDesign ?? own;
  const kind = model.length === 0 ? undefined : pinMap ? 'verilog' : 'typescript';

  const companion = (name: string, extensions: readonly string[]): string | undefined => {
    const first = model[0] ?? adf;
    const beside = [pinMap ?? first, first, adf].map((file) => nameFrom(file, name));
    return [`${first.replace(/\.[^./]*$/, '')}.${name}`, ...beside]
      .flatMap((stem) => extensions.map((extension) => stem + extension))
      .find((candidate) => names.includes(candidate));
  };
  const forIsa: typeof companion = (name, extensions) => (isOnIsa ? companion(`${name}.isa`, extensions) : undefined);
  const script = kind && (forIsa('verify', SCRIPT_EXTENSIONS) ?? companion('verify', SCRIPT_EXTENSIONS));
  // The findings on one bus are not those on the other.
  const isForOtherBus = isOnIsa && (!isaDesign || pinMap !== own.pinMap);
  const waivers = forIsa('waivers', ['.json']) ?? (isForOtherBus ? undefined : companion('waivers', ['.json']));
  return { slot, adf: card.file, kind, model, pinMap, script, waivers, options: card.options ?? {} };
}

/** The cards that have a model, in slot order. */
export function modelledCards(workspace: Workspace): SlotSources[] {
  return cardsOf(workspace)
    .flatMap(([slot]) => cardFilesOf(workspace, slot) ?? [])
    .filter(({ kind }) => kind);
}

/** All that a model may import or read, by name: the sources as they stand in the editor, and the data files. */
export function readableFiles(workspace: Workspace): Map<string, string | Uint8Array> {
  return new Map<string, string | Uint8Array>([
    ...(workspace.dataFiles ?? []).map(({ name, bytes }) => [name, bytes] as const),
    ...sourcesOf(workspace).map(({ name, text }) => [name, text] as const),
  ]);
}

/** The files that came from a link, a drop or an exported site. No model may run until the user has agreed to them. */
export function untrustedFiles(workspace: Workspace): string[] {
  // A link can pass code off as an ADF. On disk only its name would count.
  const code = workspace.files.filter(({ name, isSource }) => isSource || languageOf(name));
  return [...code, ...(workspace.dataFiles ?? [])].flatMap(({ name, isTrusted }) => (isTrusted ? [] : [name]));
}

/** Notes that the user has agreed to run these files. */
export function withTrust(workspace: Workspace, names: readonly string[]): Workspace {
  const trust = <File extends { readonly name: string }>(file: File): File =>
    names.includes(file.name) ? { ...file, isTrusted: true } : file;
  return { ...workspace, files: workspace.files.map(trust), dataFiles: workspace.dataFiles?.map(trust) };
}
