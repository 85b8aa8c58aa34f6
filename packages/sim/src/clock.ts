/** Simulated time is a whole number of half-nanosecond ticks, so 62.5 ns is exact. A double holds 52 days of them. */
export const TICKS_PER_NS = 2;

export function nsToTicks(ns: number): number {
  return Math.round(ns * TICKS_PER_NS);
}

/** For a duration that a caller gave. */
export function checkedTicks(ns: number): number {
  if (!(Number.isFinite(ns) && ns >= 0)) throw new RangeError(`a duration must be finite and not negative; got ${ns}`);
  return nsToTicks(ns);
}

export function ticksToNs(ticks: number): number {
  return ticks / TICKS_PER_NS;
}

/** A reusable one-shot timer. Setting it again moves it. A time that has passed means "as soon as time moves". */
export interface Alarm {
  readonly pending: boolean;
  fireInNs(delayNs: number): void;
  /** @internal */
  fireAtTicks(ticks: number): void;
  cancel(): void;
  /** @internal For a saved state. Undefined unless it is pending. */
  setting?(): AlarmSetting | undefined;
}

/** @internal */
export interface AlarmSetting {
  readonly atTicks: number;
  /** How many alarms fire before it. */
  readonly place: number;
}

interface Entry {
  atTicks: number;
  readonly callback: () => void;
}

/**
 * The one simulated clock, which the bus moves. Nothing reads the wall clock, so every run repeats exactly.
 * Alarms fire in time order, and those for one instant in the order in which they were set.
 */
export class Clock {
  /** @internal Only the clock writes this. */
  nowTicks: number = 0;
  /** @internal When the earliest alarm fires, or Infinity. Only the clock writes this. */
  nextAlarmTicks: number = Number.POSITIVE_INFINITY;
  /** Latest first, so that the next to fire is popped. */
  private readonly queue: Entry[] = [];

  /** A multiple of 0.5. Inside an alarm's callback it is the alarm's own time. */
  get nowNs(): number {
    return ticksToNs(this.nowTicks);
  }

  /** Makes an alarm, which is not yet set. */
  alarm(callback: () => void): Alarm {
    const entry: Entry = { atTicks: 0, callback };
    const queue = this.queue;
    return {
      get pending(): boolean {
        return queue.includes(entry);
      },
      fireInNs: (delayNs: number): void => this.schedule(entry, this.nowTicks + nsToTicks(delayNs)),
      fireAtTicks: (ticks: number): void => this.schedule(entry, ticks),
      cancel: (): void => this.remove(entry),
      setting(): AlarmSetting | undefined {
        const index = queue.indexOf(entry);
        return index < 0 ? undefined : { atTicks: entry.atTicks, place: queue.length - 1 - index };
      },
    };
  }

  /**
   * @internal Moves time on and fires the alarms on the way. Never call it from an alarm.
   * Where there is a bus, move time through the bus instead, so that refresh and arbitration happen.
   */
  advanceTicks(ticks: number): void {
    const target = this.nowTicks + ticks;
    while (this.nextAlarmTicks <= target && this.queue.length > 0) this.fireNext();
    this.nowTicks = target;
  }

  /** @internal */
  advanceNs(ns: number): void {
    this.advanceTicks(nsToTicks(ns));
  }

  private fireNext(): void {
    const entry = this.queue[this.queue.length - 1];
    this.queue.pop();
    this.findNext();
    this.nowTicks = entry.atTicks;
    entry.callback();
  }

  private schedule(entry: Entry, ticks: number): void {
    if (Number.isNaN(ticks)) throw new RangeError('the time of an alarm must be a number');
    this.remove(entry);
    entry.atTicks = Math.max(Math.round(ticks), this.nowTicks);
    const queue = this.queue;
    let index = queue.length;
    for (; index > 0 && queue[index - 1].atTicks <= entry.atTicks; index--) queue[index] = queue[index - 1];
    queue[index] = entry;
    this.findNext();
  }

  private remove(entry: Entry): void {
    const index = this.queue.indexOf(entry);
    if (index < 0) return;
    this.queue.copyWithin(index, index + 1).pop();
    this.findNext();
  }

  private findNext(): void {
    const { length } = this.queue;
    this.nextAlarmTicks = length > 0 ? this.queue[length - 1].atTicks : Number.POSITIVE_INFINITY;
  }
}
