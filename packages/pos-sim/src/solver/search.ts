// Branch and bound, with a Lagrangian bound: give each clique any dual value, let every domain take its cheapest
// option, and subtract the sum of the duals. No solution costs less. If that is above zero with the costs left out,
// no solution exists.
import type { Budget } from '../budget.ts';
import { Matrix } from './matrix.ts';
import { MultiplicativeWeights } from './multiplicative-weights.ts';
import type { CostOf, Option, Outcome, Problem } from './problem.ts';
import { Relaxation, type SimplexStatus } from './relaxation.ts';
import { Repair } from './repair.ts';

/** Costs are whole numbers; this is far above the rounding in a sum of them. */
const MARGIN = 1e-4;
const PIVOTS_BETWEEN_BOUNDS = 40;
const MAX_ROUNDS_AT_A_NODE = 100;
const WORK_PER_COLUMN_COUNTED = 16;
const WORK_BEFORE_SHORTCUTS = 1e5;
const WORK_PER_REPAIR_STEP = 80;
const FIRST_ROUNDS_OF_COUNTING = 2;
const GOLDEN_RATIO = 0.6180339887498949;

/** All the tie-breaking in a solution adds up to less than this. */
const TIE_BREAK_TOTAL = 0.1;

export interface Goal {
  readonly costOf: CostOf;
  /** The cost of turning a feature off: more than all other costs together, or 0 when any solution will do. */
  readonly offCost: number;
  /** Solutions that cost more are of no interest. */
  readonly limit: number;
  readonly budget: Budget;
}

interface Bound {
  readonly total: number;
  /** For each column, how much more a solution with it costs at the least. */
  readonly extras: Float64Array;
  /** For each domain, the Lagrangian cost of its cheapest option. */
  readonly needs: Float64Array;
}

class Search<T extends Option> {
  private readonly costs: number[];
  private readonly relaxation: Relaxation;
  /** The columns that are ruled out on the way to the current node. */
  private readonly trail: number[] = [];
  private core: Set<number> = new Set();
  private limit: number;
  private limitBelow: (cost: number) => number = (cost) => cost - 1;
  private best?: { columns: number[]; cost: number };
  private rootBound?: Bound;
  private repair?: Repair;
  private isOverfull: boolean = false;
  private workAtLastShortcuts: number = 0;
  private outOfBudget: boolean = false;

  constructor(
    private readonly matrix: Matrix<T>,
    private readonly weights: MultiplicativeWeights,
    private readonly goal: Goal,
    private readonly allowance: number,
  ) {
    this.costs = this.matrix.options.map(goal.costOf);
    this.limit = goal.limit;
    this.relaxation = new Relaxation(this.matrix, this.tieBrokenCosts());
  }

  get work(): number {
    return this.relaxation.work;
  }

  /** First the fewest features off; then, with that number fixed, the least cost. Whole numbers round each bound up. */
  run(): Outcome<T> {
    const { offCost } = this.goal;
    if (offCost > 0) this.limitBelow = (cost) => cost - (cost % offCost) - offCost + this.matrix.domainCount;
    this.explore();
    if (!this.best) return this.outOfBudget ? { kind: 'undecided' } : { kind: 'impossible', core: [...this.core] };

    if (offCost > 0 && !this.outOfBudget) {
      const featuresOff = Math.floor(this.best.cost / offCost);
      this.relaxation.setBounds(this.relaxation.slackOf(this.matrix.offRow), featuresOff, featuresOff);
      this.limitBelow = (cost) => cost - 1;
      this.limit = this.best.cost - 1;
      this.explore();
    }
    return this.solution(this.best.columns, this.best.cost);
  }

  /** Ties stall the simplex method. These break them, in favour of the choices that the ADF lists first. */
  private tieBrokenCosts(): number[] {
    const { rows, domainCount } = this.matrix;
    return this.costs.map((cost, column) => {
      const domain = rows[this.matrix.domainOf(column)];
      const rank = (column - domain[0] + ((column * column * GOLDEN_RATIO) % 1)) / domain.length;
      return cost + (rank * TIE_BREAK_TOTAL) / domainCount;
    });
  }

  private solution(columns: readonly number[], cost: number): Outcome<T> {
    const { options, rows, domainCount } = this.matrix;
    const root = this.rootBound;
    const contends = (column: number): boolean => !root || root.total + root.extras[column] <= cost + MARGIN;
    return {
      kind: 'solved',
      picks: columns.map((column) => options[column]),
      proven: !this.outOfBudget,
      contenders: rows.slice(0, domainCount).map((domain) => domain.filter(contends).map((column) => options[column])),
    };
  }

  private explore(): void {
    const mark = this.trail.length;
    for (let bound = this.evaluate(); bound; bound = this.evaluate()) {
      for (let column = 0; column < this.costs.length; column++) {
        if (bound.total + bound.extras[column] > this.limit + MARGIN) this.ruleOut(column);
      }
      const column = this.branchColumn();
      if (column === undefined) {
        this.settleLeaf();
        break;
      }
      const branch = this.trail.length;
      for (const other of this.matrix.rows[this.matrix.domainOf(column)]) if (other !== column) this.ruleOut(other);
      this.explore();
      this.undoTo(branch);
      this.ruleOut(column);
    }
    this.undoTo(mark);
  }

  /** The bound at this node, or undefined if nothing of interest lies below it. */
  private evaluate(): Bound | undefined {
    let progress: SimplexStatus = 'unfinished';
    let bound: Bound | undefined;
    for (let round = 0; progress === 'unfinished' && round < MAX_ROUNDS_AT_A_NODE; round++) {
      if (this.work < this.allowance) this.tryShortcuts();
      if (this.isOverfull || this.limit < 0) return undefined;
      this.outOfBudget ||= this.work >= this.allowance;
      if (this.outOfBudget) return undefined;
      progress = this.relaxation.improve(PIVOTS_BETWEEN_BOUNDS);
      if (progress === 'infeasible' && this.isRefuted()) return undefined;
      if (progress === 'unfinished' && this.limit === Number.POSITIVE_INFINITY) continue;
      bound = this.costBound();
      if (bound.total > this.limit + MARGIN) return undefined;
    }
    bound ??= this.costBound();
    this.consider(this.rounded());
    return bound.total > this.limit + MARGIN ? undefined : bound;
  }

  /** Until there is a first solution, the counting check and the local search get about as much time as this one. */
  private tryShortcuts(): void {
    const work = this.work - this.workAtLastShortcuts;
    if (work < WORK_BEFORE_SHORTCUTS || this.limit !== Number.POSITIVE_INFINITY) return;
    this.workAtLastShortcuts = this.work;
    const core = this.weights.run(work / 2);
    if (core) {
      this.core = new Set(core);
      this.isOverfull = true;
      return;
    }
    this.repair ??= new Repair(this.matrix, this.rounded());
    const columns = this.repair.run(work / WORK_PER_REPAIR_STEP);
    if (columns) this.consider(columns);
  }

  private costBound(): Bound {
    const bound = this.count(this.relaxation.duals(), this.costs);
    if (this.trail.length === 0 && bound.total > (this.rootBound?.total ?? -1)) this.rootBound = bound;
    return bound;
  }

  private count(duals: Float64Array, costs?: readonly number[]): Bound {
    const { rows, domainCount } = this.matrix;
    const { lower, upper } = this.relaxation;
    this.relaxation.work += WORK_PER_COLUMN_COUNTED * this.costs.length;
    const extras = new Float64Array(this.costs.length);
    if (costs) extras.set(costs);
    let total = 0;
    for (let row = domainCount; row < rows.length; row++) {
      const dual = duals[row];
      if (dual === 0) continue;
      total -= dual * (dual > 0 ? upper : lower)[this.relaxation.slackOf(row)];
      for (const column of rows[row]) extras[column] += dual;
    }
    const needs = new Float64Array(domainCount).fill(Number.POSITIVE_INFINITY);
    for (let domain = 0; domain < domainCount; domain++) {
      for (const column of rows[domain])
        if (this.isOpen(column)) needs[domain] = Math.min(needs[domain], extras[column]);
      for (const column of rows[domain]) extras[column] -= needs[domain];
      total += needs[domain];
    }
    return { total, extras, needs };
  }

  private isRefuted(): boolean {
    const { total, needs } = this.count(this.relaxation.dualRay());
    if (!(total > MARGIN)) return false;
    needs.forEach((need, domain) => {
      if (need > MARGIN / needs.length) this.core.add(domain);
    });
    return true;
  }

  /** For each domain, the open column of which the relaxation takes most. */
  private rounded(): number[] {
    const { values } = this.relaxation;
    return this.matrix.rows.slice(0, this.matrix.domainCount).map((domain) => {
      let best = domain[0];
      for (const column of domain) {
        if (this.isOpen(column) && (!this.isOpen(best) || values[column] > values[best])) best = column;
      }
      return best;
    });
  }

  private consider(columns: number[]): void {
    const cost = columns.reduce((sum, column) => sum + this.costs[column], 0);
    if (cost > this.limit || !this.matrix.agree(columns)) return;
    this.best = { columns, cost };
    this.limit = this.limitBelow(cost);
  }

  /** Every domain is down to one option, so there is nothing to estimate. */
  private settleLeaf(): void {
    const columns = this.rounded();
    this.consider(columns);
    for (let domain = 0; domain < columns.length; domain++) this.core.add(domain);
  }

  /** The largest fraction; failing that, any column whose domain still has a choice. */
  private branchColumn(): number | undefined {
    let best: number | undefined;
    let bestScore = -1;
    for (const column of this.rounded()) {
      const value = this.relaxation.values[column];
      const score = value < 1 - MARGIN ? value : 0;
      if (score <= bestScore) continue;
      if (!this.matrix.rows[this.matrix.domainOf(column)].some((other) => other !== column && this.isOpen(other)))
        continue;
      best = column;
      bestScore = score;
    }
    return best;
  }

  private isOpen(column: number): boolean {
    return this.relaxation.upper[column] > 0;
  }

  private ruleOut(column: number): void {
    if (!this.isOpen(column)) return;
    this.trail.push(column);
    this.relaxation.setBounds(column, 0, 0);
  }

  private undoTo(mark: number): void {
    for (const column of this.trail.splice(mark)) this.relaxation.setBounds(column, 0, 1);
  }
}

/** Does no more work than `allowance`, and takes what it did from the goal's budget. */
export function search<T extends Option>(problem: Problem<T>, goal: Goal, allowance: number): Outcome<T> {
  const matrix = new Matrix(problem);
  const weights = new MultiplicativeWeights(matrix);
  const core = weights.run(Math.min(FIRST_ROUNDS_OF_COUNTING * weights.workPerRound, allowance));
  if (core) return { kind: 'impossible', core };
  const running = new Search(matrix, weights, goal, allowance);
  const outcome = running.run();
  goal.budget.spend(running.work);
  return outcome;
}
