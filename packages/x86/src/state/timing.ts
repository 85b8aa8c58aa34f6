import type { AccessSize } from '../pins.ts';
import type { Model } from './models.ts';

export const BUS_CYCLE_CLOCKS = 2;

/** What an access adds to an instruction's own clocks, which allow for one bus cycle without wait states. */
export function accessClocks(model: Model, size: AccessSize, waitStates: number): number {
  return size > model.busBytes ? 2 * waitStates + BUS_CYCLE_CLOCKS : waitStates;
}

/** Prefetching hides the bus cycles for code, but not their wait states: this is one instruction's share. */
export function fetchClocks(model: Model, length: number, waitStates: number): number {
  return (length * waitStates + (model.busBytes >> 1)) >> (model.busBytes >> 1);
}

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
