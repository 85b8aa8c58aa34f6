/**
 * A parallel port at offsets 0 to 3, with a printer on it that is always on line and takes a character in 10 µs.
 * Drives: an interrupt, which the end of -ACK latches and a read of the status register clears.
 * Not modelled: a device that sends. In extended mode, with the drivers off, the data lines read FFh.
 */
import { type Alarm, type Clock, OPEN_BUS, type PortDevice } from '@mca-kit/sim';

const DATA = 0;
const STATUS = 1;
const CONTROL = 2;

const STATUS_NOT_BUSY = 0x80;
const STATUS_NOT_ACKNOWLEDGE = 0x40;
const STATUS_SELECT = 0x10;
const STATUS_NO_ERROR = 0x08;
const STATUS_NO_INTERRUPT = 0x04;
const STATUS_RESERVED = 0x03;

const CONTROL_STROBE = 0x01;
const CONTROL_INTERRUPT_ENABLE = 0x10;
const CONTROL_DIRECTION_IN = 0x20;
/** The direction bit is write-only, and reads as 1 like the reserved bits. */
const CONTROL_UNREADABLE = 0xe0;

const BUSY_NS = 5000;
const ACKNOWLEDGE_NS = 5000;

type PrinterState = 'ready' | 'busy' | 'acknowledging';

export interface ParallelPortPins {
  readonly clock: Clock;
  interrupt(active: boolean): void;
}

export class ParallelPort implements PortDevice {
  /** Is given each character that the printer takes. */
  onPrint: (byte: number) => void = () => {};
  /** Whether the direction bit can turn the data drivers off. */
  extendedMode: boolean = true;

  private readonly printerStep: Alarm;
  private printer: PrinterState = 'ready';
  private data: number = 0;
  private control: number = 0;
  private interruptPending: boolean = false;

  constructor(private readonly pins: ParallelPortPins) {
    this.printerStep = pins.clock.alarm(() => this.stepPrinter());
  }

  reset(): void {
    this.data = this.control = 0;
    this.setInterrupt(false);
  }

  read(register: number): number {
    if (register === DATA) return this.dataLines;
    if (register === STATUS) return this.takeStatus();
    return register === CONTROL ? this.control | CONTROL_UNREADABLE : OPEN_BUS;
  }

  write(register: number, value: number): void {
    if (register === DATA) this.data = value;
    if (register !== CONTROL) return;
    const strobes = value & ~this.control & CONTROL_STROBE;
    this.control = value;
    if (!(value & CONTROL_INTERRUPT_ENABLE)) this.setInterrupt(false);
    if (strobes) this.print();
  }

  private print(): void {
    this.printer = 'busy';
    this.printerStep.fireInNs(BUSY_NS);
    this.onPrint(this.dataLines);
  }

  private stepPrinter(): void {
    if (this.printer === 'busy') {
      this.printer = 'acknowledging';
      this.printerStep.fireInNs(ACKNOWLEDGE_NS);
    } else {
      this.printer = 'ready';
      if (this.control & CONTROL_INTERRUPT_ENABLE) this.setInterrupt(true);
    }
  }

  private takeStatus(): number {
    let status = STATUS_SELECT | STATUS_NO_ERROR | STATUS_RESERVED;
    if (this.printer === 'ready') status |= STATUS_NOT_BUSY;
    if (this.printer !== 'acknowledging') status |= STATUS_NOT_ACKNOWLEDGE;
    if (!this.interruptPending) status |= STATUS_NO_INTERRUPT;
    this.setInterrupt(false);
    return status;
  }

  private setInterrupt(active: boolean): void {
    this.interruptPending = active;
    this.pins.interrupt(active);
  }

  private get dataLines(): number {
    return this.extendedMode && this.control & CONTROL_DIRECTION_IN ? OPEN_BUS : this.data;
  }
}
