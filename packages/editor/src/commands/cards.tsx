// A card's settings go with the card, so the page asks before it takes out one whose settings are saved nowhere.
import { slotList } from '@mca-kit/adf-language';
import type { SlotEntry } from '@mca-kit/system';
import { showDialog } from '../ui/dialog.tsx';
import { workspace } from '../workspace/store.ts';
import type { Workspace } from '../workspace/workspace.ts';

/** Runs a change that empties or refills these slots: at once, or when the user has agreed. */
export function takingOut(slots: readonly number[], change: () => void): void {
  const atRisk = slots.filter((slot) => hasUnsavedSettings(workspace.peek(), slot));
  if (atRisk.length === 0) {
    change();
    return;
  }
  showDialog({
    title: 'Take the card out?',
    body: <p>The settings that you made for {slotList(atRisk)} are in no system.json, and would go with the card.</p>,
    actions: [
      { label: 'Leave it in', run: () => {} },
      { label: 'Discard the settings', look: 'destructive', run: change },
    ],
  });
}

/** The card may have moved since the save, so any entry with the same settings counts. */
function hasUnsavedSettings(current: Workspace, slot: number): boolean {
  const choices = Object.entries(current.slots[slot]?.choices ?? {});
  const saved: SlotEntry[] = Object.values(JSON.parse(current.system?.file.text ?? '{}').slots ?? {});
  const holdsThem = (entry: SlotEntry): boolean => choices.every(([prompt, name]) => entry.choices?.[prompt] === name);
  return choices.length > 0 && !saved.some(holdsThem);
}
