import { slotBit, slotsIn, ticksToNs } from '@mca-kit/sim';
import { PROCESSOR_LEVEL } from './cycles/cycle.ts';

export interface LevelUse {
  /** 15 is the processor, which has whatever time is left. */
  readonly level: number;
  /** The cards that won at this level. */
  readonly slots: readonly number[];
  readonly grants: number;
  /** From grant to end of transfer. */
  readonly ownedNs: number;
  /** The longest time from a request to its grant. For the processor, the longest that it was kept off the channel. */
  readonly worstLatencyNs: number;
}

/** Where the channel's time went. The owned, refresh and arbitration times add up to `elapsedNs`. */
export interface Utilisation {
  readonly elapsedNs: number;
  /** Refresh cycles are not counted. */
  readonly cycles: number;
  readonly refreshNs: number;
  readonly arbitrationNs: number;
  /** Each level that has owned the channel, highest priority first. */
  readonly levels: readonly LevelUse[];
}

class LevelCounters {
  slots: number = 0;
  grants: number = 0;
  ownedTicks: number = 0;
  worstLatencyTicks: number = 0;
}

export class UsageMeter {
  /** Without the refreshes that ran meanwhile. */
  arbitrationTicks: number = 0;
  private readonly counters: readonly LevelCounters[] = Array.from(
    { length: PROCESSOR_LEVEL + 1 },
    () => new LevelCounters(),
  );

  granted(level: number, slot: number): void {
    this.counters[level].grants++;
    this.counters[level].slots |= slotBit(slot);
  }

  waited(level: number, ticks: number): void {
    const counter = this.counters[level];
    if (ticks > counter.worstLatencyTicks) counter.worstLatencyTicks = ticks;
  }

  worstLatencyTicks(level: number): number {
    return this.counters[level].worstLatencyTicks;
  }

  owned(level: number, ticks: number): void {
    this.counters[level].ownedTicks += ticks;
  }

  summarise(elapsedTicks: number, refreshTicks: number, cycles: number): Utilisation {
    const othersTicks = this.counters.slice(0, PROCESSOR_LEVEL).reduce((sum, counter) => sum + counter.ownedTicks, 0);
    const processorTicks = elapsedTicks - refreshTicks - this.arbitrationTicks - othersTicks;
    const levels = this.counters.map((counter, level) => ({
      level,
      slots: slotsIn(counter.slots),
      grants: counter.grants,
      ownedNs: ticksToNs(level === PROCESSOR_LEVEL ? processorTicks : counter.ownedTicks),
      worstLatencyNs: ticksToNs(counter.worstLatencyTicks),
    }));
    return {
      elapsedNs: ticksToNs(elapsedTicks),
      cycles,
      refreshNs: ticksToNs(refreshTicks),
      arbitrationNs: ticksToNs(this.arbitrationTicks),
      levels: levels.filter(({ level, grants }) => grants > 0 || level === PROCESSOR_LEVEL),
    };
  }
}
