// What can be settled without search, and how the rest falls apart into independent problems.
import type { CostOf, Domain, Option, Problem } from './problem.ts';

const NOBODY = -1;
const SEVERAL = -2;

export interface Propagated<T extends Option> {
  readonly domains: Domain<T>[];
  /** A domain that has no option left. */
  readonly emptied?: number;
  /** Adds to some domains the forced ones that took options from them. */
  withCauses(indexes: readonly number[]): number[];
}

/** A domain with one option must take it, which rules out that option's rivals, and so on. */
export function propagate<T extends Option>(problem: Problem<T>): Propagated<T> {
  const domains = [...problem.domains];
  const holders = new Int32Array(problem.cliqueCount).fill(NOBODY);
  const forced = new Uint8Array(domains.length);
  const causes: number[][] = domains.map(() => []);

  function isOpen(option: T, domain: number): boolean {
    for (const clique of option.cliques) {
      if (holders[clique] === NOBODY) continue;
      causes[domain].push(holders[clique]);
      return false;
    }
    return true;
  }

  function withCauses(indexes: readonly number[]): number[] {
    const all = new Set(indexes);
    for (const index of all) for (const cause of causes[index]) all.add(cause);
    return [...all].sort((a, b) => a - b);
  }

  for (let progress = true; progress; ) {
    progress = false;
    for (let index = 0; index < domains.length; index++) {
      if (forced[index]) continue;
      domains[index] = domains[index].filter((option) => isOpen(option, index));
      if (domains[index].length === 0) return { domains, emptied: index, withCauses };
      if (domains[index].length > 1) continue;
      forced[index] = 1;
      for (const clique of domains[index][0].cliques) holders[clique] = index;
      progress ||= domains[index][0].cliques.length > 0;
    }
  }
  return { domains, withCauses };
}

function usersOfCliques({ domains, cliqueCount }: Problem): Int32Array {
  const users = new Int32Array(cliqueCount).fill(NOBODY);
  domains.forEach((domain, index) => {
    for (const { cliques } of domain) {
      for (const clique of cliques)
        users[clique] = users[clique] === NOBODY || users[clique] === index ? index : SEVERAL;
    }
  });
  return users;
}

/** An option that has no rival makes every option of its domain that is no cheaper pointless. */
export function dropDominated<T extends Option>(problem: Problem<T>, costOf: CostOf): Domain<T>[] {
  const domains = [...problem.domains];
  for (let progress = true; progress; ) {
    progress = false;
    const users = usersOfCliques({ domains, cliqueCount: problem.cliqueCount });
    domains.forEach((domain, index) => {
      if (domain.length === 1) return;
      let safe: T | undefined;
      let safeCost = Number.POSITIVE_INFINITY;
      for (const option of domain) {
        if (costOf(option) >= safeCost || option.cliques.some((clique) => users[clique] === SEVERAL)) continue;
        safe = option;
        safeCost = costOf(option);
      }
      if (!safe) return;
      domains[index] = domain.filter((option) => option === safe || costOf(option) < safeCost);
      progress ||= domains[index].length < domain.length;
    });
  }
  return domains;
}

/** Groups the domains that still have a choice, so that no two groups meet in a clique. Small groups come first. */
export function independentGroups({ domains, cliqueCount }: Problem): number[][] {
  const parents = domains.map((_, index) => index);
  const rootOf = (index: number): number => {
    while (parents[index] !== parents[parents[index]]) parents[index] = parents[parents[index]];
    return parents[index];
  };
  const firstUsers = new Int32Array(cliqueCount).fill(NOBODY);
  const open = parents.filter((index) => domains[index].length > 1);
  for (const index of open) {
    for (const { cliques } of domains[index]) {
      for (const clique of cliques) {
        if (firstUsers[clique] === NOBODY) firstUsers[clique] = index;
        else parents[rootOf(firstUsers[clique])] = index;
      }
    }
  }
  const groups: number[][] = domains.map(() => []);
  for (const index of open) groups[rootOf(index)].push(index);
  return groups.filter((group) => group.length > 0).sort((a, b) => a.length - b.length);
}
