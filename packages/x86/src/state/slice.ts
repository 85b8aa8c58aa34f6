/** Keeps the budget a small integer in every engine. */
export const MAX_SLICE_CLOCKS = 1 << 29;

/** Counts clocks down to the end of the slice, so that charging time and testing for the end use one number. */
export class Slice {
  budget: number = 0;
  private end: number = 0;

  get clocks(): number {
    return this.end - this.budget;
  }

  begin(clocks: number): void {
    this.end = this.clocks + clocks;
    this.budget = clocks | 0;
  }

  shorten(clocks: number): void {
    if (clocks < this.budget) this.begin(clocks > 0 ? Math.ceil(clocks) : 0);
  }
}
