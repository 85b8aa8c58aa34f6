// The parts of a report that differ on an ISA or EISA board.
import { type ConfiguredSystem, type JumperedSystem, toRange } from '@mca-kit/adf-language';
import {
  BOARD_SLOT,
  claimsOf,
  describeOnIsa,
  describeSetting,
  type JumperClash,
  type SlotConfiguration,
  tenBitPorts,
  uniqueNames,
} from '@mca-kit/pos-sim';
import { capitalised, formatRange } from '@mca-kit/sim';
import { pinnedItems } from './pins.ts';
import type { IsaReport, JumperReport, ResourceUse, SlotState } from './report.ts';

export function isaReport({ system }: ConfiguredSystem, isa: JumperedSystem): IsaReport {
  const jumpersOf = (placed: SlotConfiguration): JumperReport[] => {
    const { slot, file, adf, items, claims } = placed;
    const pins = Object.entries(system.cards.find((card) => card.slot === slot)?.choices ?? {});
    const prompts = uniqueNames(items.map(({ prompt }) => prompt));
    return (adf?.items ?? []).map(({ choices }, item) => {
      const names = uniqueNames(choices.map(({ name }) => name));
      const own = claims.filter(({ itemIndex }) => itemIndex === item);
      return {
        prompt: prompts[item],
        chosen: names[items[item].choiceIndex ?? -1],
        pinnedAs: pins.find(([prompt, name]) => pinnedItems(placed, { [prompt]: name }).has(item))?.[0],
        pinnedTo: names[pinnedItems(placed, Object.fromEntries(pins)).get(item) ?? -1],
        choices: choices.map((choice, index) => ({
          name: names[index],
          isPossible: !claimsOf(choice, { slot, file }).some((claim) => isa.whyNot(claim)),
        })),
        claims: own.map(describeOnIsa).join(', '),
        clashes: own.some((claim) => isInClash(claim, isa)),
      };
    });
  };
  return {
    stockSlots: Object.fromEntries(isa.stockSlots),
    cards: isa.slots.flatMap((placed) => (placed.adf ? { slot: placed.slot, jumpers: jumpersOf(placed) } : [])),
  };
}

export function stateOnIsa(
  { slot, adf, enabled, claims }: SlotConfiguration,
  { system }: ConfiguredSystem,
  isa: JumperedSystem,
): SlotState {
  if (!adf) return system.cards.find((card) => card.slot === slot)?.adf ? 'disk' : 'missing';
  if (!enabled) return 'refused';
  return claims.some((claim) => isInClash(claim, isa)) ? 'clashing' : 'jumpered';
}

/** A port is listed where ten address lines see it, so that two which clash lie together. */
export function resourceUsesOnIsa(system: ConfiguredSystem, isa: JumperedSystem): ResourceUse[] {
  const stock = isa.stock.map((held): ResourceUse => {
    const { kind, start, end, holder } = held;
    const description = `The machine's ${holder} has ${describeOnIsa(held)}`;
    const clashes = isInClash(held, isa);
    return { kind, start, end, slot: BOARD_SLOT, label: capitalised(holder), clashes, refused: false, description };
  });
  const own = isa.slots.flatMap(({ slot, name, claims }) =>
    claims.map((claim): ResourceUse => {
      const { kind, item, source } = claim;
      const { start, end } = kind === 'io' ? tenBitPorts(claim) : claim;
      const uri = system.documentIn(slot)?.uri;
      return {
        ...{ kind, start, end, slot, refused: false },
        label: `${item ?? name}${start === claim.start ? '' : ` (${formatRange(claim)})`}`,
        clashes: isInClash(claim, isa),
        description: `Slot ${slot} (${describeSetting(claim)}) has ${describeOnIsa(claim)}`,
        location: uri === undefined ? undefined : { uri, range: toRange(source) },
      };
    }),
  );
  return [...stock, ...own].sort((a, b) => a.start - b.start || a.slot - b.slot);
}

function isInClash(claim: JumperClash['held'], { clashes }: JumperedSystem): boolean {
  const isSame = (held: JumperClash['held']): boolean =>
    held === claim || ('holder' in held && 'holder' in claim && held.kind === claim.kind && held.start === claim.start);
  return clashes.some(({ wanted, held }) => wanted === claim || isSame(held));
}
