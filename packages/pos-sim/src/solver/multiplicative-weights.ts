import type { Matrix } from './matrix.ts';

/** Far above the rounding in a sum of weights that add up to 1. */
const MARGIN = 1e-7;
const FIRST_RISE = 0.5;
/** Even a clique that every domain takes rises no more than e to this power in a round, so no weight overflows. */
const MAX_GROWTH = 100;

/**
 * A quick proof of infeasibility. Each domain in turn takes its lightest option, and the weights of that option's cliques
 * rise. Once the domains need more weight than all the cliques have, no solution exists. With far too many items for
 * the room this takes a few rounds, where the simplex method stalls on degenerate pivots.
 */
export class MultiplicativeWeights {
  readonly workPerRound: number;
  private readonly weights: Float64Array;
  private credit: number = 0;
  private rounds: number = 0;

  constructor(private readonly matrix: Matrix) {
    this.workPerRound = 2 * matrix.rows.reduce((sum, row) => sum + row.length, 0);
    this.weights = new Float64Array(matrix.rows.length).fill(1, matrix.offRow + 1);
  }

  /** Goes on from where it stopped. Returns domains that have no solution among themselves, or undefined. */
  run(work: number): number[] | undefined {
    for (this.credit += work; this.credit >= this.workPerRound; this.credit -= this.workPerRound) {
      this.reweight(1 + Math.min(FIRST_RISE / Math.sqrt(++this.rounds), MAX_GROWTH / this.matrix.domainCount));
      const core = this.infeasibleCore();
      if (core) return core;
    }
    return undefined;
  }

  private weightOf(column: number): number {
    const rows = this.matrix.columns[column];
    let weight = 0;
    for (let index = 1; index < rows.length; index++) weight += this.weights[rows[index]];
    return weight;
  }

  private lightestOf(domain: number): number {
    let lightest = 0;
    let least = Number.POSITIVE_INFINITY;
    for (const column of this.matrix.rows[domain]) {
      const weight = this.weightOf(column);
      if (weight >= least) continue;
      lightest = column;
      least = weight;
    }
    return lightest;
  }

  /** One round, after which the weights add up to 1. */
  private reweight(rise: number): void {
    const { weights, matrix } = this;
    for (let domain = 0; domain < matrix.domainCount; domain++) {
      for (const row of matrix.columns[this.lightestOf(domain)]) weights[row] *= rise;
    }
    const total = weights.reduce((sum, weight) => sum + weight);
    for (let row = 0; row < weights.length; row++) weights[row] /= total;
  }

  /** The fewest domains that together need more weight than there is. */
  private infeasibleCore(): number[] | undefined {
    const domains = Array.from({ length: this.matrix.domainCount }, (_, domain) => domain);
    const needs = domains.map((domain) => this.weightOf(this.lightestOf(domain)));
    let needed = 0;
    const last = domains
      .sort((a, b) => needs[b] - needs[a])
      .findIndex((domain) => {
        needed += needs[domain];
        return needed > 1 + MARGIN;
      });
    return last < 0 ? undefined : domains.slice(0, last + 1);
  }
}
