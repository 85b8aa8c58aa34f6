import { nsToTicks } from '../clock.ts';

/** Some things are learnt of late: the release of -BURST is known only when the transfer is over. */
const HOLD_BACK_TICKS: number = nsToTicks(10_000);
const BATCH = 1024;

/** Passes items on in time order, holding back only the latest. Items for one instant keep the order they came in. */
export class TimeOrder<T extends { atTicks: number }> {
  private readonly items: T[] = [];
  private sentTicks: number = 0;
  private flushAt: number = BATCH;

  /** One call of `send` has all the items of an instant. */
  constructor(private readonly send: (items: readonly T[]) => void) {}

  /** An item that comes too late is moved to the earliest time that is still open. */
  add(item: T): void {
    const { items } = this;
    item.atTicks = Math.max(item.atTicks, this.sentTicks);
    let index = items.length;
    for (; index > 0 && items[index - 1].atTicks > item.atTicks; index--) items[index] = items[index - 1];
    items[index] = item;
  }

  /** The trace has reached this time. */
  advance(nowTicks: number): void {
    if (this.items.length < this.flushAt) return;
    this.sendBefore(nowTicks - HOLD_BACK_TICKS);
    this.flushAt = this.items.length + BATCH;
  }

  finish(): void {
    this.sendBefore(Number.POSITIVE_INFINITY);
  }

  private sendBefore(limitTicks: number): void {
    const count = this.items.findLastIndex((item) => item.atTicks < limitTicks) + 1;
    if (count === 0) return;
    this.sentTicks = this.items[count - 1].atTicks;
    this.send(this.items.splice(0, count));
  }
}
