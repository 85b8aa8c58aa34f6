import type { Settings } from '@mca-kit/adf-parser';
import { allowedChoices, choiceClaims, fixedClaims, type SlotCard } from '../adapters.ts';
import type { Claim } from '../claims.ts';

/** What Set Configuration settles in one step: an item, or a card's FixedResources as an item of one choice. */
export class Unit {
  private readonly claims: Claim[][] = [];

  constructor(
    readonly adapter: SlotCard,
    /** Absent for FixedResources. */
    readonly itemIndex: number | undefined,
    readonly settings: readonly Settings[],
    /** The choices that it may take, by index. There is at least one. */
    readonly choices: readonly number[],
  ) {}

  claimsOf(choice: number): Claim[] {
    const { adapter, itemIndex } = this;
    this.claims[choice] ??= itemIndex === undefined ? fixedClaims(adapter) : choiceClaims(adapter, itemIndex, choice);
    return this.claims[choice];
  }
}

/** FixedResources, then each item that has choices. */
export function unitsOf(adapter: SlotCard): Unit[] {
  const { adf } = adapter;
  if (!adf) return [];
  const items = adf.items.flatMap((item, index) =>
    item.choices.length > 0 ? new Unit(adapter, index, item.choices, allowedChoices(adapter, item, index)) : [],
  );
  return [new Unit(adapter, undefined, [adf.fixed], [0]), ...items];
}
