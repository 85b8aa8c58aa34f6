// The card that Verify and the bench console are about.
import { computed, effect, type ReadonlySignal, type Signal, signal } from '@preact/signals';
import type { JSX } from 'preact';
import { report } from '../analysis/client.ts';
import { cardFilesOf, modelledCards, readableFiles } from '../workspace/card-files.ts';
import { workspace } from '../workspace/store.ts';
import { cardsOf, findFile, type Workspace } from '../workspace/workspace.ts';

const picked: Signal<number | undefined> = signal();
const activeName: ReadonlySignal<string | undefined> = computed(() => workspace.value.activeFile);

/** The card that was picked, or whose file was opened last; failing that, the first with a model. */
export const subjectSlot: ReadonlySignal<number | undefined> = computed(() => {
  const about = workspace.value;
  if (picked.value !== undefined && about.slots[picked.value]) return picked.value;
  return modelledCards(about)[0]?.slot ?? cardsOf(about)[0]?.[0];
});

effect(() => {
  const [name, about] = [activeName.value, workspace.peek()];
  const owners = cardsOf(about).flatMap(([slot]) => {
    const { adf, model = [], pinMap, script, waivers } = cardFilesOf(about, slot) ?? {};
    return name && [adf, ...model, pinMap, script, waivers].includes(name) ? slot : [];
  });
  if (owners.length > 0 && !owners.includes(picked.peek() ?? 0)) picked.value = owners[0];
});

/** Whether the card in a slot, and all that its code can read, are alike in two workspaces. */
export function isSameCard(a: Workspace, b: Workspace, slot: number): boolean {
  if (a === b) return true;
  const summaryOf = (about: Workspace): string => {
    const texts = [about.slots[slot]?.file, about.board?.adf].map((name) => findFile(about, name)?.text);
    return JSON.stringify([about.slots[slot], about.machine, about.memoryMb, about.board, texts]);
  };
  const [before, after] = [readableFiles(a), readableFiles(b)];
  const isSameCode = before.size === after.size && [...before].every(([name, content]) => after.get(name) === content);
  return isSameCode && summaryOf(a) === summaryOf(b);
}

export function CardPicker(): JSX.Element {
  const nameIn = (slot: number): string | undefined => report.value.slots.find((each) => each.slot === slot)?.name;
  return (
    <select
      class="field"
      aria-label="Card"
      value={subjectSlot.value}
      onChange={(event) => {
        picked.value = Number(event.currentTarget.value);
      }}
    >
      {cardsOf(workspace.value).map(([slot, card]) => (
        <option value={slot}>{`Slot ${slot}: ${nameIn(slot) || card.file || card.builtIn}`}</option>
      ))}
    </select>
  );
}
