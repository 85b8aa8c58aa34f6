import type { SlotCard } from '../adapters.ts';
import { type Claim, type Clash, findClashes, sameClaimant } from '../claims.ts';
import type { ItemDecision, PassedOver } from '../configuration.ts';
import { type Unit, unitsOf } from './unit.ts';

/** What became of a unit. */
export interface UnitResult extends Pick<ItemDecision, 'passedOver' | 'reason'> {
  readonly unit: Unit;
  /** A failed unit shows a choice too, but holds nothing. */
  readonly choice: number;
  readonly failed: boolean;
}

/** For each item of a card, the choices to try in order. An item with none is left unset. */
export type Candidates = readonly (readonly number[])[];

export function passOver(unit: Unit, choiceIndex: number, clashes: readonly Clash[]): PassedOver {
  return { choice: unit.claimsOf(choiceIndex)[0].choice ?? '', choiceIndex, clashes };
}

/** The record of resources in use that Set Configuration keeps while it goes from unit to unit. */
export class ResourceTable {
  /** Claims that are no longer held, though their units did not fail. */
  dropped: readonly Claim[] = [];

  constructor(
    readonly exclusiveIrq: boolean,
    public held: Claim[] = [],
    readonly placements: UnitResult[] = [],
  ) {}

  copy(): ResourceTable {
    return new ResourceTable(this.exclusiveIrq, [...this.held], [...this.placements]);
  }

  clashes(unit: Unit, choice: number): Clash[] {
    return findClashes(unit.claimsOf(choice), this.held, this.exclusiveIrq);
  }

  record(placement: UnitResult): UnitResult {
    if (!placement.failed) this.held.push(...placement.unit.claimsOf(placement.choice));
    this.placements.push(placement);
    return placement;
  }

  /** Takes the first free choice. If none is free, the unit fails and shows the first. */
  firstFit(unit: Unit, choices: readonly number[] = unit.choices): UnitResult {
    const passedOver: PassedOver[] = [];
    for (const choice of choices) {
      const clashes = this.clashes(unit, choice);
      if (clashes.length === 0) return this.record({ unit, choice, failed: false, passedOver });
      passedOver.push(passOver(unit, choice, clashes));
    }
    return this.record({ unit, choice: choices[0], failed: true, passedOver });
  }

  /** First fit for each unit of a card. With `avoidsFixed`, its items keep off its FixedResources even if those fail. */
  placeCard(adapter: SlotCard, candidates?: Candidates, avoidsFixed: boolean = false): UnitResult[] {
    return unitsOf(adapter).flatMap((unit) => {
      const choices = (unit.itemIndex !== undefined && candidates?.[unit.itemIndex]) || unit.choices;
      if (choices.length === 0) return [];
      const placement = this.firstFit(unit, choices);
      if (avoidsFixed && placement.failed && unit.itemIndex === undefined) this.held.push(...unit.claimsOf(0));
      return placement;
    });
  }

  /** Of the given choices of a unit, those that clash with what the other units hold now. */
  ruledOut(unit: Unit, choices: readonly number[]): PassedOver[] {
    return choices.flatMap((choice) => {
      const clashes = this.clashes(unit, choice).filter(({ wanted, held }) => !sameClaimant(wanted, held));
      return clashes.length > 0 ? passOver(unit, choice, clashes) : [];
    });
  }

  releaseCard({ slot }: SlotCard): void {
    this.held = this.held.filter((claim) => claim.slot !== slot);
  }
}
