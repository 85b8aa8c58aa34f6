// The solver's view of a system, in which nothing is left of addresses and levels.

/** One way to settle a domain. */
export interface Option {
  /** What the caller knows it by. */
  readonly choice: number;
  /** Of all the options in one clique, a solution holds at most one. */
  readonly cliques: readonly number[];
  readonly turnsOff: boolean;
  readonly isChange: boolean;
}

/** A solution takes exactly one of its options. */
export type Domain<T extends Option = Option> = readonly T[];

export interface Problem<T extends Option = Option> {
  readonly domains: readonly Domain<T>[];
  /** Cliques are numbered from 0. */
  readonly cliqueCount: number;
}

export type CostOf = (option: Option) => number;

export type Outcome<T extends Option = Option> =
  | {
      readonly kind: 'solved';
      /** One for each domain. */
      readonly picks: readonly T[];
      /** False when the budget ran out before a cheaper solution could be ruled out. */
      readonly proven: boolean;
      /** For each domain, the options that another solution of the same cost might take. */
      readonly contenders: readonly Domain<T>[];
    }
  | {
      readonly kind: 'impossible';
      /** Domains that have no solution among themselves. Meaningless if the search had a cost limit. */
      readonly core: readonly number[];
    }
  | { readonly kind: 'undecided' };

export function subProblem<T extends Option>(problem: Problem<T>, indexes: readonly number[]): Problem<T> {
  return { domains: indexes.map((index) => problem.domains[index]), cliqueCount: problem.cliqueCount };
}
