/** The 82378IB's BIOS timer: 16 bits that count down at an eighth of SYSCLK, and stop at 0. Source: its data sheet, 5.7.2. */
import { type Clock, nsToTicks, type PortDevice } from '@mca-kit/sim';

const SYSCLKS_PER_COUNT = 8;

export class BiosTimer implements PortDevice {
  private loaded: number = 0;
  private loadedAtTicks: number = 0;
  private periodTicks: number = 1;

  constructor(private readonly clock: Clock) {}

  setSysclkNs(ns: number): void {
    const periodTicks = nsToTicks(SYSCLKS_PER_COUNT * ns);
    if (periodTicks === this.periodTicks) return;
    this.load(this.count);
    this.periodTicks = periodTicks;
  }

  /** Offsets 2 and 3 are reserved. */
  read(offset: number): number {
    return (this.count >> (8 * offset)) & 0xff;
  }

  write(offset: number, value: number): void {
    if (offset < 2) this.load((this.count & (0xff00 >> (8 * offset))) | (value << (8 * offset)));
  }

  private get count(): number {
    return Math.max(0, this.loaded - Math.floor((this.clock.nowTicks - this.loadedAtTicks) / this.periodTicks));
  }

  private load(count: number): void {
    this.loaded = count;
    this.loadedAtTicks = this.clock.nowTicks;
  }
}
