// The linear relaxation, solved by the dual simplex method. It gives each clique a dual value.
// The search checks whatever it concludes from those duals, so rounding here can cost time but not truth.
import { BasisInverse, ZERO } from './basis.ts';
import type { Matrix } from './matrix.ts';

const TOLERANCE = 1e-7;
const NONE = -1;

export type SimplexStatus = 'optimal' | 'infeasible' | 'unfinished';

/**
 * Each row reads: the sum of its columns equals its slack. Variables are the columns, then the slacks. All have both
 * bounds, so any basis can be resumed after bounds change, and the search never has to save one.
 */
export class Relaxation {
  readonly values: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** Grows with the arithmetic done. */
  work: number = 0;
  private readonly slacks: number;
  private readonly reducedCosts: Float64Array;
  private readonly inverse: BasisInverse;
  /** A row joins only once it is violated. These map between its number and its place in the inverse. */
  private readonly activeRows: number[] = [];
  private readonly placeOfRow: Int32Array;
  private readonly basic: number[] = [];
  private readonly positionOf: Int32Array;
  private readonly pivotRow: Float64Array;
  private readonly pivotColumn: Float64Array;
  private refutation: { position: number; sign: number } = { position: 0, sign: 0 };

  constructor(
    private readonly matrix: Matrix,
    costs: readonly number[],
  ) {
    const { rows, domainCount, offRow } = matrix;
    this.slacks = costs.length;
    const variables = this.slacks + rows.length;
    this.values = new Float64Array(variables);
    this.lower = new Float64Array(variables);
    this.upper = new Float64Array(variables).fill(1);
    this.upper[this.slacks + offRow] = domainCount;
    this.reducedCosts = new Float64Array(variables);
    this.inverse = new BasisInverse(domainCount);
    this.placeOfRow = new Int32Array(rows.length).fill(NONE);
    this.positionOf = new Int32Array(variables).fill(NONE);
    this.pivotRow = new Float64Array(variables);
    this.pivotColumn = new Float64Array(rows.length);
    for (let row = 0; row < domainCount; row++) {
      const cheapest = rows[row].reduce((best, column) => (costs[column] < costs[best] ? column : best));
      for (const column of rows[row]) this.reducedCosts[column] = costs[column] - costs[cheapest];
      this.values[cheapest] = this.values[this.slackOf(row)] = this.lower[this.slackOf(row)] = 1;
      this.register(row, cheapest);
    }
  }

  slackOf(row: number): number {
    return this.slacks + row;
  }

  setBounds(variable: number, lower: number, upper: number): void {
    this.lower[variable] = lower;
    this.upper[variable] = upper;
    const isIdleSlack = variable >= this.slacks && this.placeOfRow[variable - this.slacks] === NONE;
    if (isIdleSlack || this.positionOf[variable] !== NONE) return;
    const step = (this.reducedCosts[variable] < -ZERO ? upper : lower) - this.values[variable];
    if (step !== 0) this.move(variable, step, this.columnOf(variable));
  }

  improve(maxPivots: number): SimplexStatus {
    for (let count = 0; count < maxPivots; count++) {
      const position = this.mostViolated();
      if (position === NONE) {
        if (!this.activateViolatedRows()) return 'optimal';
      } else if (!this.pivot(position)) {
        return 'infeasible';
      }
    }
    return 'unfinished';
  }

  /** The dual of each row under which the cheapest picks bound the cost. */
  duals(): Float64Array {
    const duals = new Float64Array(this.matrix.rows.length);
    for (const row of this.activeRows) duals[row] = -this.reducedCosts[this.slackOf(row)];
    return duals;
  }

  /** After `infeasible`: duals under which the domains need more than the cliques have. */
  dualRay(): Float64Array {
    const { position, sign } = this.refutation;
    const duals = new Float64Array(this.matrix.rows.length);
    for (const place of this.inverse.support(position)) {
      duals[this.activeRows[place]] = -sign * this.inverse.at(position, place);
    }
    return duals;
  }

  private register(row: number, basicVariable: number): void {
    this.placeOfRow[row] = this.positionOf[basicVariable] = this.basic.length;
    this.activeRows.push(row);
    this.basic.push(basicVariable);
  }

  private excess(variable: number, value: number): number {
    return Math.max(value - this.upper[variable], this.lower[variable] - value);
  }

  private mostViolated(): number {
    let worst = NONE;
    let worstScore = 0;
    for (let position = 0; position < this.basic.length; position++) {
      const excess = this.excess(this.basic[position], this.values[this.basic[position]]);
      if (excess <= TOLERANCE) continue;
      const score = (excess * excess) / this.inverse.weights[position];
      if (score <= worstScore) continue;
      worst = position;
      worstScore = score;
    }
    return worst;
  }

  private activateViolatedRows(): boolean {
    const { rows, columns } = this.matrix;
    const sums = new Float64Array(rows.length);
    for (let column = 0; column < this.slacks; column++) {
      if (this.values[column] > ZERO) for (const row of columns[column]) sums[row] += this.values[column];
    }
    const before = this.basic.length;
    for (let row = 0; row < rows.length; row++) {
      const slack = this.slackOf(row);
      if (this.placeOfRow[row] !== NONE || this.excess(slack, sums[row]) <= TOLERANCE) continue;
      this.inverse.grow(rows[row].map((column) => this.positionOf[column]).filter((position) => position !== NONE));
      this.values[slack] = sums[row];
      this.work += this.basic.length;
      this.register(row, slack);
    }
    this.work += this.slacks;
    return this.basic.length > before;
  }

  /** A variable's column in terms of the basis. */
  private columnOf(variable: number): Float64Array {
    const column = this.pivotColumn.fill(0, 0, this.basic.length);
    if (variable >= this.slacks) {
      this.inverse.addColumn(column, this.placeOfRow[variable - this.slacks], -1);
      return column;
    }
    for (const row of this.matrix.columns[variable]) {
      if (this.placeOfRow[row] !== NONE) this.inverse.addColumn(column, this.placeOfRow[row], 1);
    }
    return column;
  }

  private move(variable: number, step: number, column: Float64Array): void {
    this.values[variable] += step;
    for (let position = 0; position < this.basic.length; position++) {
      this.values[this.basic[position]] -= step * column[position];
    }
  }

  private computePivotRow(position: number, support: readonly number[]): void {
    const pivotRow = this.pivotRow.fill(0);
    for (const place of support) {
      const row = this.activeRows[place];
      const factor = this.inverse.at(position, place);
      const members = this.matrix.rows[row];
      for (let index = 0; index < members.length; index++) pivotRow[members[index]] += factor;
      pivotRow[this.slackOf(row)] = -factor;
      this.work += members.length + this.basic.length;
    }
    this.work += pivotRow.length;
  }

  /** The variable that can push the leaving one towards its bound at the least cost. */
  private chooseEntering(sign: number): number {
    const { pivotRow, values, lower, upper, reducedCosts, positionOf } = this;
    let best = NONE;
    let bestRatio = Number.POSITIVE_INFINITY;
    for (let variable = 0; variable < pivotRow.length; variable++) {
      const effect = sign * pivotRow[variable];
      if (Math.abs(effect) <= TOLERANCE || positionOf[variable] !== NONE) continue;
      const room = effect > 0 ? upper[variable] - values[variable] : values[variable] - lower[variable];
      if (room <= TOLERANCE) continue;
      // The small addend prefers a large pivot among ties, which keeps the inverse accurate.
      const ratio = (Math.abs(reducedCosts[variable]) + ZERO) / Math.abs(effect);
      if (ratio >= bestRatio) continue;
      best = variable;
      bestRatio = ratio;
    }
    return best;
  }

  /** Brings the basic variable at `position` to the bound that it breaks. False if nothing can. */
  private pivot(position: number): boolean {
    const { pivotRow, reducedCosts } = this;
    const leaving = this.basic[position];
    const sign = this.values[leaving] > this.upper[leaving] ? 1 : -1;
    const support = this.inverse.support(position);
    this.computePivotRow(position, support);
    const entering = this.chooseEntering(sign);
    if (entering === NONE) {
      this.refutation = { position, sign };
      return false;
    }

    const dualStep = reducedCosts[entering] / pivotRow[entering];
    for (let variable = 0; variable < pivotRow.length; variable++)
      reducedCosts[variable] -= dualStep * pivotRow[variable];
    const bound = sign > 0 ? this.upper[leaving] : this.lower[leaving];
    const column = this.columnOf(entering);
    this.move(entering, (this.values[leaving] - bound) / column[position], column);
    this.values[leaving] = bound;
    this.inverse.pivot(position, support, column);
    this.basic[position] = entering;
    this.positionOf[entering] = position;
    this.positionOf[leaving] = NONE;
    return true;
  }
}
