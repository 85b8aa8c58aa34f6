// Automatic Configuration as IBM's SC.EXE of January 1989 does it. docs/configuration.md describes the three steps.
import type { Settings } from '@mca-kit/adf-parser';
import type { SlotCard } from '../adapters.ts';
import type { Budget } from '../budget.ts';
import { type Clash, findClashes } from '../claims.ts';
import type { PassedOver } from '../configuration.ts';
import { BOARD_SLOT } from '../system.ts';
import { type Candidates, passOver, ResourceTable, type UnitResult } from './ledger.ts';
import { isDroppedWith, type SearchResult, searchMemory } from './memory-search.ts';
import type { Unit } from './unit.ts';

function firstChoice({ settings, choices }: Unit): Settings {
  return settings[choices[0]];
}

export function isMovable(unit: Unit): boolean {
  return unit.adapter.slot !== BOARD_SLOT && firstChoice(unit).mem.length > 0;
}

function spreadsIrqs(unit: Unit): boolean {
  const { irq, io, mem, arb } = firstChoice(unit);
  return irq.length > 0 && io.length + mem.length + arb.length === 0;
}

/** The choices that the memory search offers a unit: those with memory, and with the ports of the first pass. */
function searchCandidates({ unit, choice }: UnitResult): number[] {
  const portsOf = (index: number): number | undefined => unit.settings[index].io.at(-1)?.start;
  const keepsPorts = firstChoice(unit).io.length > 0;
  return unit.choices.filter(
    (index) => unit.settings[index].mem.length > 0 && (!keepsPorts || portsOf(index) === portsOf(choice)),
  );
}

export class Setup1989 {
  constructor(
    readonly ledger: ResourceTable,
    /** The program keeps this in one variable, so a unit can start the search on an earlier unit's test. */
    public lastMemoryTestFailed: boolean = false,
    public needsSearch: boolean = false,
  ) {}

  copy(): Setup1989 {
    return new Setup1989(this.ledger.copy(), this.lastMemoryTestFailed, this.needsSearch);
  }

  /** A card that stays claims its saved choices, even if it is disabled. */
  keep(adapter: SlotCard, candidates: Candidates | undefined): void {
    for (const placement of this.ledger.placeCard(adapter, candidates)) this.noteMemoryTests(placement);
  }

  firstPass(unit: Unit): UnitResult {
    const spreads = spreadsIrqs(unit) && !this.ledger.exclusiveIrq;
    const placement = spreads ? this.takeLeastUsedIrq(unit) : this.ledger.firstFit(unit);
    this.noteMemoryTests(placement);
    this.needsSearch ||= placement.failed && isMovable(unit) && this.lastMemoryTestFailed;
    return placement;
  }

  /** The memory search and the final pass, if the first pass called for them. */
  finish(budget: Budget): SearchResult | undefined {
    if (!this.needsSearch) return undefined;
    const { ledger } = this;
    const movable = ledger.placements
      .filter(({ unit }) => isMovable(unit))
      .sort((a, b) => a.unit.adapter.slot - b.unit.adapter.slot);
    const shown = movable.flatMap(({ unit, choice }) => unit.claimsOf(choice));
    const unmoved = ledger.held.filter(
      (held) => !shown.includes(held) && !shown.some((claim) => isDroppedWith(held, claim)),
    );
    const candidates = movable.map(searchCandidates);
    const movers = movable.map(({ unit }, index) => ({
      first: unit.claimsOf(unit.choices[0]),
      candidates: candidates[index].map((choice) => unit.claimsOf(choice)),
    }));
    const failures = movable.filter(({ failed }) => failed).length;
    const search = searchMemory(movers, unmoved, failures, ledger.exclusiveIrq, budget);
    const kept = movable.map(({ unit, choice }, index) =>
      search.picks ? (candidates[index][search.picks[index]] ?? unit.choices[0]) : choice,
    );
    this.finalPass(movable, kept, new ResourceTable(ledger.exclusiveIrq, search.held));
    return search;
  }

  /** A choice's memory is tested only when its ports and levels are free. */
  private noteMemoryTests({ unit, choice, failed, passedOver }: UnitResult): void {
    const metMemoryAlone = ({ clashes }: PassedOver): boolean => clashes.every(({ wanted }) => wanted.kind === 'mem');
    if (!failed && unit.settings[choice].mem.length > 0) this.lastMemoryTestFailed = false;
    else this.lastMemoryTestFailed ||= passedOver.some(metMemoryAlone);
  }

  private finalPass(movable: readonly UnitResult[], kept: readonly number[], final: ResourceTable): void {
    const order = [...movable.keys()].sort((a, b) => Number(movable[a].failed) - Number(movable[b].failed));
    const outcomes = order.map((index) => ({
      before: movable[index],
      after: final.firstFit(movable[index].unit, [kept[index]]),
    }));
    const { ledger } = this;
    ledger.dropped = ledger.held.filter(
      (held) => !final.held.includes(held) && !movable.some(({ unit, choice }) => unit.claimsOf(choice).includes(held)),
    );
    ledger.held = final.held;
    for (const { before, after } of outcomes) {
      const hasMoved = !before.failed && !after.failed && after.choice !== before.choice;
      const preferred = after.unit.choices.filter(
        (choice) => after.failed || choice < after.choice || choice === before.choice,
      );
      ledger.placements[ledger.placements.indexOf(before)] = {
        ...after,
        passedOver: ledger.ruledOut(after.unit, preferred),
        reason: hasMoved ? { kind: 'moved', from: before.choice } : after.failed ? { kind: 'searched' } : undefined,
      };
    }
  }

  /** The users of a choice's IRQs. The program compares the numbers as written, so 2 is not 9. */
  private irqUsers(unit: Unit, choice: number): Clash[] {
    const irqs = unit.claimsOf(choice).filter(({ kind }) => kind === 'irq');
    return findClashes(irqs, this.ledger.held, true).filter(({ wanted, held }) => wanted.isInt2 === held.isInt2);
  }

  private takeLeastUsedIrq(unit: Unit): UnitResult {
    const { choices } = unit;
    const users = choices.map((choice) => this.irqUsers(unit, choice));
    const least = users.reduce((best, { length }, index) => (length < users[best].length ? index : best), 0);
    const choice = choices[least];
    const clashes = this.ledger.clashes(unit, choice);
    if (clashes.length > 0) {
      const passedOver = [passOver(unit, choice, clashes)];
      return this.ledger.record({ unit, choice: choices[0], failed: false, passedOver, reason: { kind: 'irq-taken' } });
    }
    const passedOver = users.slice(0, least).map((busy, index) => passOver(unit, choices[index], busy));
    const reason = least > 0 ? ({ kind: 'least-used-irq' } as const) : undefined;
    return this.ledger.record({ unit, choice, failed: false, passedOver, reason });
  }
}
