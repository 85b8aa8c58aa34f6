// What the owner can do on the real machine about a solver's verdict.
import { capitalised, counted, joined, quote } from '@mca-kit/sim';
import { adaptersOf, type SlotCard } from '../adapters.ts';
import { Budget, DEFAULT_BUDGET, SHARE_FOR_EXPLAINING } from '../budget.ts';
import { allCardsWork, allSlots, type Configuration, slotOf } from '../configuration.ts';
import { describeSetting, slotName, slotsName } from '../describe.ts';
import { warningsWithin } from '../findings.ts';
import { uniqueNames } from '../pinned.ts';
import { runSetup } from '../setup/configure.ts';
import { ResourceTable } from '../setup/ledger.ts';
import { Setup1989 } from '../setup/setup-1989.ts';
import { unitsOf } from '../setup/unit.ts';
import { BOARD_SLOT, type PinnedChoices, type System, setupOf } from '../system.ts';
import { domainsOf, type EncodedProblem, encodeProblem } from './encode.ts';
import { satisfy } from './minimise.ts';
import { subProblem } from './problem.ts';
import { findSlotOrder, type Move, type SlotOrder } from './slot-order.ts';
import type { Impossible, Solution, Solved, SolveOptions } from './solution.ts';

export interface Advice {
  /** Plain sentences. Those that start with two spaces are a list under the one before. */
  readonly lines: readonly string[];
  /** By slot, 0 being the board: pinned choices with which `configure` gives the solution. */
  readonly pins?: Readonly<Record<number, PinnedChoices>>;
  /** Moves after which IBM's program enables every card unaided. */
  readonly moves?: readonly Move[];
  /** Each entry is a set of slots to empty, after which the rest has a solution. */
  readonly removals?: readonly (readonly number[])[];
}

/** The pins that there are, and one for each item to which the first pass would give another choice. */
function pinsFor(
  system: System,
  adapters: readonly SlotCard[],
  solved: Configuration,
  options: SolveOptions,
): Record<number, PinnedChoices> {
  const choicesOf = (configuration: Configuration): string =>
    String(
      allSlots(configuration).flatMap(({ enabled, items }) => [enabled, ...items.map((item) => item.choiceIndex)]),
    );
  const isReached = choicesOf(runSetup(system, adapters, { ...options, saved: [] })) === choicesOf(solved);
  const is1987 = setupOf(system, options) === '1987';
  const ledger = new ResourceTable(options.exclusiveIrq ?? false);
  const pins: Record<number, PinnedChoices> = {};
  for (const unit of adapters.flatMap(unitsOf)) {
    const { slot, adf, pins: given } = unit.adapter;
    const { itemIndex = -1 } = unit;
    const choice = slotOf(solved, slot).items[itemIndex]?.choiceIndex ?? 0;
    const unaided = is1987 ? ledger.copy().firstFit(unit) : new Setup1989(ledger.copy()).firstPass(unit);
    ledger.firstFit(unit, [choice]);
    if (!adf || !(given.has(itemIndex) || (!isReached && unaided.choice !== choice))) continue;
    const prompt = uniqueNames(adf.items.map((item) => item.prompt))[itemIndex];
    pins[slot] = { ...pins[slot], [prompt]: uniqueNames(adf.items[itemIndex].choices.map(({ name }) => name))[choice] };
  }
  return pins;
}

function describeMoves(moves: SlotOrder): string {
  if (moves === 'undecided')
    return "The budget ran out before an order of the cards was found that suits IBM's program.";
  if (moves === 'none') return "No order of the cards lets IBM's program succeed unaided.";
  const outcome = "a full Automatic Configuration by IBM's program succeeds unaided";
  if (moves.length === 0) return `With the cards where they are, ${outcome}.`;
  if (moves.length === 2 && moves[0].to === moves[1].from && moves[1].to === moves[0].from) {
    return `Swap the cards in slots ${moves[0].from} and ${moves[1].from}, and ${outcome}.`;
  }
  return `Move the cards (${moves.map(({ from, to }) => `slot ${from} to ${to}`).join(', ')}), and ${outcome}.`;
}

function describeChanges({ changes, firstFit, configuration }: Solved): string[] {
  if (changes.length > 0) {
    return [
      `In Change Configuration, change ${counted(changes.length, 'field')}, then save with F10:`,
      ...changes.map(
        ({ slot, prompt, from, to }) =>
          `  ${capitalised(slotName(slot))}: ${quote(prompt)} from ${quote(from)} to ${quote(to)}`,
      ),
    ];
  }
  const revived = configuration.slots.some(({ enabled }, index) => enabled && !firstFit.slots[index].enabled);
  if (revived) return ['No field needs changing: open Change Configuration and save with F10.'];
  return [
    allCardsWork(firstFit)
      ? "IBM's program finds this configuration unaided."
      : 'No change of settings enables more cards.',
  ];
}

function adviseSolved(solution: Solved, system: System, adapters: readonly SlotCard[], options: SolveOptions): Advice {
  const { firstFit, configuration, optimal } = solution;
  const mayReseat = !allCardsWork(firstFit) && adapters.every(({ adf }) => adf);
  const budget = new Budget((options.budget ?? DEFAULT_BUDGET) * SHARE_FOR_EXPLAINING);
  const order = mayReseat ? findSlotOrder(system, adapters, options, budget) : undefined;
  const lines = describeChanges(solution);
  if (order) lines.push(describeMoves(order));
  if (!optimal) lines.push('The budget ran out before a better configuration could be ruled out.');
  const moves = typeof order === 'string' ? undefined : order;
  return { lines, pins: pinsFor(system, adapters, configuration, options), moves };
}

interface Remedy {
  readonly removals: readonly (readonly number[])[];
  readonly sentence: string;
}

/** Every single card whose removal is enough; failing that, one set from which no card can be spared. */
function remedyFor(
  { blamed }: Impossible,
  adapters: readonly SlotCard[],
  encoding: EncodedProblem,
  budget: number,
): Remedy {
  const cards = adapters.filter(({ slot, obstacle }) => slot !== BOARD_SLOT && !obstacle).map(({ slot }) => slot);
  const without = (slots: readonly number[]): Solution['status'] => {
    const domains = domainsOf(encoding, ({ slot, obstacle }) => !obstacle && !slots.includes(slot));
    return satisfy(subProblem(encoding, domains), new Budget(budget / (2 * cards.length))).kind;
  };
  const suspects = cards.filter((slot) => blamed.some((item) => item.slot === slot));
  const verdicts = suspects.map((slot) => without([slot]));
  let removed = suspects.filter((_, index) => verdicts[index] === 'solved');
  const outcome = 'the rest can be configured.';
  if (removed.length > 0) {
    const sentence = `Remove the card in slot ${joined(removed, 'or')}, and ${outcome}`;
    return { removals: removed.map((slot) => [slot]), sentence };
  }

  removed = cards;
  for (const slot of cards) {
    const fewer = removed.filter((other) => other !== slot);
    if (without(fewer) === 'solved') removed = fewer;
  }
  const lead = verdicts.includes('undecided')
    ? 'Without the cards'
    : 'No single card is enough to remove. Without those';
  return { removals: [removed], sentence: `${lead} in ${slotsName(removed)}, ${outcome}` };
}

function adviseImpossible(
  system: System,
  { blamed, explanation, minimal }: Impossible,
  { removals, sentence }: Remedy,
): Advice {
  const items = blamed.map((item) => {
    const place = item.source ? `${item.file}:${item.source.line}` : item.file;
    return `  ${capitalised(slotName(item.slot))}: ${describeSetting(item)}${item.choice === undefined ? '' : ', pinned'} (${place})`;
  });
  const lines = ['No configuration exists. These cannot coexist:', ...items, explanation];
  const doubts = warningsWithin(system, blamed);
  if (doubts.length > 0) {
    lines.push('The cause may be a slip in an ADF. Mend these first (mca check shows how), and try again:');
    lines.push(...doubts.map((doubt) => `  ${doubt}`), 'If the files are right:');
  }
  lines.push(doubts.length > 0 ? `  ${sentence}` : sentence);
  if (!minimal) lines.push('The budget ran out before that list was as short as it can be.');
  return { lines, removals };
}

/** Pass the system and options that `solve` had. */
export function advise(system: System, solution: Solution, options: SolveOptions = {}): Advice {
  if (solution.status === 'undecided') {
    return {
      lines: [
        'Undecided: the budget ran out. A configuration may or may not exist; pin some choices, or raise the budget.',
      ],
    };
  }
  const { exclusiveIrq = false, budget = DEFAULT_BUDGET } = options;
  const adapters = adaptersOf(system, options);
  if (solution.status === 'solved') return adviseSolved(solution, system, adapters, options);
  const encoding = encodeProblem(adapters, exclusiveIrq, solution.firstFit);
  return adviseImpossible(system, solution, remedyFor(solution, adapters, encoding, budget * SHARE_FOR_EXPLAINING));
}
