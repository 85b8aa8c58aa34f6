// The last preference: among the cheapest solutions, the one with the fewest IRQ lines that have several users.
import type { Setting } from './encode.ts';
import { costOfAll, minimise } from './minimise.ts';
import type { Problem } from './problem.ts';
import type { Goal } from './search.ts';

export function sharedLines(picks: readonly Setting[]): number[] {
  const used = new Set<number>();
  const shared = new Set<number>();
  for (const { irqs } of picks) for (const line of irqs) (used.has(line) ? shared : used).add(line);
  return [...shared];
}

/**
 * Takes a shared line and tries both ways: keep it to one user, as if it were one more clique, or give it up.
 * `contenders` holds every option that a solution as cheap as `cheapest` might take.
 */
export function withFewestSharedIrqs(
  contenders: Problem<Setting>,
  cheapest: readonly Setting[],
  goal: Goal,
): { picks: readonly Setting[]; proven: boolean } {
  const limit = costOfAll(cheapest, goal.costOf);
  let best = cheapest;
  let fewest = sharedLines(cheapest).length;
  let proven = true;

  function attempt(exclusive: readonly number[]): readonly Setting[] | undefined {
    proven &&= goal.budget.left > 0;
    if (!proven) return undefined;
    const restricted = (setting: Setting): Setting => {
      const added = setting.irqs.filter((line) => exclusive.includes(line));
      if (added.length === 0) return setting;
      const cliques = added.map((line) => contenders.cliqueCount + exclusive.indexOf(line));
      return { ...setting, cliques: [...setting.cliques, ...cliques] };
    };
    const domains = contenders.domains.map((domain) => domain.map(restricted));
    const outcome = minimise({ domains, cliqueCount: contenders.cliqueCount + exclusive.length }, { ...goal, limit });
    proven = outcome.kind !== 'undecided';
    return outcome.kind === 'solved' ? outcome.picks : undefined;
  }

  function improve(picks: readonly Setting[], exclusive: readonly number[], givenUp: readonly number[]): void {
    const shared = sharedLines(picks);
    if (shared.length < fewest) {
      best = picks;
      fewest = shared.length;
    }
    const line = shared.find((candidate) => !givenUp.includes(candidate));
    if (line === undefined || givenUp.length >= fewest) return;
    const freed = attempt([...exclusive, line]);
    if (freed) improve(freed, [...exclusive, line], givenUp);
    improve(picks, exclusive, [...givenUp, line]);
  }

  const certain = sharedLines(contenders.domains.filter((domain) => domain.length === 1).flat());
  const unavoidable = sharedLines(cheapest).filter((line) => certain.includes(line) || !attempt([line]));
  improve(cheapest, [], unavoidable);
  return { picks: best, proven };
}
