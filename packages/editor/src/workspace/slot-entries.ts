// A layout's cards as the entries of a system file. The workers import this, so it leaves the JSON parser out.
import { adfFileName } from '@mca-kit/adf-parser';
import { DEFAULT_MACHINE } from '@mca-kit/pos-sim';
import { parseId, type SlotEntry, type SystemFile, withAtSign } from '@mca-kit/system';
import { nameFrom } from '../serving/names.ts';
import { baseName } from './file.ts';
import { cardsOf, type Layout, type WorkspaceCard } from './workspace.ts';

/** A browser knows no folders, so a path stands for the open file of that name, or else for one that ends as it does. */
export function matchName(path: string, names: readonly string[]): string {
  const alike = names.filter((name) => isAlike(name, path));
  return names.includes(path)
    ? path
    : (alike.find((name) => baseName(name)[0] === baseName(path)[0]) ?? alike[0] ?? baseName(path));
}

export function isAlike(a: string, b: string): boolean {
  return withAtSign(baseName(a)).toUpperCase() === withAtSign(baseName(b)).toUpperCase();
}

export function adfOf({ adf, id, card }: SlotEntry): string | undefined {
  return adf ?? (card || !id ? undefined : adfFileName(parseId(id)));
}

export function slotEntryOf({ entry = '{}' }: WorkspaceCard): SlotEntry {
  return JSON.parse(entry);
}

/** A source is named by its path from the folder of the system.json. */
export function modelOfEntry({ model, pins, options }: SlotEntry): Pick<WorkspaceCard, 'model' | 'pins' | 'options'> {
  const nameOf = (path: string): string => nameFrom('', path);
  return { model: model === undefined ? undefined : [model].flat().map(nameOf), pins: pins && nameOf(pins), options };
}

/** What a save would write, with the names of the open files for paths. */
export function contentOf(layout: Layout): SystemFile {
  const { machine, memoryMb: memory, switches, coprocessor, setup, boardChoices } = layout;
  const slots = cardsOf(layout).map(([slot, card]) => {
    const { file, builtIn, image, needs, choices } = card;
    const entry = slotEntryOf(card);
    const isFoundById = !entry.adf && isAlike(file ?? '', adfOf(entry) ?? '');
    return [slot, { ...entry, adf: isFoundById ? undefined : file, card: builtIn, image, needs, choices }];
  });
  return {
    machine: layout.board && machine === DEFAULT_MACHINE ? undefined : machine,
    memory,
    coprocessor,
    setup,
    board: { ...layout.board, switches, choices: boardChoices },
    slots: Object.fromEntries(slots),
  };
}
