/**
 * What a PS/2 puts round its 8254, at ports 40h, 42h-44h and 47h: the IRQ 0 latch and the watchdog.
 * Source: Model 80 Technical Reference, "System Timers". Counter 1 is reserved, and cannot be reached.
 */
import type { Timer8254 } from '@mca-kit/chips';
import { OPEN_BUS, type PortDevice } from '@mca-kit/sim';
import type { Watchdog } from './watchdog.ts';

const COUNTER_0 = 0;
const COUNTER_2 = 2;
const CONTROL = 3;
const WATCHDOG_COUNTER = 4;
const WATCHDOG_CONTROL = 7;
export const TIMER_OFFSETS = [COUNTER_0, COUNTER_2, CONTROL, WATCHDOG_COUNTER, WATCHDOG_CONTROL] as const;

// Fields of the control byte. With neither access bit set, it is a latch command.
const SELECT_COUNTER = 0xc0;
const ACCESS = 0x30;

export class SystemTimers implements PortDevice {
  private irqLatch: boolean = false;

  constructor(
    private readonly timer: Timer8254,
    readonly watchdog: Watchdog,
    private readonly interrupt: (active: boolean) => void,
  ) {
    timer.wantsOut0 = () => !this.irqLatch || watchdog.enabled;
    timer.onOut0 = (high) => {
      if (!high) return;
      if (this.irqLatch) watchdog.countMissedTick();
      this.irqLatch = true;
      interrupt(true);
    };
  }

  reset(): void {
    this.timer.catchUp();
    this.watchdog.disable();
    this.clearInterrupt();
  }

  read(offset: number): number {
    if (offset <= CONTROL) return this.timer.read(offset);
    this.timer.catchUp();
    return offset === WATCHDOG_COUNTER ? this.watchdog.readCount() : OPEN_BUS;
  }

  write(offset: number, value: number): void {
    const { timer, watchdog } = this;
    timer.catchUp();
    const programsCounter0 =
      offset === COUNTER_0 || (offset === CONTROL && !(value & SELECT_COUNTER) && value & ACCESS);
    if (offset === WATCHDOG_COUNTER) watchdog.writeCount(value);
    else if (offset === WATCHDOG_CONTROL) watchdog.writeControl(value);
    else if (!(programsCounter0 && watchdog.inhibit)) timer.write(offset, value);
    if (offset > CONTROL) timer.scheduleOut0();
  }

  /** For an interrupt acknowledge with vector 08h, and for bit 7 of port 61h. */
  clearInterrupt(): void {
    this.timer.catchUp();
    this.irqLatch = this.watchdog.inhibit = false;
    this.interrupt(false);
    this.timer.scheduleOut0();
  }
}
