import type { BusMaster, DmaSlave, Fairness } from '../card.ts';

/** ARB3-ARB0 when nothing pulls them low. */
export const RELEASED = 0xf;

/** A local arbiter as the central arbitration control point sees it: a model's, or one behind real pins. */
export interface Contender {
  /** 0 for the system board. */
  readonly slot: number;
  readonly fairness: Fairness;
  /** Whether it wants the channel. */
  readonly requesting: boolean;
  /** True if `requesting` is its -PREEMPT pin, so that the grant and the inactive state are its own affair. */
  readonly hasPins: boolean;
  readonly dmaSlave: DmaSlave | undefined;
  readonly busMaster: BusMaster | undefined;
  /** ARB/-GNT is high. It competes if it was driving -PREEMPT. */
  compete(preempting: boolean): void;
  /** What it drives on ARB3-ARB0 in answer to these levels. */
  drive(lines: number): number;
  /** Whether it holds -BURST, when -PREEMPT has been active for this long (negative if it is not). */
  holdsBurst(preemptedTicks: number): boolean;
  /** ARB/-GNT has gone low with these levels on the arbitration bus. */
  grant?(lines: number): void;
  /** -PREEMPT has gone inactive after it was preempted. */
  preemptReleased?(): void;
}
