import { nsToTicks } from '@mca-kit/sim';
import type { IsaContext } from './context.ts';

const NEVER: number = Number.POSITIVE_INFINITY;
const ROW_MASK = 0xff;
/** What is left to the processor of each period, however the board is programmed. */
const LEAST_FREE_TICKS: number = nsToTicks(100);

/**
 * Memory refresh, which timer counter 1 requests. It is arithmetic, not an alarm, so that a processor can run through
 * any number of refreshes in one step. The request is one latch: those that come while it waits are lost.
 */
export class IsaRefreshLogic {
  /** When the next refresh is requested. */
  dueTicks: number = NEVER;
  count: number = 0;
  /** The processor is held for this long from each request. */
  holdTicks: number = 0;
  heldUntilTicks: number = 0;
  private periodTicks: number = NEVER;

  constructor(private readonly context: IsaContext) {}

  get isDue(): boolean {
    return this.context.clock.nowTicks >= this.dueTicks;
  }

  get isRunning(): boolean {
    return this.periodTicks !== NEVER;
  }

  /** Flips at each request. */
  get toggle(): boolean {
    return (this.count + Number(this.isDue)) % 2 === 1;
  }

  setPeriodNs(ns: number | undefined): void {
    const periodTicks = ns === undefined ? NEVER : Math.max(nsToTicks(ns), this.cycleTicks + LEAST_FREE_TICKS);
    if (periodTicks === this.periodTicks) return;
    this.periodTicks = periodTicks;
    this.dueTicks = this.context.clock.nowTicks + periodTicks;
  }

  /** The time that refresh leaves to the processor from now until `endTicks`. No refresh may be due. */
  freeTicksBefore(endTicks: number): number {
    const wholeTicks = endTicks - this.context.clock.nowTicks;
    const lateTicks = endTicks - this.dueTicks;
    if (endTicks === NEVER || lateTicks <= 0) return wholeTicks;
    const { periodTicks, costTicks } = this;
    return wholeTicks - Math.floor(lateTicks / periodTicks) * costTicks - Math.min(lateTicks % periodTicks, costTicks);
  }

  /** Passes `freeTicks` and the refreshes among them. No alarm may fall before their end. */
  pass(freeTicks: number): void {
    const { clock, observers } = this.context;
    const lateTicks = clock.nowTicks + freeTicks - this.dueTicks;
    if (lateTicks <= 0) {
      clock.advanceTicks(freeTicks);
      return;
    }
    const { periodTicks, costTicks } = this;
    const refreshes = Math.ceil(lateTicks / (periodTicks - costTicks));
    for (let index = 0; observers.wantRefresh && index < refreshes; index++) {
      this.announce(this.count + index, this.dueTicks + index * periodTicks, 0);
    }
    this.count += refreshes;
    this.dueTicks += refreshes * periodTicks;
    clock.advanceTicks(freeTicks + refreshes * costTicks);
  }

  /** Runs one refresh now: the board's, or that of the bus master in a slot. */
  run(slot: number = 0): void {
    const { clock } = this.context;
    this.announce(this.count, clock.nowTicks, slot);
    if (this.isDue) {
      this.count++;
      this.dueTicks += Math.floor((clock.nowTicks - this.dueTicks) / this.periodTicks) * this.periodTicks;
      this.heldUntilTicks = this.dueTicks + this.costTicks;
      this.dueTicks += this.periodTicks;
    }
    clock.advanceTicks(this.cycleTicks);
  }

  private get cycleTicks(): number {
    return nsToTicks(this.context.timings.refreshNs);
  }

  private get costTicks(): number {
    return Math.min(Math.max(this.cycleTicks, this.holdTicks), this.periodTicks - LEAST_FREE_TICKS);
  }

  private announce(index: number, startTicks: number, slot: number): void {
    for (const observer of this.context.observers.list) {
      observer.refresh?.({ startTicks, durationTicks: this.cycleTicks, address: index & ROW_MASK, slot });
    }
  }
}
