// Looks for an order of the cards in which IBM's program enables them all, with the choices that are pinned.
import { meetsNeed, type SlotCard, withoutPins } from '../adapters.ts';
import type { Budget } from '../budget.ts';
import { allCardsWork, allSlots } from '../configuration.ts';
import type { MachineDescription } from '../machines.ts';
import { runSetup } from '../setup/configure.ts';
import { ResourceTable, type UnitResult } from '../setup/ledger.ts';
import { isDroppedWith } from '../setup/memory-search.ts';
import { isMovable, Setup1989 } from '../setup/setup-1989.ts';
import { type Unit, unitsOf } from '../setup/unit.ts';
import { BOARD_SLOT, type ConfigureOptions, type System, setupOf } from '../system.ts';

export interface Move {
  readonly from: number;
  readonly to: number;
}

export type SlotOrder = Move[] | 'none' | 'undecided';

/** The cost of comparing two claims, and of a whole run of IBM's program for each unit, on the solver's scale. */
const WORK_PER_COMPARISON = 2;
const WORK_PER_UNIT_OF_A_RUN = 2000;

interface SeatedCard {
  /** Without its pins. */
  readonly adapter: SlotCard;
  readonly pins: SlotCard['pins'];
  readonly units: readonly Unit[];
}

/** Whether a failure of one unit can drop a claim of another, which makes the order of the memory items matter. */
function mayDropClaims({ units }: SeatedCard): boolean {
  const others = units
    .filter((unit) => !isMovable(unit))
    .flatMap((unit) => unit.choices.flatMap((at) => unit.claimsOf(at)));
  return units
    .filter(isMovable)
    .some((unit) => unit.claimsOf(0).some((claim) => others.some((other) => isDroppedWith(other, claim))));
}

function nextSlotFor({ needs }: SlotCard, lastSlot: number, machine: MachineDescription): number | undefined {
  const index = machine.slots.findIndex((connector, at) => at >= lastSlot && meetsNeed(connector, needs));
  return index < 0 ? undefined : index + 1;
}

/** The orders one step away: two cards swapped. */
function swapsOf(cards: readonly SeatedCard[]): SeatedCard[][] {
  return cards.flatMap((first, i) =>
    cards.slice(i + 1).map((second, j) => cards.with(i, second).with(i + 1 + j, first)),
  );
}

/** Runs the first pass card by card, and the whole program only on an order that the first pass does not rule out. */
class OrderSearch {
  private readonly is1987: boolean;
  private readonly deadEnds: Set<string> = new Set();
  /** Whether two orders that give the same choices in the first pass also end alike. */
  private readonly mayMerge: boolean;

  constructor(
    private readonly system: System,
    private readonly board: SeatedCard,
    cards: readonly SeatedCard[],
    private readonly options: ConfigureOptions,
    private readonly budget: Budget,
  ) {
    this.is1987 = setupOf(system, options) === '1987';
    const hasMovablePin = ({ units, pins }: SeatedCard): boolean =>
      units.some((unit) => isMovable(unit) && pins.has(unit.itemIndex ?? -1));
    this.mayMerge = this.is1987 || !cards.some((card) => mayDropClaims(card) || hasMovablePin(card));
  }

  start(): Setup1989 | undefined {
    return this.afterCard(new Setup1989(new ResourceTable(this.options.exclusiveIrq ?? false)), this.board);
  }

  works(order: readonly SeatedCard[]): boolean {
    const setup = order.reduce((before, card) => before && this.afterCard(before, card), this.start());
    return setup !== undefined && this.endsWell(setup, order);
  }

  /** An order for the waiting cards, in slots after `lastSlot`. */
  complete(
    setup: Setup1989,
    seated: readonly SeatedCard[],
    waiting: readonly SeatedCard[],
    lastSlot: number,
  ): readonly SeatedCard[] | undefined {
    if (this.budget.left < 0 || this.isKnown(setup, lastSlot)) return undefined;
    if (waiting.length === 0) return this.endsWell(setup, seated) ? seated : undefined;
    if (!waiting.every(({ units }) => units.every((unit) => this.hasHope(setup.ledger, unit)))) return undefined;
    for (const card of waiting) {
      const slot = nextSlotFor(card.adapter, lastSlot, this.system.machine);
      const next = slot === undefined ? undefined : this.afterCard(setup, card);
      const others = waiting.filter((other) => other !== card);
      const order = next && this.complete(next, [...seated, card], others, slot ?? lastSlot);
      if (order) return order;
    }
    return undefined;
  }

  private isKnown({ ledger, lastMemoryTestFailed, needsSearch }: Setup1989, lastSlot: number): boolean {
    if (!this.mayMerge) return false;
    const choices: string[] = new Array(this.system.machine.slots.length + 1).fill('');
    for (const { unit, choice, failed } of ledger.placements)
      choices[unit.adapter.slot] += `${choice}${failed ? '!' : ' '}`;
    const key = `${lastSlot} ${needsSearch || (lastMemoryTestFailed && 'armed')} ${choices}`;
    if (this.deadEnds.has(key)) return true;
    this.deadEnds.add(key);
    return false;
  }

  private isFinal(unit: Unit): boolean {
    return this.is1987 || !isMovable(unit);
  }

  private hasHope(ledger: ResourceTable, unit: Unit): boolean {
    if (!this.isFinal(unit)) return true;
    return unit.choices.some((choice) => {
      this.spend(ledger, unit, choice);
      return ledger.clashes(unit, choice).length === 0;
    });
  }

  private spend(ledger: ResourceTable, unit: Unit, choice: number): void {
    this.budget.spend(WORK_PER_COMPARISON * ledger.held.length * (1 + unit.claimsOf(choice).length));
  }

  private afterCard(before: Setup1989, { units, pins }: SeatedCard): Setup1989 | undefined {
    const setup = before.copy();
    const isLost = ({ unit, choice, failed }: UnitResult): boolean =>
      this.isFinal(unit) && (failed || (pins.get(unit.itemIndex ?? -1) ?? choice) !== choice);
    for (const unit of units) {
      const placement = this.is1987 ? setup.ledger.firstFit(unit) : setup.firstPass(unit);
      for (const { choiceIndex } of [...placement.passedOver, { choiceIndex: placement.choice }])
        this.spend(setup.ledger, unit, choiceIndex);
      if (isLost(placement)) return undefined;
    }
    return setup;
  }

  private endsWell({ ledger, needsSearch }: Setup1989, order: readonly SeatedCard[]): boolean {
    if (!needsSearch && ledger.placements.some(({ failed }) => failed)) return false;
    const cards = [this.board, ...order];
    const adapters = cards.map(({ adapter }, slot) => ({ ...adapter, slot, obstacle: undefined }));
    this.budget.spend(WORK_PER_UNIT_OF_A_RUN * ledger.placements.length);
    const result = runSetup(this.system, adapters, { ...this.options, saved: [] }, this.budget);
    return (
      allCardsWork(result) &&
      allSlots(result).every(({ items }, at) =>
        [...cards[at].pins].every(([item, pin]) => items[item].choiceIndex === pin),
      )
    );
  }
}

/** The cards to move. Every adapter must have its ADF. */
export function findSlotOrder(
  system: System,
  adapters: readonly SlotCard[],
  options: ConfigureOptions,
  budget: Budget,
): SlotOrder {
  const { machine } = system;
  const [board, ...cards] = withoutPins(adapters).map((adapter, index) => ({
    adapter,
    pins: adapters[index].pins,
    units: unitsOf(adapter),
  }));
  const search = new OrderSearch(system, board, cards, options, budget);
  const occupied = cards.map(({ adapter }) => adapter.slot);
  const fitsOccupied = (order: readonly SeatedCard[]): boolean =>
    order.every(({ adapter }, index) => meetsNeed(machine.slots[occupied[index] - 1], adapter.needs));
  const start = search.start();
  const order =
    start &&
    ([cards, ...swapsOf(cards)].find((candidate) => fitsOccupied(candidate) && search.works(candidate)) ??
      search.complete(start, [], cards, BOARD_SLOT));
  if (!order) return budget.left < 0 ? 'undecided' : 'none';

  let slot = BOARD_SLOT;
  const moves = order.map(({ adapter }, index) => {
    slot = fitsOccupied(order) ? occupied[index] : (nextSlotFor(adapter, slot, machine) ?? slot);
    return { from: adapter.slot, to: slot };
  });
  return moves.filter(({ from, to }) => from !== to).sort((a, b) => a.from - b.from);
}
