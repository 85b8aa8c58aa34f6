import { type Clock, nsToTicks } from '@mca-kit/sim';
import type { ChannelContext } from './board.ts';
import { type Cycle, cycleOn } from './cycles/cycle.ts';
import { REFRESH } from './cycles/timing.ts';
import type { RefreshEvent } from './observer.ts';

const NORMAL_PERIOD_TICKS: number = nsToTicks(15_120);
const FAST_PERIOD_TICKS: number = nsToTicks(800);
const ROW_MASK = 0x1ff;

/**
 * Memory refresh: 625 ns of channel time in every 15.12 us. It is arithmetic, not an alarm, so that a processor can
 * run through any number of refreshes in one step. A refresh that must wait delays none of the later ones.
 */
export class Refresh {
  /** When the next refresh is requested. */
  dueTicks: number = 0;
  count: number = 0;
  /** When the latest refresh began. */
  lastStartTicks: number = Number.NEGATIVE_INFINITY;
  periodTicks: number = NORMAL_PERIOD_TICKS;
  private readonly cycle: Cycle;
  private readonly clock: Clock;

  constructor(private readonly context: ChannelContext) {
    this.clock = context.clock;
    this.dueTicks = this.clock.nowTicks + this.periodTicks;
    this.cycle = cycleOn(context.spec);
    this.cycle.kind = 'refresh';
    this.cycle.durationTicks = REFRESH.cycle;
  }

  /** Flips at each request, whether or not the refresh has run yet. */
  get toggle(): boolean {
    return (this.count + (this.clock.nowTicks >= this.dueTicks ? 1 : 0)) % 2 === 1;
  }

  get isFast(): boolean {
    return this.periodTicks === FAST_PERIOD_TICKS;
  }

  setFast(fast: boolean): void {
    this.periodTicks = fast ? FAST_PERIOD_TICKS : NORMAL_PERIOD_TICKS;
    this.dueTicks = Math.min(this.dueTicks, this.clock.nowTicks + this.periodTicks);
  }

  /** The time that refresh leaves free from now until `endTicks`. If a refresh is overdue, there may be more. */
  freeTicksBefore(endTicks: number): number {
    const now = this.clock.nowTicks;
    if (endTicks <= this.dueTicks || endTicks === Number.POSITIVE_INFINITY) return endTicks - now;
    const periods = Math.floor((endTicks - this.dueTicks) / this.periodTicks);
    const rest = endTicks - this.dueTicks - periods * this.periodTicks;
    return endTicks - now - periods * REFRESH.duration - Math.min(rest, REFRESH.duration);
  }

  /** Passes `freeTicks` and the refreshes among them. No alarm may fall before their end. */
  pass(freeTicks: number, arbitrating: boolean): void {
    const beyondDue = this.clock.nowTicks + freeTicks - this.dueTicks;
    if (beyondDue <= 0) {
      this.clock.advanceTicks(freeTicks);
      return;
    }
    const refreshes = Math.ceil(beyondDue / (this.periodTicks - REFRESH.duration));
    if (this.context.observers.wantRefresh) {
      for (let index = 0; index < refreshes; index++) {
        const startTicks = this.dueTicks + index * this.periodTicks;
        this.announce(this.count + index, startTicks, startTicks, arbitrating);
      }
    }
    this.count += refreshes;
    this.dueTicks += refreshes * this.periodTicks;
    this.lastStartTicks = this.dueTicks - this.periodTicks;
    this.clock.advanceTicks(freeTicks + refreshes * REFRESH.duration);
  }

  /** Runs the refresh that is due. Requests that came while it waited are lost, as the request is one latch. */
  runDue(arbitrating: boolean): void {
    const now = this.clock.nowTicks;
    if (this.context.observers.wantRefresh) this.announce(this.count, now, this.dueTicks, arbitrating);
    this.count++;
    this.dueTicks += (Math.floor((now - this.dueTicks) / this.periodTicks) + 1) * this.periodTicks;
    this.lastStartTicks = now;
    this.clock.advanceTicks(REFRESH.duration);
  }

  /** The memory read of the latest refresh. */
  lastCycle(): Cycle {
    return this.cycleOf(this.count - 1, this.lastStartTicks);
  }

  private cycleOf(index: number, startTicks: number): Cycle {
    this.cycle.startTicks = startTicks + REFRESH.cycleStart;
    this.cycle.address = index & ROW_MASK;
    return this.cycle;
  }

  private announce(index: number, startTicks: number, dueTicks: number, arbitrating: boolean): void {
    const event: RefreshEvent = { cycle: this.cycleOf(index, startTicks), raisesArbitrate: !arbitrating, dueTicks };
    for (const observer of this.context.observers.list) observer.refresh?.(event);
  }
}
