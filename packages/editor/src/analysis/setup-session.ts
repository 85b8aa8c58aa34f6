// The Change Configuration screen over the workspace. What the owner saves becomes pinned choices.
import type { ConfiguredSystem } from '@mca-kit/adf-language';
import {
  allSlots,
  type Configuration,
  configure,
  type ScreenKey,
  type ScreenView,
  SetConfiguration,
  type System,
  uniqueNames,
} from '@mca-kit/pos-sim';
import type { SetupChange } from '../workspace/workspace.ts';
import { keptPins, type Pins, pinnedItems, withPins } from './pins.ts';
import { type FieldPlace, SetupChanges } from './setup-changes.ts';
import { strictSystem } from './system.ts';

/** The screen compares every field with every other, and the markers would wait for it. */
const MAX_FIELDS = 500;

/** With no field and no key, it only asks for the view. */
export interface SetupInput {
  readonly field?: FieldPlace;
  readonly key?: ScreenKey;
  /** What is not saved yet. The workspace holds it between one key and the next. */
  readonly changes?: readonly SetupChange[];
}

export interface SetupAnswer {
  readonly view: ScreenView;
  readonly changes: readonly SetupChange[];
  /** Those of `changes` that no field on the screen can take. */
  readonly waiting: readonly SetupChange[];
  /** Present after a save. */
  readonly pins?: Pins;
}

interface OpenScreen {
  readonly source: ConfiguredSystem;
  readonly system: System;
  readonly screen: SetConfiguration;
  readonly unsaved: SetupChanges;
}

export class SetupSession {
  private open?: OpenScreen;

  /** Any change of the workspace opens the screen afresh, with the cursor and the unsaved changes as they were. */
  take(source: ConfiguredSystem, { field, key, changes = [] }: SetupInput): SetupAnswer {
    const wanted = key === 'exit' ? [] : changes;
    if (this.open?.source !== source || JSON.stringify(this.open.unsaved.all) !== JSON.stringify(wanted)) {
      this.open = reopen(source, wanted, this.open);
    }
    const { screen, system, unsaved } = this.open;
    if (field) screen.select(field.slot, field.itemIndex);
    const action = key && key !== 'exit' ? screen.press(key) : undefined;
    const view = screen.view();
    const cursor = cursorOf(view);
    if (cursor && (key === 'next' || key === 'previous')) unsaved.note(cursor);
    const pins = action === 'save' ? fewestPins(system, screen.configuration()) : undefined;
    return { view, changes: pins ? unsaved.waiting : unsaved.all, waiting: unsaved.waiting, pins };
  }
}

function cursorOf({ rows }: ScreenView): FieldPlace | undefined {
  const row = rows.find(({ selected }) => selected);
  return row?.itemIndex === undefined ? undefined : { slot: row.slot, itemIndex: row.itemIndex };
}

function reopen(source: ConfiguredSystem, changes: readonly SetupChange[], before?: OpenScreen): OpenScreen {
  const system = strictSystem(source);
  const fields = source.slots.reduce((sum, { items }) => sum + items.length, 0);
  if (fields > MAX_FIELDS) throw new Error(`Setup shows at most ${MAX_FIELDS} fields, and these cards have ${fields}.`);
  const start = configure(system);
  // The screen would refuse to change a pinned field, and here every pin is the user's own.
  const screen = new SetConfiguration(withPins(system, {}), start);
  const unsaved = new SetupChanges(screen, start, changes);
  screen.press('home');
  const cursor = before && cursorOf(before.screen.view());
  if (cursor) screen.select(cursor.slot, cursor.itemIndex);
  return { source, system, screen, unsaved };
}

/** Pins the first field that automatic configuration would set otherwise, until there is none. */
function fewestPins(system: System, wanted: Configuration, pins: Pins = keptPins(system, wanted)): Pins {
  const automatic = allSlots(configure(withPins(system, pins)));
  for (const [position, outcome] of allSlots(wanted).entries()) {
    const { slot, adf, items } = outcome;
    const index = items.findIndex(
      ({ choiceIndex }, item) => choiceIndex !== automatic[position].items[item].choiceIndex,
    );
    if (!adf || index < 0 || pinnedItems(outcome, pins[slot]).has(index)) continue;
    const prompt = uniqueNames(items.map((item) => item.prompt))[index];
    const choice = uniqueNames(adf.items[index].choices.map(({ name }) => name))[items[index].choiceIndex ?? 0];
    return fewestPins(system, wanted, { ...pins, [slot]: { ...pins[slot], [prompt]: choice } });
  }
  return pins;
}
