/**
 * What lets a 486 report numeric errors as an AT's coprocessor did. FERR raises IRQ 13. A write to F0h clears that, and
 * holds IGNNE until FERR falls, so that the handler can use the unit. Source: 82378IB data sheet, "Coprocessor Error".
 */
import { OPEN_BUS, type PortDevice } from '@mca-kit/sim';

export const NUMERIC_ERROR_PORT = 0xf0;

export interface NumericErrorPins {
  interrupt(active: boolean): void;
  ignne(active: boolean): void;
}

export class NumericErrorLatch implements PortDevice {
  private isEnabled: boolean = true;
  private ferr: boolean = false;
  private isAcknowledged: boolean = false;

  constructor(private readonly pins: NumericErrorPins) {}

  /** While it is off, FERR does nothing. */
  setEnabled(isEnabled: boolean): void {
    this.isEnabled = isEnabled;
    this.settle();
  }

  setFerr(active: boolean): void {
    this.ferr = active;
    this.settle();
  }

  read(): number {
    return OPEN_BUS;
  }

  write(): void {
    this.isAcknowledged = true;
    this.settle();
  }

  private settle(): void {
    const hasError = this.isEnabled && this.ferr;
    this.isAcknowledged &&= hasError;
    this.pins.interrupt(hasError && !this.isAcknowledged);
    this.pins.ignne(this.isAcknowledged);
  }
}
