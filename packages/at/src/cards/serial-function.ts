/** A serial port. OUT 2 turns on its IRQ driver, which loopback turns off, since that holds the chip's outputs inactive. */
import { Uart } from '@mca-kit/chips';
import type { IsaConnector, IsaLine, IsaSlave } from '@mca-kit/isa-bus';
import type { Clock } from '@mca-kit/sim';
import { bytePorts, type CardFunction, NO_LINE, type StockPlace } from './card-function.ts';

const REGISTER_COUNT = 8;
const MODEM_CONTROL = 4;
const DTR = 0x01;
const RTS = 0x02;
const OUT_2 = 0x08;
const LOOPBACK = 0x10;
const STUCK_BIT = 0x04;

export class SerialFunction implements CardFunction {
  readonly uart: Uart;
  /** Faults that a loop plug shows: a received bit is stuck high; CTS never comes. */
  hasStuckBit: boolean = false;
  hasBrokenCts: boolean = false;
  private line: IsaLine = NO_LINE;

  /** The loop plug joins TD to RD, DTR to DSR and RTS to CTS. */
  constructor(
    clock: Clock,
    private readonly hasLoopPlug: boolean,
  ) {
    this.uart = new Uart({ clock, type: 2, interrupt: (active) => this.line.set(active) });
  }

  connect(connector: IsaConnector, { port, irq }: StockPlace): [number, IsaSlave][] {
    const { uart } = this;
    this.line = connector.irq(irq);
    const write = (register: number, value: number): void => {
      uart.write(register, value);
      if (register === MODEM_CONTROL) this.followOutputs();
    };
    return bytePorts({ read: (register) => uart.read(register), write }, port, REGISTER_COUNT);
  }

  reset(): void {
    this.uart.reset();
    this.followOutputs();
    // A change of the plug's lines in the reset is not to be seen after it.
    this.uart.reset();
  }

  /** A character has left the port. */
  hear(byte: number): void {
    if (this.hasLoopPlug) this.uart.receiveNow(this.hasStuckBit ? byte | STUCK_BIT : byte);
  }

  private followOutputs(): void {
    const control = this.uart.read(MODEM_CONTROL);
    const outputs = control & LOOPBACK ? 0 : control;
    this.line.setDriven((outputs & OUT_2) !== 0);
    const looped = { dsr: (outputs & DTR) !== 0, cts: (outputs & RTS) !== 0, dcd: false };
    this.uart.setModemInputs({ ...(this.hasLoopPlug && looped), ...(this.hasBrokenCts && { cts: false }) });
  }
}
