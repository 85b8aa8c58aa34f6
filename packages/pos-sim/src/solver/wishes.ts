// Which features the owner wants, and so which choices count as turning one off.
import type { Item } from '@mca-kit/adf-parser';
import { choiceClaims, claimsNothing, type SlotCard } from '../adapters.ts';
import { findClashes } from '../claims.ts';
import { allSlots, type Configuration, slotOf } from '../configuration.ts';

/**
 * A feature is wanted if the ADF has it on by default. The owner's word comes first: a pin, or a saved choice. A saved
 * Off is the owner's word only if the feature could be on as things stand; otherwise a conflict put it there.
 */
export function isWanted(
  adapter: SlotCard,
  item: Item,
  itemIndex: number,
  baseline: Configuration,
  exclusiveIrq: boolean,
): boolean {
  if (adapter.pins.has(itemIndex)) return false;
  const { kept, items } = slotOf(baseline, adapter.slot);
  const saved = kept ? items[itemIndex].choiceIndex : undefined;
  if (saved !== undefined && !claimsNothing(item.choices[saved])) return true;
  if (claimsNothing(item.choices[0])) return false;
  if (saved === undefined) return true;
  const held = allSlots(baseline).flatMap(({ claims }) => claims);
  const isFree = (choiceIndex: number): boolean =>
    findClashes(choiceClaims(adapter, itemIndex, choiceIndex), held, exclusiveIrq).length === 0;
  return !item.choices.some((choice, index) => !claimsNothing(choice) && isFree(index));
}
