// Between a workspace and the text of a system.json. Whatever the page does not manage stays as it was written.
import { DEFAULT_MACHINE } from '@mca-kit/pos-sim';
import type { SlotEntry, SystemFile } from '@mca-kit/system';
import type { PathNames } from '../serving/protocol.ts';
import { CODE_PAGES, type WorkspaceFile, withEncoding, withLineFeeds } from './file.ts';
import { memberTexts, type Patch, patchJson, Replacement } from './json-patch.ts';
import { modelFor } from './models.ts';
import { adfOf, isAlike, matchName, modelOfEntry, slotEntryOf } from './slot-entries.ts';
import { adfsOf, cardsOf, SLOT_NUMBERS, type Workspace, type WorkspaceCard } from './workspace.ts';

function knownName({ system }: Workspace, pathOrId: string): string | undefined {
  return system?.paths.find(([known]) => known === pathOrId)?.[1];
}

/** The name in the workspace of a file that its system.json names. */
export function nameAt(workspace: Workspace, path: string): string {
  return knownName(workspace, path) ?? path;
}

/** The reverse, where it is known. An ADF inside an image goes by the image's path. */
function pathOf({ system }: Workspace, name: string): string | undefined {
  const paths = system?.paths ?? [];
  const pair = paths.find(([, known]) => known === name) ?? paths.find(([, image]) => name.startsWith(`${image}/`));
  return pair && pair[0] + name.slice(pair[1].length);
}

/** The ADFs and images that the user has put in slots, and that came from no place which the system.json knows. */
export function namesOffDisk(workspace: Workspace): string[] {
  const added = cardsOf(workspace).flatMap(([, card]) => Object.values(newFilesOf(workspace, card)));
  const planar = newPlanarOf(workspace, JSON.parse(workspace.system?.file.text ?? '{}'));
  return [...new Set([planar, ...added])].filter(
    (name): name is string => name !== undefined && !pathOf(workspace, name),
  );
}

/** Takes the machine, the slots and the settings. */
export function withLayout(workspace: Workspace, content: SystemFile, text: string = '{}'): Workspace {
  const names = adfsOf(workspace).map(({ name }) => name);
  const entries = memberTexts(memberTexts(text).get('slots') ?? '{}');
  const toCard = (slot: string, entry: SlotEntry): WorkspaceCard => {
    const { adf, id = '', card, image, needs, choices = {} } = entry;
    const path = adfOf(entry);
    const file = path && (adf ? nameAt(workspace, adf) : (knownName(workspace, id) ?? matchName(path, names)));
    const disk = image && nameAt(workspace, image);
    return { file, builtIn: card, image: disk, needs, choices, ...modelOfEntry(entry), entry: entries.get(slot) };
  };
  const { choices: boardChoices, switches, ...board } = content.board ?? {};
  return {
    ...workspace,
    machine: content.machine ?? DEFAULT_MACHINE,
    memoryMb: content.memory,
    switches,
    coprocessor: content.coprocessor,
    setup: content.setup,
    board: (board.adf ?? board.id) ? { ...board, adf: board.adf && nameAt(workspace, board.adf) } : undefined,
    boardChoices,
    slots: Object.fromEntries(Object.entries(content.slots ?? {}).map(([slot, entry]) => [slot, toCard(slot, entry)])),
  };
}

/** `file` has been held to the schema. Without the `paths` that a server gives, they are guessed from the names. */
export function withSystemFile(workspace: Workspace, file: WorkspaceFile, paths?: PathNames): Workspace {
  const content: SystemFile = JSON.parse(file.text);
  const names = adfsOf(workspace).map(({ name }) => name);
  const guessed = [content.board ?? {}, ...Object.values(content.slots ?? {})].flatMap(({ adf }) =>
    adf ? [[adf, matchName(adf, names)] as const] : [],
  );
  return withLayout({ ...workspace, system: { file: asJson(file), paths: paths ?? guessed } }, content, file.text);
}

/** Plain ASCII is taken for a DOS code page, but an accent that a setting brings into JSON has to be UTF-8. */
function asJson(file: WorkspaceFile): WorkspaceFile {
  return CODE_PAGES.includes(file.form.encoding) && /^\p{ASCII}*$/u.test(file.text)
    ? withEncoding(file, 'utf-8')
    : file;
}

/** A card to put in a slot. One of the system.json's that has been taken out comes back with all its fields. */
export function cardToInsert(workspace: Workspace, kind: Pick<WorkspaceCard, 'file' | 'builtIn'>): WorkspaceCard {
  const text = workspace.system?.file.text ?? '{}';
  const [saved, present] = [withLayout(workspace, JSON.parse(text), text), workspace].map((layout) =>
    cardsOf(layout)
      .map(([, card]) => card)
      .filter(({ file, builtIn }) => (kind.file ? file === kind.file : builtIn === kind.builtIn)),
  );
  const takenOut = saved.find(({ entry }) => present.every((card) => card.entry !== entry));
  return takenOut && present.length < saved.length
    ? takenOut
    : { ...kind, ...(kind.file && modelFor(workspace, kind.file)), choices: {} };
}

/** The workspace's system.json, with the text that a save would write. */
export function systemFileOf(workspace: Workspace): WorkspaceFile | undefined {
  const file = workspace.system?.file;
  if (!file) return undefined;
  const text = withLineFeeds(file.savedText);
  return { ...file, text: patchJson(text, patchFor(workspace, JSON.parse(text))) };
}

/** The ADFs and sources, and the system.json if there is one. */
export function allFiles(workspace: Workspace): WorkspaceFile[] {
  const system = systemFileOf(workspace);
  return [...workspace.files, ...(system ? [system] : [])];
}

/** For a workspace that came from no system.json. */
export function newSystemText(workspace: Workspace, diskette: string | undefined): string {
  const patch = {
    ...patchFor(workspace, {}),
    ...(!workspace.board && { machine: workspace.machine }),
    diskettes: diskette && [diskette],
  };
  return patchJson('{}\n', patch);
}

function patchFor(workspace: Workspace, old: SystemFile): Patch {
  const { machine, memoryMb, switches, coprocessor, setup, board, boardChoices, slots } = workspace;
  const planar = newPlanarOf(workspace, old);
  const entries = SLOT_NUMBERS.map((slot) => [slot, slots[slot] && entryFor(workspace, slots[slot])]);
  return {
    machine: machine === DEFAULT_MACHINE && (!old.machine || planar) ? undefined : machine,
    memory: memoryMb,
    coprocessor,
    setup,
    board: {
      adf: planar ? (pathOf(workspace, planar) ?? planar) : board?.adf && old.board?.adf,
      id: board?.id,
      slots: board?.slots,
      symbols: board?.symbols,
      switches: membersPatch({ ...old.board?.switches }, { ...switches }),
      choices: membersPatch(old.board?.choices, boardChoices),
    },
    slots: Object.fromEntries(entries),
  };
}

/** The name of the planar file, unless the system.json leads to it already. */
function newPlanarOf(workspace: Workspace, { board }: SystemFile): string | undefined {
  const name = workspace.board?.adf;
  return board?.adf && nameAt(workspace, board.adf) === name ? undefined : name;
}

/** The names of a card's files, where its entry does not lead to them already. */
function newFilesOf(workspace: Workspace, card: WorkspaceCard): { adf?: string; image?: string } {
  const { file, image } = card;
  const old = slotEntryOf(card);
  return {
    adf: file && !isAlike(file, adfOf(old) ?? '') ? file : undefined,
    image: old.image && nameAt(workspace, old.image) === image ? undefined : image,
  };
}

function entryFor(workspace: Workspace, card: WorkspaceCard): Replacement {
  const { builtIn, needs, choices, entry } = card;
  const old = slotEntryOf(card);
  const { adf, image } = newFilesOf(workspace, card);
  return new Replacement(entry, {
    adf: adf ? (pathOf(workspace, adf) ?? adf) : old.adf,
    card: builtIn,
    ...modelPatch(card, old),
    image: image ? (pathOf(workspace, image) ?? image) : old.image,
    needs,
    choices: membersPatch(old.choices, choices),
  });
}

/** Nothing, unless the card has been given another model. */
function modelPatch({ model, pins, options }: WorkspaceCard, old: SlotEntry): Patch {
  const written = modelOfEntry(old);
  return {
    ...(String(model) !== String(written.model) && { model: model?.length === 1 ? model[0] : model }),
    ...(pins !== written.pins && { pins }),
    ...(options && !old.options && { options: new Replacement(JSON.stringify(options), {}) }),
  };
}

function membersPatch(old: Patch = {}, members: Patch = {}): Patch {
  return { ...Object.fromEntries(Object.keys(old).map((name) => [name, undefined])), ...members };
}
