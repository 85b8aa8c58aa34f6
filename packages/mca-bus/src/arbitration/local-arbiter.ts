import { nsToTicks } from '@mca-kit/sim';
import type { BusMaster, DmaSlave, Fairness, LocalArbiter } from '../card.ts';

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
  /** What it drives on ARB3-ARB0 in answer to these levels, of which `others` is the other arbiters' part. */
  drive(lines: number, others: number): number;
  /** Whether it holds -BURST, when -PREEMPT has been active for this long (negative if it is not). */
  holdsBurst(preemptedTicks: number): boolean;
  /** ARB/-GNT has gone low with these levels on the arbitration bus. */
  grant?(lines: number): void;
  /** -PREEMPT has gone inactive after it was preempted. */
  preemptReleased?(): void;
}

const LOWEST_PRIORITY = 14;

/** The logic of Figure 2-43: drive each bit of the level, but none below a bit that another arbiter pulls low. */
function drivenLines(level: number, lines: number): number {
  const lost = level & ~lines;
  if (lost === 0) return level;
  const belowHighestLost = (1 << (31 - Math.clz32(lost))) - 1;
  return level | belowHighestLost;
}

/** The local arbiter of a card that is modelled cycle by cycle. */
export class ModelArbiter implements LocalArbiter, Contender {
  burst: boolean = false;
  fairness: Fairness = 'on';
  yieldAfterNs: number = 0;
  requesting: boolean = false;
  readonly hasPins: boolean = false;
  private assignedLevel: number = LOWEST_PRIORITY;
  private competing: boolean = false;

  constructor(
    readonly slot: number,
    readonly dmaSlave: DmaSlave | undefined,
    readonly busMaster: BusMaster | undefined,
    private readonly changed: (requesting: boolean) => void,
  ) {}

  get level(): number {
    return this.assignedLevel;
  }

  set level(level: number) {
    if ((level & RELEASED) !== level) throw new RangeError(`an arbitration level has four bits; ${level} does not fit`);
    this.assignedLevel = level;
  }

  request(): void {
    this.setRequesting(true);
  }

  release(): void {
    this.setRequesting(false);
  }

  compete(preempting: boolean): void {
    this.competing = preempting;
  }

  drive(lines: number): number {
    return this.competing ? drivenLines(this.assignedLevel, lines) : RELEASED;
  }

  holdsBurst(preemptedTicks: number): boolean {
    return this.burst && this.requesting && preemptedTicks < nsToTicks(this.yieldAfterNs);
  }

  private setRequesting(requesting: boolean): void {
    if (requesting === this.requesting) return;
    this.requesting = requesting;
    this.changed(requesting);
  }
}
