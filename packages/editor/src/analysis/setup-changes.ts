// Setup's unsaved changes go by name, so that each finds its field again after the text or the slots have changed.
import { allSlots, type Configuration, type SetConfiguration, uniqueNames } from '@mca-kit/pos-sim';
import type { SetupChange } from '../workspace/workspace.ts';

export interface FieldPlace {
  readonly slot: number;
  readonly itemIndex: number;
}

interface Field extends FieldPlace {
  readonly adapterId: number;
  readonly prompt: string;
  readonly choices: readonly string[];
  readonly choiceIndex: number;
}

function fieldsOf(configuration: Configuration): Field[] {
  return allSlots(configuration).flatMap(({ slot, id, adf, items }) => {
    const prompts = uniqueNames(items.map(({ prompt }) => prompt));
    return items.flatMap(({ choiceIndex }, itemIndex) => {
      if (!adf || choiceIndex === undefined) return [];
      const choices = uniqueNames(adf.items[itemIndex].choices.map(({ name }) => name));
      return { slot, itemIndex, adapterId: id, prompt: prompts[itemIndex], choices, choiceIndex };
    });
  });
}

/** The changes as they apply to one opening of the screen. */
export class SetupChanges {
  private readonly fields: readonly Field[];
  private readonly placed: Map<Field, SetupChange> = new Map();
  /** Those whose card, item or choice is not there. They wait, since it may only be half typed. */
  readonly waiting: readonly SetupChange[];

  /** Makes the changes on a screen that has just opened on `start`. */
  constructor(
    private readonly screen: SetConfiguration,
    start: Configuration,
    changes: readonly SetupChange[],
  ) {
    this.fields = fieldsOf(start);
    // Of two cards of one kind, each keeps its own change. Only then is a card looked for in another slot.
    const moved = changes.filter((change) => !this.place(change, change.slot));
    this.waiting = moved.filter((change) => !this.place(change));
  }

  get all(): SetupChange[] {
    return [...this.placed.values(), ...this.waiting];
  }

  /** Takes the choice that the screen now has in one field. */
  note(place: FieldPlace): void {
    const isThere = ({ slot, itemIndex }: Field): boolean => slot === place.slot && itemIndex === place.itemIndex;
    const [field, now] = [this.fields.find(isThere), fieldsOf(this.screen.configuration()).find(isThere)];
    if (!field || !now) return;
    const { slot, adapterId, prompt, choices, choiceIndex } = now;
    if (choiceIndex === field.choiceIndex) this.placed.delete(field);
    else this.placed.set(field, { slot, adapterId, prompt, choice: choices[choiceIndex] });
  }

  private place(change: SetupChange, slot?: number): boolean {
    const field = this.fields.find(
      (each) =>
        each.slot === (slot ?? each.slot) &&
        each.adapterId === change.adapterId &&
        each.prompt === change.prompt &&
        !this.placed.has(each),
    );
    if (!field?.choices.includes(change.choice)) return false;
    const steps = field.choices.indexOf(change.choice) - field.choiceIndex;
    this.screen.select(field.slot, field.itemIndex);
    for (let step = 0; step < Math.abs(steps); step++) this.screen.press(steps > 0 ? 'next' : 'previous');
    this.placed.set(field, { ...change, slot: field.slot });
    return true;
  }
}
