/**
 * The board's side of the 80387: its ERROR output is latched as IRQ 13. A write to F0h clears that; F1h resets it too.
 * Source: Model 80 Technical Reference, "Hardware Interface" of the coprocessor. F1h is as on the AT.
 * Not modelled: BUSY, which the latch also holds, so that a program that masks IRQ 13 hangs at its next WAIT.
 */
import { OPEN_BUS, type PortDevice } from '@mca-kit/sim';

const RESET_COPROCESSOR = 1;

export interface CoprocessorLatchPins {
  interrupt(active: boolean): void;
  resetCoprocessor(): void;
}

export class CoprocessorLatch implements PortDevice {
  private error: boolean = false;

  constructor(private readonly pins: CoprocessorLatchPins) {}

  reset(): void {
    this.write(RESET_COPROCESSOR);
  }

  setError(active: boolean): void {
    if (active && !this.error) this.pins.interrupt(true);
    this.error = active;
  }

  read(): number {
    return OPEN_BUS;
  }

  write(offset: number): void {
    this.pins.interrupt(false);
    if (offset === RESET_COPROCESSOR) this.pins.resetCoprocessor();
  }
}
