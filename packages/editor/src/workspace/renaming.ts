// A file's new name, in the slots and in the system.json that names it.
import { classifyFileName, formatId } from '@mca-kit/adf-parser';
import type { BoardEntry, SlotEntry, SystemFile } from '@mca-kit/system';
import { nameFrom, renamedPaths, withBaseName } from '../serving/names.ts';
import { baseName, textToSave, withLineFeeds } from './file.ts';
import { type Patch, patchJson } from './json-patch.ts';
import { adfOf, isAlike, modelOfEntry, slotEntryOf } from './slot-entries.ts';
import { nameAt } from './system-file.ts';
import { cardsOf, changeFile, type Workspace, type WorkspaceCard } from './workspace.ts';

/** Also changes the system.json as it was last saved, so that the slots' unsaved changes stay unsaved. */
export function renameFile(workspace: Workspace, name: string, newName: string): Workspace {
  const renamed = (each: string): string => (each === name ? newName : each);
  const patchFor = (entry: SlotEntry | BoardEntry): Patch => entryPatch(workspace, entry, name, baseName(newName));
  const renamedCard = (card: WorkspaceCard): WorkspaceCard => {
    const { file, model, pins } = card;
    const entry = card.entry && patchJson(card.entry, patchFor(slotEntryOf(card)));
    const next = {
      ...card,
      entry,
      file: file && renamed(file),
      model: model?.map(renamed),
      pins: pins && renamed(pins),
    };
    const [before, after] = [card, next].map((each) => modelOfEntry(slotEntryOf(each)));
    return String(model) === String(before.model) && pins === before.pins
      ? { ...next, model: after.model, pins: after.pins }
      : next;
  };
  const { board, system } = workspace;
  const content: SystemFile = JSON.parse(system?.file.text ?? '{}');
  const slots = Object.fromEntries(Object.entries(content.slots ?? {}).map(([slot, entry]) => [slot, patchFor(entry)]));
  const changes = Object.entries({ board: patchFor(content.board ?? {}), slots: withoutEmpty(slots) });
  const text = system && patchJson(withLineFeeds(system.file.savedText), withoutEmpty(Object.fromEntries(changes)));
  return {
    ...changeFile(workspace, name, { name: newName }),
    activeFile: workspace.activeFile && renamed(workspace.activeFile),
    board: board?.adf === name ? { ...board, adf: newName } : board,
    slots: Object.fromEntries(cardsOf(workspace).map(([slot, card]) => [slot, renamedCard(card)])),
    system: system && {
      file: { ...system.file, text: text ?? '', savedText: textToSave({ ...system.file, text: text ?? '' }) },
      paths: renamedPaths(system.paths, name, newName),
    },
  };
}

function withoutEmpty(patches: Record<string, Patch>): Patch {
  return Object.fromEntries(Object.entries(patches).filter(([, patch]) => Object.keys(patch).length > 0));
}

function entryPatch(
  workspace: Workspace,
  entry: SlotEntry & Pick<BoardEntry, 'adf'>,
  name: string,
  base: string,
): Patch {
  const leadsThere = (path: string): boolean => [nameAt(workspace, path), nameFrom('', path)].includes(name);
  const renamed = (path: string): string => (leadsThere(path) ? withBaseName(path, base) : path);
  const { adf, id, model, pins } = entry;
  const isItsAdf = adf ? leadsThere(adf) : id !== undefined && (leadsThere(id) || isAlike(adfOf(entry) ?? '', name));
  const newId = classifyFileName(base)?.id;
  const path = workspace.system?.paths.find(([written, known]) => known === name && written.includes('.'))?.[0];
  return {
    // A file that was found by its ID goes on being found so, if its new name tells one.
    ...(isItsAdf && (adf || newId === undefined) && { adf: withBaseName(adf ?? path ?? name, base) }),
    ...(isItsAdf && id !== undefined && newId !== undefined && { id: formatId(newId) }),
    ...(model &&
      [model].flat().some(leadsThere) && { model: typeof model === 'string' ? renamed(model) : model.map(renamed) }),
    ...(pins && leadsThere(pins) && { pins: renamed(pins) }),
  };
}
