import type { Budget } from '../budget.ts';
import { satisfy } from './minimise.ts';
import { type Option, type Problem, subProblem } from './problem.ts';

/**
 * `picks` solves the core without `missing`, so `missing` is needed. If one of its options has a single rival, a swap
 * solves the core without that rival, which is then needed too. One search so settles a whole pigeonhole.
 */
function markNeeded(problem: Problem, picks: ReadonlyMap<number, Option>, missing: number, needed: Set<number>): void {
  needed.add(missing);
  const holders = new Map<number, number>();
  for (const [domain, { cliques }] of picks) for (const clique of cliques) holders.set(clique, domain);
  for (const option of problem.domains[missing]) {
    const [rival, ...others] = option.cliques.map((clique) => holders.get(clique)).filter((held) => held !== undefined);
    if (needed.has(rival) || others.some((other) => other !== rival)) continue;
    const swapped = new Map(picks).set(missing, option);
    swapped.delete(rival);
    markNeeded(problem, swapped, rival, needed);
  }
}

/** Shrinks a set of domains that has no solution until it would have one without any single member. */
export function minimalCore(
  problem: Problem,
  start: readonly number[],
  budget: Budget,
): { core: readonly number[]; minimal: boolean } {
  const needed = new Set<number>();
  let core = start;
  for (;;) {
    const candidate = core.findLast((domain) => !needed.has(domain));
    if (candidate === undefined) return { core, minimal: true };
    const rest = core.filter((domain) => domain !== candidate);
    const outcome = satisfy(subProblem(problem, rest), budget);
    if (outcome.kind === 'undecided') return { core, minimal: false };
    if (outcome.kind === 'impossible') core = outcome.core.map((index) => rest[index]);
    else markNeeded(problem, new Map(rest.map((domain, index) => [domain, outcome.picks[index]])), candidate, needed);
  }
}
