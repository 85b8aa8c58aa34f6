/** The 82378IB's port 92h: ALT_RST# and ALT_A20. Source: its data sheet, 5.9 and t72a to t72c. */
import type { Alarm, Clock, PortDevice } from '@mca-kit/sim';

const ALT_RESET = 0x01;
const ALT_A20 = 0x02;

/** From the start of the cycle: 180 ns to -IOW, then t72a. */
const RESET_DELAY_NS = 660;
const RESET_PULSE_NS = 480;

export interface Port92Pins {
  readonly clock: Clock;
  gateA20(on: boolean): void;
  reset(active: boolean): void;
}

export class Port92 implements PortDevice {
  private latch: number = 0;
  private readonly pulseStart: Alarm;
  private readonly pulseEnd: Alarm;

  constructor(private readonly pins: Port92Pins) {
    this.pulseEnd = pins.clock.alarm(() => pins.reset(false));
    this.pulseStart = pins.clock.alarm(() => {
      pins.reset(true);
      this.pulseEnd.fireInNs(RESET_PULSE_NS);
    });
  }

  reset(): void {
    this.pulseStart.cancel();
    this.pulseEnd.cancel();
    this.write(0, 0);
  }

  read(): number {
    return this.latch;
  }

  write(_offset: number, value: number): void {
    if (value & ~this.latch & ALT_RESET) this.pulseStart.fireInNs(RESET_DELAY_NS);
    this.latch = value & (ALT_RESET | ALT_A20);
    this.pins.gateA20((value & ALT_A20) !== 0);
  }
}
