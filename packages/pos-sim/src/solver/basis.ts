/** Below this, an entry is rounding noise. */
export const ZERO = 1e-9;

/** The inverse of a simplex basis, as a dense square that grows a row and a column at a time. */
export class BasisInverse {
  size: number = 0;
  /** The squared length of each row: dividing by it picks the steepest edge. */
  readonly weights: number[] = [];
  private stride: number;
  private entries: Float64Array;

  /** Starts as the identity. */
  constructor(size: number) {
    this.size = size;
    this.stride = 2 * size + 8;
    this.entries = new Float64Array(this.stride ** 2);
    for (let row = 0; row < size; row++) {
      this.entries[row * this.stride + row] = 1;
      this.weights.push(1);
    }
  }

  at(row: number, column: number): number {
    return this.entries[row * this.stride + column];
  }

  /** The columns in which a row is not zero. */
  support(row: number): number[] {
    const columns: number[] = [];
    for (let column = 0; column < this.size; column++) if (Math.abs(this.at(row, column)) > ZERO) columns.push(column);
    return columns;
  }

  /** Adds `factor` times one column to `sum`. */
  addColumn(sum: Float64Array, column: number, factor: number): void {
    for (let row = 0; row < this.size; row++) sum[row] += factor * this.at(row, column);
  }

  /** For a new constraint whose slack is basic, and which holds the basic columns at the given positions. */
  grow(positions: readonly number[]): void {
    if (this.size === this.stride) this.widen();
    const { entries, size } = this;
    const start = size * this.stride;
    for (const position of positions) {
      for (let column = 0; column < size; column++) entries[start + column] += this.at(position, column);
    }
    entries[start + size] = -1;
    let weight = 0;
    for (let column = 0; column <= size; column++) weight += entries[start + column] ** 2;
    this.weights.push(weight);
    this.size++;
  }

  /** Replaces the basic column at `position` by the one that the inverse maps to `entering`. */
  pivot(position: number, support: readonly number[], entering: Float64Array): void {
    const { entries, stride, weights } = this;
    const pivotStart = position * stride;
    for (const column of support) entries[pivotStart + column] /= entering[position];
    weights[position] /= entering[position] ** 2;
    for (let row = 0; row < this.size; row++) {
      const factor = entering[row];
      if (row === position || Math.abs(factor) <= ZERO) continue;
      let weight = weights[row];
      for (const column of support) {
        const before = entries[row * stride + column];
        const after = before - factor * entries[pivotStart + column];
        entries[row * stride + column] = after;
        weight += after * after - before * before;
      }
      weights[row] = Math.max(weight, ZERO);
    }
  }

  private widen(): void {
    const stride = Math.ceil(this.stride * 1.5);
    const entries = new Float64Array(stride ** 2);
    for (let row = 0; row < this.size; row++) {
      entries.set(this.entries.subarray(row * this.stride, (row + 1) * this.stride), row * stride);
    }
    this.entries = entries;
    this.stride = stride;
  }
}
