import type { Clock, PortDevice } from '@mca-kit/sim';
import { PROCESSOR_LEVEL } from '../cycles/cycle.ts';

export const ARBITRATION_PORT = 0x90;

export const PROCESSOR_CYCLES = 0x80;
const ARBITRATION_MASK = 0x40;
/** Bit 5 means one thing when written and another when read. */
const EXTENDED_ARBITRATION = 0x20;
const BUS_TIMEOUT = 0x20;

/** Port 90h (Figures 2-47 and 2-48). */
export class ArbitrationRegister implements PortDevice {
  /** Whether the processor may run while ARB/-GNT is high. */
  processorCycles: boolean = false;
  extended: boolean = false;
  /** Since when NMI or software has masked arbitration, or Infinity. */
  maskedSinceTicks: number = Number.POSITIVE_INFINITY;
  timedOut: boolean = false;
  lastLevel: number = PROCESSOR_LEVEL;
  onMaskChange: () => void = () => {};
  onTimeout: (active: boolean) => void = () => {};

  constructor(private readonly clock: Clock) {}

  get masked(): boolean {
    return this.maskedSinceTicks !== Number.POSITIVE_INFINITY;
  }

  read(): number {
    return (
      (this.processorCycles ? PROCESSOR_CYCLES : 0) |
      (this.masked ? ARBITRATION_MASK : 0) |
      (this.timedOut ? BUS_TIMEOUT : 0) |
      this.lastLevel
    );
  }

  write(_port: number, value: number): void {
    this.processorCycles = (value & PROCESSOR_CYCLES) !== 0;
    this.extended = (value & EXTENDED_ARBITRATION) !== 0;
    this.setMasked((value & ARBITRATION_MASK) !== 0);
    if (!this.masked) this.setTimedOut(false);
  }

  timeOut(): void {
    this.setMasked(true);
    this.setTimedOut(true);
  }

  setMasked(masked: boolean): void {
    if (masked === this.masked) return;
    this.maskedSinceTicks = masked ? this.clock.nowTicks : Number.POSITIVE_INFINITY;
    this.onMaskChange();
  }

  private setTimedOut(timedOut: boolean): void {
    if (timedOut === this.timedOut) return;
    this.timedOut = timedOut;
    this.onTimeout(timedOut);
  }
}
