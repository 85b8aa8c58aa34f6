export const DEFAULT_BUDGET = 1e9;

/** Once a system is known to be impossible, this share of the budget goes on blame, and as much again on a remedy. */
export const SHARE_FOR_EXPLAINING = 0.1;

/** Arithmetic that may still be done. It stands in for a time limit, so that every run repeats exactly. */
export class Budget {
  constructor(public left: number) {}

  spend(work: number): void {
    this.left -= work;
  }
}
