/**
 * System Control Port A, 92h. Source: Model 65 SX Technical Reference, "System-Control Port A".
 * Drives: the alternate A20 gate, the alternate hot reset and the password lock. Bits 7 and 6, the Model 80's fixed
 * disk light, only read back.
 */
import type { Alarm, Clock, PortDevice } from '@mca-kit/sim';

const HOT_RESET = 0x01;
const GATE_A20 = 0x02;
const SECURITY_LOCK = 0x08;
const WATCHDOG_STATUS = 0x10;
const DISK_LIGHT = 0xc0;

const HOT_RESET_DELAY_NS = 6720;

export interface ControlPortAPins {
  readonly clock: Clock;
  gateA20(on: boolean): void;
  resetProcessor(): void;
  watchdogTimedOut(): boolean;
}

export class ControlPortA implements PortDevice {
  private readonly hotReset: Alarm;
  private latch: number = 0;

  constructor(private readonly pins: ControlPortAPins) {
    this.hotReset = pins.clock.alarm(pins.resetProcessor);
  }

  /** Power-on: nothing else opens the lock. */
  reset(): void {
    this.hotReset.cancel();
    this.latch = 0;
    this.write(0, 0);
  }

  get locksPassword(): boolean {
    return (this.latch & SECURITY_LOCK) !== 0;
  }

  read(): number {
    return this.latch | (this.pins.watchdogTimedOut() ? WATCHDOG_STATUS : 0);
  }

  write(_offset: number, value: number): void {
    if (value & ~this.latch & HOT_RESET) this.hotReset.fireInNs(HOT_RESET_DELAY_NS);
    this.latch = (value & (HOT_RESET | GATE_A20 | SECURITY_LOCK | DISK_LIGHT)) | (this.latch & SECURITY_LOCK);
    this.pins.gateA20((this.latch & GATE_A20) !== 0);
  }
}
