// IBM's program takes the first choice that is free, so an author can end a conflict by offering another one first.

import type { Adf, Choice } from '@mca-kit/adf-parser';
import { BOARD_SLOT, type Claim, type Conflict, configure } from '@mca-kit/pos-sim';
import { quote } from '@mca-kit/sim';
import { type CodeAction, CodeActionKind, type Range, type TextEdit } from 'vscode-languageserver-types';
import { type ConfiguredSystem, LIVE_BUDGET } from './configured-system.ts';
import { type AdfDocument, touches } from './document.ts';

const MAX_CONFLICTS_TRIED = 4;
const MAX_CHOICES_TRIED = 16;
const MAX_OFFERED = 3;

/** Each swaps two choices of the card that holds the resource, which may be in another file. */
export function conflictFixes(document: AdfDocument, range: Range, system: ConfiguredSystem): CodeAction[] {
  const [start, end] = [document.offsetAt(range.start), document.offsetAt(range.end)];
  const isHere = ({ slot, source }: Claim): boolean =>
    system.documentIn(slot) === document && touches(source, start, end);
  const actions = system.configuration.conflicts
    .filter(({ wanted, held }) => isHere(wanted) || isHere(held))
    .slice(0, MAX_CONFLICTS_TRIED)
    .flatMap((conflict) => swapsFor(conflict, system));
  return [...new Map(actions.map((action) => [action.title, action])).values()].slice(0, MAX_OFFERED);
}

function swapsFor({ wanted, held }: Conflict, system: ConfiguredSystem): CodeAction[] {
  const holder = system.documentIn(held.slot);
  const placed = system.slots.find(({ slot }) => slot === held.slot);
  if (!holder || !placed || held.itemIndex === undefined) return [];
  const { choiceIndex, pinned } = placed.items[held.itemIndex];
  const { choices } = holder.model.items[held.itemIndex];
  // A choice that moved into an `If`, or out of one, would change its meaning.
  if (choiceIndex === undefined || pinned || choices.some(({ conditions }) => conditions.length > 0)) return [];

  const { itemIndex } = held;
  const { model } = holder;
  const isLater = (index: number): boolean => index > choiceIndex && index <= choiceIndex + MAX_CHOICES_TRIED;
  const swapped = (index: number): Adf => {
    const reordered = choices.with(choiceIndex, choices[index]).with(index, choices[choiceIndex]);
    return { ...model, items: model.items.with(itemIndex, { ...model.items[itemIndex], choices: reordered }) };
  };
  return choices
    .filter((_choice, index) => isLater(index) && enables(wanted.slot, system, holder, swapped(index)))
    .map((choice) => ({
      title: `Offer ${quote(choice.name)} before ${quote(choices[choiceIndex].name)} in ${holder.fileName ?? held.file}`,
      kind: CodeActionKind.QuickFix,
      edit: { changes: { [holder.uri]: swap(holder, choices[choiceIndex], choice) } },
    }));
}

/** Whether the edited file, in every place that has it, lets a slot be enabled and disables no other. */
function enables(loser: number, configured: ConfiguredSystem, edited: AdfDocument, adf: Adf): boolean {
  const { system, configuration } = configured;
  const isEdited = (slot: number): boolean => configured.documentIn(slot) === edited;
  const cards = system.cards.map((card) => (isEdited(card.slot) ? { ...card, adf } : card));
  const { planar } = system.machine;
  const machine = planar && isEdited(BOARD_SLOT) ? { ...system.machine, planar: { ...planar, adf } } : system.machine;
  return configure({ ...system, machine, cards }, { budget: LIVE_BUDGET / MAX_CHOICES_TRIED }).slots.every(
    (after, index) => after.enabled || (after.slot !== loser && !configuration.slots[index].enabled),
  );
}

/** Comments at the ends of their lines go with them, unless one would then hide what follows on the other's line. */
function swap(document: AdfDocument, first: Choice, second: Choice): TextEdit[] {
  const { text } = document;
  const pair = [first.source, second.source];
  const rests = pair.map(({ end }) => /^[ \t]*(;[^\r\n]*)?(?=[\r\n]|$)/.exec(text.slice(end))?.[0].length);
  const [a, b] = pair.map(({ start, end }, index) => ({
    start,
    end: end + (rests.includes(undefined) ? 0 : (rests[index] ?? 0)),
  }));
  return [
    { range: document.rangeOf(a.start, a.end), newText: text.slice(b.start, b.end) },
    { range: document.rangeOf(b.start, b.end), newText: text.slice(a.start, a.end) },
  ];
}
