// Which items of an impossible system cannot coexist, and why.
import type { Budget } from '../budget.ts';
import { claimsOfSetting, type EncodedProblem, type Subject } from './encode.ts';
import { minimalCore } from './minimal-core.ts';
import { explainShortage } from './shortage.ts';
import type { BlamedItem, Impossible } from './solution.ts';

function blamedItem({ adapter, itemIndex }: Subject): BlamedItem {
  const { slot, file, adf, pins } = adapter;
  if (!adf || itemIndex === undefined) return { slot, file, source: adf?.fixedSource };
  const { prompt, choices, promptSource } = adf.items[itemIndex];
  const pin = pins.get(itemIndex);
  return {
    slot,
    file,
    itemIndex,
    item: prompt,
    choice: pin === undefined ? pin : choices[pin].name,
    source: promptSource,
  };
}

/** `start` is any set of domains that has no solution. */
export function blame(
  encoding: EncodedProblem,
  start: readonly number[],
  exclusiveIrq: boolean,
  budget: Budget,
): Pick<Impossible, 'blamed' | 'minimal' | 'explanation'> {
  const { subjects, domains, firstPosClique } = encoding;
  const { core, minimal } = minimalCore(encoding, start, budget);
  const demands = core.map((index) => domains[index].map((setting) => claimsOfSetting(subjects[index], setting)));
  const posCliques = core.flatMap((index) => [
    ...new Set(domains[index].flatMap(({ cliques }) => cliques).filter((clique) => clique >= firstPosClique)),
  ]);
  const explanation = explainShortage(demands, exclusiveIrq, new Set(posCliques).size < posCliques.length);
  return { blamed: core.map((index) => blamedItem(subjects[index])), minimal, explanation };
}
