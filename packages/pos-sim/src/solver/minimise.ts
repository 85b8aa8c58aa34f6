import type { Budget } from '../budget.ts';
import { dropDominated, independentGroups, propagate } from './presolve.ts';
import { type CostOf, type Domain, type Option, type Outcome, type Problem, subProblem } from './problem.ts';
import { type Goal, search } from './search.ts';

/** A feature off outweighs every change many times over, so that a bound on the cost bounds the features off too. */
const OFF_COST_PER_DOMAIN = 16;
const WORK_PER_OPTION_PREPARED = 50;

export function costOfAll(options: readonly Option[], costOf: CostOf): number {
  return options.reduce((sum, option) => sum + costOf(option), 0);
}

/** Fewest features off, then fewest changes. */
export function preferenceFor({ domains }: Problem, budget: Budget): Goal {
  const offCost = OFF_COST_PER_DOMAIN * domains.length;
  const costOf: CostOf = ({ turnsOff, isChange }) => (turnsOff ? offCost : 0) + (isChange ? 1 : 0);
  return { costOf, offCost, limit: Number.POSITIVE_INFINITY, budget };
}

/** The cheapest solution. Each independent group may use what was left at the start, so a hard one starves no other. */
export function minimise<T extends Option>(problem: Problem<T>, goal: Goal): Outcome<T> {
  const { costOf } = goal;
  const { cliqueCount } = problem;
  const allowance = goal.budget.left;
  goal.budget.spend(WORK_PER_OPTION_PREPARED * problem.domains.reduce((sum, domain) => sum + domain.length, 0));
  const open = propagate(problem);
  if (open.emptied !== undefined) return { kind: 'impossible', core: open.withCauses([open.emptied]) };
  const reduced = { domains: dropDominated({ domains: open.domains, cliqueCount }, costOf), cliqueCount };

  // Until its group is solved, a domain stands in with its cheapest option.
  const picks = reduced.domains.map((domain) => domain.reduce((a, b) => (costOf(b) < costOf(a) ? b : a)));
  if (costOfAll(picks, costOf) > goal.limit) return { kind: 'impossible', core: [] };
  const contenders = [...reduced.domains];
  let decided = true;
  let proven = true;
  for (const group of independentGroups(reduced)) {
    const standIns = group.map((index) => picks[index]);
    const elsewhere = costOfAll(picks, costOf) - costOfAll(standIns, costOf);
    const outcome = search(subProblem(reduced, group), { ...goal, limit: goal.limit - elsewhere }, allowance);
    if (outcome.kind === 'impossible') {
      return { kind: 'impossible', core: open.withCauses(outcome.core.map((index) => group[index])) };
    }
    decided &&= outcome.kind === 'solved';
    if (outcome.kind !== 'solved') continue;
    proven &&= outcome.proven;
    group.forEach((index, position) => {
      picks[index] = outcome.picks[position];
      contenders[index] = outcome.contenders[position];
    });
  }
  if (!decided) return { kind: 'undecided' };

  const withTies = (kept: Domain<T>, index: number): Domain<T> =>
    open.domains[index].filter((option) =>
      reduced.domains[index].includes(option)
        ? kept.includes(option)
        : kept.some((other) => costOf(other) === costOf(option)),
    );
  return { kind: 'solved', picks, proven, contenders: contenders.map(withTies) };
}

/** Any solution. */
export function satisfy<T extends Option>(problem: Problem<T>, budget: Budget): Outcome<T> {
  return minimise(problem, { costOf: () => 0, offCost: 0, limit: Number.POSITIVE_INFINITY, budget });
}
