import type { InterruptWatcher, LineDriver } from '@mca-kit/sim';
import type { Monitor } from './monitor.ts';

interface Holder {
  readonly driver: LineDriver;
  readonly releases: number;
}

/**
 * Finds an EOI that comes before the card is serviced. On a shared line another card may rightly go on holding it,
 * so the fault is that none of the devices that held the line at the acknowledge has let go since.
 */
export class InterruptWatch implements InterruptWatcher {
  private readonly holders: Holder[][] = [];

  constructor(
    private readonly monitor: Monitor,
    private readonly lines: readonly { readonly drivers: readonly LineDriver[] }[],
  ) {}

  acknowledged(level: number): void {
    const active = this.lines[level].drivers.filter((driver) => driver.active);
    this.holders[level] = active.map((driver) => ({ driver, releases: driver.releases }));
  }

  ended(level: number): void {
    const holders = this.holders[level] ?? [];
    this.holders[level] = [];
    if (holders.some(({ driver, releases }) => driver.slot === 0 || driver.releases !== releases)) return;
    for (const { driver } of holders) {
      this.monitor.report('early-eoi', driver.slot, `EOI came while the card still held IRQ ${level}`, level);
    }
  }
}
