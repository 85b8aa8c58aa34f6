/**
 * The AT's parallel port, with a printer on it. It only sends, and latches no interrupt: its IRQ line rises as -ACK
 * ends, and here falls at the next strobe.
 */
import { ParallelPort } from '@mca-kit/chips';
import type { IsaConnector, IsaLine, IsaSlave } from '@mca-kit/isa-bus';
import type { Clock } from '@mca-kit/sim';
import { bytePorts, type CardFunction, NO_LINE, type StockPlace } from './card-function.ts';

const REGISTER_COUNT = 3;
const DATA = 0;
const STATUS = 1;
const CONTROL = 2;

const STATUS_UNDRIVEN = 0x07;
const STATUS_NO_ERROR = 0x08;
const STATUS_PAPER_END = 0x20;
const STATUS_NOT_BUSY = 0x80;
const CONTROL_STROBE = 0x01;
const CONTROL_INTERRUPT_ENABLE = 0x10;
const STUCK_BIT = 0x01;

export class ParallelFunction implements CardFunction {
  readonly port: ParallelPort;
  /** Faults: a data line is stuck high; the printer is out of paper, and so busy. */
  hasStuckBit: boolean = false;
  isOutOfPaper: boolean = false;
  private line: IsaLine = NO_LINE;

  constructor(clock: Clock) {
    this.port = new ParallelPort({ clock, interrupt: (active) => this.line.set(active || this.line.active) });
    this.port.extendedMode = false;
  }

  connect(connector: IsaConnector, { port, irq }: StockPlace): [number, IsaSlave][] {
    this.line = connector.irq(irq);
    return bytePorts(this, port, REGISTER_COUNT);
  }

  reset(): void {
    this.port.reset();
    this.write(CONTROL, 0);
  }

  read(register: number): number {
    const value = this.port.read(register);
    if (register !== STATUS) return value;
    const status = this.isOutOfPaper ? (value & ~(STATUS_NO_ERROR | STATUS_NOT_BUSY)) | STATUS_PAPER_END : value;
    return status | STATUS_UNDRIVEN;
  }

  write(register: number, value: number): void {
    if (register === DATA) this.port.write(DATA, this.hasStuckBit ? value | STUCK_BIT : value);
    if (register !== CONTROL) return;
    const isEnabled = (value & CONTROL_INTERRUPT_ENABLE) !== 0;
    if (value & CONTROL_STROBE || !isEnabled) this.line.set(false);
    this.line.setDriven(isEnabled);
    this.port.write(CONTROL, this.isOutOfPaper ? value & ~CONTROL_STROBE : value);
  }
}
