import type { InterruptWatcher } from '@mca-kit/sim';
import type { IsaContext } from '../context.ts';
import type { IsaInterrupt } from '../observer.ts';
import type { RequestDriver, RequestLine } from '../request-line.ts';

/** Tells the observers of each interrupt, and finds an EOI on a level-triggered line that no card has let go since. */
export class IsaInterruptWatch implements InterruptWatcher {
  /** By level: the drivers that asked at the acknowledge, each with its count of releases. */
  private readonly askers: Map<RequestDriver, number>[] = [];

  constructor(
    private readonly context: IsaContext,
    private readonly lines: readonly RequestLine[],
  ) {}

  acknowledged(level: number): void {
    this.tell('acknowledge', level);
    const line = this.lines[level];
    if (!line.isActiveLow) return;
    for (const driver of line.drivers) if (driver.slot > 0 && driver.driven) line.checkPolarity(driver);
    this.askers[level] = new Map(line.drivers.filter((one) => one.isAsking).map((one) => [one, one.releases]));
  }

  ended(level: number): void {
    this.tell('end', level);
    const askers = [...(this.askers[level] ?? [])];
    this.askers[level]?.clear();
    if (askers.some(([driver, releases]) => driver.slot === 0 || driver.releases !== releases)) return;
    for (const [{ slot }] of askers) {
      this.context.monitor.report('level-irq-held', slot, `EOI came while the card still held IRQ ${level}`, level);
    }
  }

  private tell(kind: IsaInterrupt['kind'], level: number): void {
    const { observers, clock } = this.context;
    for (const observer of observers.list) {
      observer.interrupt?.({ kind, level, slots: this.lines[level].slots, atTicks: clock.nowTicks });
    }
  }
}
