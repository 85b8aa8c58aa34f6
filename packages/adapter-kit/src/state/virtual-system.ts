// What a saved state holds of a system, beyond its machine: which cards it has, and what its owner chose for them.
import { formatId } from '@mca-kit/adf-parser';
import { type System, tidyName } from '@mca-kit/pos-sim';
import { anotherSystem, Layout, restoreAt, type Saved, type Saving } from '@mca-kit/sim';
import type { VirtualSystem } from '../system/virtual-system.ts';

interface SavedSlot {
  /** The board is slot 0, and has none. */
  readonly id?: number;
  /** Pairs of a prompt and a choice. */
  readonly pinned: readonly (readonly string[])[];
}

const SYSTEM = new Layout<VirtualSystem>({
  values: 'configurationsLeft needsConfiguring haltedSinceSeconds',
  unsaved: 'options machine reconfigurations system',
});

function slotsOf({ cards, boardChoices }: System): Record<number, SavedSlot> {
  const pinned = (choices: System['boardChoices'] = {}): string[][] =>
    Object.entries(choices).map((pair) => pair.map(tidyName));
  const slots = cards.map(({ slot, id, choices }) => [slot, { id, pinned: pinned(choices) }]);
  return { 0: { pinned: pinned(boardChoices) }, ...Object.fromEntries(slots) };
}

export function saveSystem(system: VirtualSystem, saving: Saving = {}): Uint8Array {
  const more = { slots: slotsOf(system.system), system: SYSTEM.save(system, saving) };
  return system.machine.state.save(system.machine, more, saving);
}

/**
 * Gives the system's own part of a state, which one from a bare machine lacks.
 * @throws StateError if a slot has another card, or a choice that the saved machine was not configured for.
 */
export function systemStateIn(saved: Saved, system: System): Saved {
  for (const [slot, now] of Object.entries(slotsOf(system))) {
    const then: SavedSlot | undefined = saved.slots?.[slot];
    if (!then) continue;
    const where = slot === '0' ? 'on the board' : `in slot ${slot}`;
    if (then.id !== now.id) throw anotherSystem(`card ${formatId(Number(then.id))} ${where}`, formatId(Number(now.id)));
    for (const [prompt, choice] of now.pinned) {
      const before = then.pinned.find(([other]) => other.toLowerCase() === prompt.toLowerCase())?.[1];
      if (before?.toLowerCase() === choice.toLowerCase()) continue;
      throw anotherSystem(`${before ? `"${before}"` : 'no choice'} for "${prompt}" ${where}`, `"${choice}"`);
    }
  }
  return saved.system;
}

export function restoreSystem(system: VirtualSystem, saved: Saved): void {
  const { clock } = system.machine;
  restoreAt(clock, clock.nowTicks, (restoring) => SYSTEM.restore(saved, system, restoring));
}
