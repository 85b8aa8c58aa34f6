/**
 * How the 82378IB's interrupt controllers differ from two 8259As: they always take four initialisation words, and only
 * the master has automatic EOI. Source: its data sheet, 5.8.
 */
import type { PortDevice } from '@mca-kit/sim';

export const INTERRUPT_PORTS = [0x20, 0xa0] as const;

const ICW1 = 0x10;
const ICW1_SINGLE = 0x02;
const ICW1_NEEDS_ICW4 = 0x01;
const ICW4_AUTO_EOI = 0x02;

export class SioInterruptPorts implements PortDevice {
  /** How many of the slave's initialisation words are still to come. */
  private slaveWords: number = 0;

  constructor(private readonly controllers: PortDevice) {}

  reset(): void {
    this.slaveWords = 0;
  }

  read(port: number): number {
    return this.controllers.read(port);
  }

  write(port: number, value: number): void {
    const isSlave = port >= INTERRUPT_PORTS[1];
    let taken = value;
    if (!(port & 1) && value & ICW1) {
      taken = (value | ICW1_NEEDS_ICW4) & ~ICW1_SINGLE;
      if (isSlave) this.slaveWords = 3;
    } else if (isSlave && port & 1 && this.slaveWords > 0 && --this.slaveWords === 0) taken &= ~ICW4_AUTO_EOI;
    this.controllers.write(port, taken);
  }
}
