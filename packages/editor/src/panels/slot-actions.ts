// Putting cards in, moving them and taking them out: the same three things by drag, by key and by menu.

import { isAdapterName } from '@mca-kit/adf-parser';
import { fileReport, report } from '../analysis/client.ts';
import { takingOut } from '../commands/cards.tsx';
import type { MenuItem } from '../ui/menu.tsx';
import { cardFilesOf } from '../workspace/card-files.ts';
import { baseName } from '../workspace/file.ts';
import { images } from '../workspace/images.ts';
import { modelChoices } from '../workspace/models.ts';
import { update, workspace } from '../workspace/store.ts';
import { cardToInsert } from '../workspace/system-file.ts';
import {
  adfsOf,
  freeSlots,
  insertCard,
  isaMachineOf,
  moveCard,
  SLOT_NUMBERS,
  setCard,
  setChoices,
} from '../workspace/workspace.ts';

/** A card that the user has hold of: the one in a slot, or a file's that is in none. */
export interface Grip {
  readonly slot?: number;
  readonly file?: string;
}

const STOCK_CARD_TITLES: Record<string, string> = {
  esdi: 'ESDI fixed disk adapter',
  memory: 'Memory expansion',
  'dual-async': 'Dual async adapter',
};

const STEPS: Record<string, number> = { ArrowUp: -1, ArrowDown: 1 };

function slotNumbers(): number[] {
  return SLOT_NUMBERS.slice(0, (isaMachineOf(workspace.peek()) ?? report.peek().board)?.slots.length);
}

export function placeCard({ slot, file }: Grip, to: number): void {
  const pushesOut = !slot && freeSlots(workspace.peek()).length === 0;
  takingOut(pushesOut ? [to] : [], () => {
    if (slot) update(moveCard, slot, to);
    else if (file) update(insertCard, to, cardToInsert(workspace.peek(), { file }));
    focusSlot(to);
  });
}

export function removeCard(slot: number): void {
  takingOut([slot], () => {
    update(setCard, slot, undefined);
    focusSlot(slot);
  });
}

/** The element that had the focus is about to be replaced. */
function focusSlot(slot: number): void {
  requestAnimationFrame(() => document.querySelector<HTMLElement>(`[data-slot="${slot}"] button`)?.focus());
}

export function handleCardKey(event: KeyboardEvent, grip: Grip): void {
  if (event.ctrlKey || event.metaKey) return;
  const target = event.altKey ? (grip.slot ?? Number.NaN) + STEPS[event.key] : Number(event.key);
  if (slotNumbers().includes(target)) placeCard(grip, target);
  else if (grip.slot && (event.key === 'Delete' || event.key === 'Backspace')) removeCard(grip.slot);
  else return;
  event.preventDefault();
}

export function cardMenu(grip: Grip): MenuItem[] {
  const { slots } = workspace.peek();
  const { slot } = grip;
  const moves = slotNumbers()
    .filter((to) => to !== slot)
    .map((to) => ({
      label: `${slot && slots[to] ? 'Swap with' : 'Move to'} slot ${to}`,
      detail: String(to),
      run: () => placeCard(grip, to),
    }));
  if (!slot) return moves;
  const hasSettings = Object.keys(slots[slot]?.choices ?? {}).length > 0;
  return [
    { label: 'Take out', icon: 'remove', detail: 'Delete', run: () => removeCard(slot) },
    {
      label: 'Forget settings made by hand',
      icon: 'discard',
      disabled: !hasSettings,
      run: () => update(setChoices, slot, {}),
    },
    ...diskMenu(slot),
    ...modelMenu(slot),
    ...moves.map((move, index) => ({ ...move, apart: index === 0 })),
  ];
}

function diskMenu(slot: number): MenuItem[] {
  const card = workspace.peek().slots[slot];
  if (card?.builtIn !== 'esdi') return [];
  return [...images.peek().keys()].map((image) => ({
    label: `Use ${image} as its disk`,
    icon: image === card.image ? 'check' : undefined,
    run: () => update(setCard, slot, { ...card, image }),
  }));
}

function modelMenu(slot: number): MenuItem[] {
  const card = workspace.peek().slots[slot];
  const present = cardFilesOf(workspace.peek(), slot)?.model;
  const choices = modelChoices(workspace.peek());
  if (!card || !present || choices.length + present.length === 0) return [];
  return [...choices, { model: undefined, pins: undefined }].map(({ model, pins }, index) => ({
    label: model ? `Use ${model.join(', ')} as its model` : 'Use its ADF alone',
    icon: String(model ?? []) === String(present) ? 'check' : undefined,
    apart: index === 0,
    run: () => update(setCard, slot, { ...card, model, pins }),
  }));
}

export function insertMenu(slot: number): MenuItem[] {
  const files = adfsOf(workspace.peek())
    .filter(({ name }) => isAdapterName(baseName(name)))
    .map(({ name }) => ({
      label: fileReport(name)?.cardName || name,
      detail: name,
      icon: 'file',
      run: () => placeCard({ file: name }, slot),
    }));
  const stock = Object.entries(STOCK_CARD_TITLES).map(([builtIn, label], index) => ({
    label,
    detail: 'built in',
    icon: 'circuit-board',
    apart: index === 0,
    run: () => update(insertCard, slot, cardToInsert(workspace.peek(), { builtIn })),
  }));
  return [...files, ...stock];
}
