import { adaptersOf, type SlotCard, turnsOff, withoutPins } from '../adapters.ts';
import { Budget, DEFAULT_BUDGET, SHARE_FOR_EXPLAINING } from '../budget.ts';
import { allCardsWork, allSlots, type Configuration, type SlotConfiguration } from '../configuration.ts';
import { configurationOfChoices, runSetup, withOtherSetupNote } from '../setup/configure.ts';
import type { ResourceTable } from '../setup/ledger.ts';
import { savedCardOf } from '../setup/result.ts';
import type { System } from '../system.ts';
import { blame } from './blame.ts';
import { type EncodedProblem, encodeProblem, type Setting } from './encode.ts';
import { sharedLines, withFewestSharedIrqs } from './fewest-irqs.ts';
import { minimise, preferenceFor, satisfy } from './minimise.ts';
import type { Change, Solution, Solved, SolveOptions } from './solution.ts';

/** Records, for each pick, the choices that would be preferred to it and that clash with the rest of the solution. */
function explainPicks(ledger: ResourceTable): void {
  ledger.placements.forEach((placement, index) => {
    const { unit, choice, failed } = placement;
    const item = unit.adapter.adf?.items[unit.itemIndex ?? -1];
    if (!item || failed || unit.adapter.obstacle) return;
    const preferred = unit.choices.filter((other) => other < choice || turnsOff(item, choice));
    ledger.placements[index] = { ...placement, passedOver: ledger.ruledOut(unit, preferred) };
  });
}

function configurationOf(
  system: System,
  adapters: readonly SlotCard[],
  { subjects }: EncodedProblem,
  picks: readonly Setting[],
  baseline: Configuration,
  options: SolveOptions,
): Configuration {
  const cards = allSlots(baseline).map((before, position) => {
    const adapter = adapters[position];
    const candidates: number[][] = [];
    for (const { domain, choice } of picks) {
      const { adapter: owner, itemIndex } = subjects[domain];
      if (owner === adapter && itemIndex !== undefined) candidates[itemIndex] = [choice];
    }
    return { adapter, candidates, saved: savedCardOf(before), yields: adapter.obstacle !== undefined };
  });
  return configurationOfChoices(system, cards, options, explainPicks);
}

function changesBetween(before: Configuration, after: Configuration): Change[] {
  const earlier = allSlots(before);
  return allSlots(after).flatMap(({ slot, items, enabled }, position) =>
    items.flatMap(({ prompt, choice: to = '', choiceIndex }, itemIndex) => {
      const { choice: from = '', choiceIndex: was } = earlier[position].items[itemIndex];
      return enabled && choiceIndex !== was ? { slot, itemIndex, prompt, from, to } : [];
    }),
  );
}

/** Every card works and no feature is off. Any other configuration has a change, so none is better. */
function isFlawless(configuration: Configuration): boolean {
  const hasFeatureOff = ({ adf, items }: SlotConfiguration): boolean =>
    items.some(({ choiceIndex }, index) => adf && choiceIndex !== undefined && turnsOff(adf.items[index], choiceIndex));
  return (
    allCardsWork(configuration) &&
    !configuration.notes.some(({ kind }) => kind === 'pos-overwritten' || kind === 'narrow-slot') &&
    !allSlots(configuration).some(hasFeatureOff)
  );
}

function encodeUsable(adapters: readonly SlotCard[], baseline: Configuration, options: SolveOptions): EncodedProblem {
  const usable = adapters.filter(({ obstacle }) => !obstacle);
  return encodeProblem(usable, options.exclusiveIrq ?? false, baseline);
}

function hasPins({ pins }: SlotCard): boolean {
  return pins.size > 0;
}

/** Whether a configuration exists, without looking for the best one or for what is to blame. */
export function decide(system: System, options: SolveOptions = {}): Solution['status'] {
  const adapters = adaptersOf(system, options);
  const baseline = runSetup(system, adapters, options);
  if (isFlawless(baseline)) return 'solved';
  return satisfy(encodeUsable(adapters, baseline, options), new Budget(options.budget ?? DEFAULT_BUDGET)).kind;
}

function solvedBy(configuration: Configuration, firstFit: Configuration): Solved {
  const sharedIrqs = configuration.notes.filter(({ kind }) => kind === 'shared-irq').length;
  const changes = changesBetween(firstFit, configuration);
  return { status: 'solved', firstFit, configuration, changes, featuresOff: 0, sharedIrqs, optimal: true };
}

/**
 * Finds a configuration whenever one exists: the one with the fewest features turned off, then the fewest changes
 * from IBM's result, then the fewest shared IRQs. Throws a SystemError as `configure` does.
 */
export function solve(system: System, options: SolveOptions = {}): Solution {
  const { exclusiveIrq = false, budget = DEFAULT_BUDGET } = options;
  const adapters = adaptersOf(system, options);
  const pinned = runSetup(system, adapters, options);
  const baseline = adapters.some(hasPins) ? runSetup(system, withoutPins(adapters), options) : pinned;
  const plain = isFlawless(pinned) ? solvedBy(withOtherSetupNote(pinned, system, options), baseline) : undefined;
  if (plain?.changes.length === 0) return plain;

  const unsolved = (): Pick<Solution, 'firstFit' | 'configuration'> => ({
    firstFit: baseline,
    configuration: withOtherSetupNote(pinned, system, options),
  });
  const encoding = encodeUsable(adapters, baseline, options);
  const goal = preferenceFor(encoding, new Budget(budget));
  const outcome = minimise(encoding, goal);
  if (outcome.kind === 'undecided')
    return plain ? { ...plain, optimal: false } : { status: 'undecided', ...unsolved() };
  if (outcome.kind === 'impossible') {
    const blamed = blame(encoding, outcome.core, exclusiveIrq, new Budget(budget * SHARE_FOR_EXPLAINING));
    return { status: 'impossible', ...unsolved(), ...blamed };
  }

  const contenders = { domains: outcome.contenders, cliqueCount: encoding.cliqueCount };
  const { picks, proven } = outcome.proven ? withFewestSharedIrqs(contenders, outcome.picks, goal) : outcome;
  const isBaseline = baseline === pinned && allCardsWork(baseline) && !picks.some(({ isChange }) => isChange);
  const configuration = isBaseline ? baseline : configurationOf(system, adapters, encoding, picks, baseline, options);
  const best: Solved = {
    ...solvedBy(configuration, baseline),
    featuresOff: picks.filter((pick) => pick.turnsOff).length,
    sharedIrqs: sharedLines(picks).length,
    optimal: proven,
  };
  // Of equally good solutions, the one that the pins give without the solver is the least surprising.
  const isAsGood = plain && plain.changes.length <= best.changes.length && plain.sharedIrqs <= best.sharedIrqs;
  return isAsGood ? { ...plain, optimal: proven } : best;
}
