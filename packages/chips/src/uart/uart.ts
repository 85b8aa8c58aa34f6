/**
 * The NS16550 serial controller at 1.8432 MHz, as IBM wires it: OUT 2 gates the interrupt.
 * Characters take their true time at the programmed speed and format, in character mode and with the FIFOs.
 * Not modelled: single bits on the line, so parity and framing errors never occur; break, except in loopback;
 * the DMA mode pins.
 */

import type { Alarm, Clock, PortDevice } from '@mca-kit/sim';
import { type ModemInputs, ModemLines } from './modem.ts';
import { UartReceiver } from './receiver.ts';

const DATA = 0;
const INTERRUPT_ENABLE = 1;
const INTERRUPT_ID = 2;
const LINE_CONTROL = 3;
const MODEM_CONTROL = 4;
const LINE_STATUS = 5;
const MODEM_STATUS = 6;
const SCRATCH = 7;

const ENABLE_RECEIVED = 0x01;
const ENABLE_TRANSMITTER = 0x02;
const ENABLE_LINE_STATUS = 0x04;
const ENABLE_MODEM = 0x08;

const ID_MODEM = 0x00;
const ID_NONE = 0x01;
const ID_TRANSMITTER = 0x02;
const ID_RECEIVED = 0x04;
const ID_LINE_STATUS = 0x06;
const ID_TIMEOUT = 0x0c;
const ID_FIFO_BY_TYPE: Readonly<Record<1 | 2, number>> = { 1: 0x80, 2: 0xc0 };

const FIFO_ENABLE = 0x01;
const FIFO_CLEAR_RECEIVER = 0x02;
const FIFO_CLEAR_TRANSMITTER = 0x04;
const FIFO_TRIGGERS: readonly number[] = [1, 4, 8, 14];
const FIFO_DEPTH = 16;

const LINE_LENGTH = 0x03;
const LINE_LONG_STOP = 0x04;
const LINE_PARITY = 0x08;
const LINE_BREAK = 0x40;
const LINE_DLAB = 0x80;

const STATUS_HOLDING_EMPTY = 0x20;
const STATUS_TRANSMITTER_EMPTY = 0x40;

const FASTEST_BIT_NS = 1e9 / 115_200;

export interface UartPins {
  readonly clock: Pick<Clock, 'alarm'>;
  interrupt(active: boolean): void;
  /** IBM's Type 1, the default, tells software that its FIFOs are not to be trusted. Type 2 is the 16550A. */
  readonly type?: 1 | 2;
}

export class Uart implements PortDevice {
  /** Is given each character when its last bit has left. */
  onTransmit: (byte: number) => void = () => {};
  /** Characters that never left, because software wrote the next one without waiting for room. */
  overwritten: number = 0;

  private readonly modem: ModemLines = new ModemLines();
  private readonly receiver: UartReceiver;
  private readonly shiftDone: Alarm;
  private holding: number[] = [];
  private shifting: number | undefined;
  private holdingEmptied: boolean = false;
  private fifoEnabled: boolean = false;
  private interruptEnable: number = 0;
  private lineControl: number = 0;
  private divisor: number = 0;
  private scratch: number = 0;

  constructor(private readonly pins: UartPins) {
    this.shiftDone = pins.clock.alarm(() => this.finishCharacter());
    this.receiver = new UartReceiver({
      clock: pins.clock,
      characterNs: () => this.characterNs,
      isListening: () => !this.modem.loopback,
      changed: () => this.driveInterrupt(),
    });
  }

  /** Master reset, which leaves the divisor and the scratch register alone. */
  reset(): void {
    this.shiftDone.cancel();
    this.shifting = undefined;
    this.holding = [];
    this.fifoEnabled = this.holdingEmptied = false;
    this.interruptEnable = this.lineControl = 0;
    this.receiver.reset();
    this.modem.reset();
    this.driveInterrupt();
  }

  /** The far end sends these, one after another at the line's speed. */
  receive(bytes: Iterable<number>): void {
    this.receiver.sendFromFarEnd(bytes);
  }

  /** A character whose last bit has just arrived, as through a loop plug. */
  receiveNow(byte: number): void {
    this.receiver.accept(byte);
    this.driveInterrupt();
  }

  /** The far end starts with CTS, DSR and DCD active. */
  setModemInputs(inputs: Partial<ModemInputs>): void {
    this.modem.setInputs(inputs);
    this.driveInterrupt();
  }

  read(register: number): number {
    const value = this.readRegister(register);
    this.driveInterrupt();
    return value;
  }

  private readRegister(register: number): number {
    const dlab = this.lineControl & LINE_DLAB;
    switch (register) {
      case DATA:
        return dlab ? this.divisor & 0xff : this.receiver.take() & this.dataMask;
      case INTERRUPT_ENABLE:
        return dlab ? this.divisor >> 8 : this.interruptEnable;
      case INTERRUPT_ID:
        return this.takeInterruptId();
      case LINE_CONTROL:
        return this.lineControl;
      case MODEM_CONTROL:
        return this.modem.control;
      case LINE_STATUS:
        return this.receiver.takeStatus() | this.transmitterStatus;
      case MODEM_STATUS:
        return this.modem.takeStatus();
      default:
        return this.scratch;
    }
  }

  write(register: number, value: number): void {
    const dlab = this.lineControl & LINE_DLAB;
    if (dlab && register === DATA) this.divisor = (this.divisor & 0xff00) | value;
    else if (dlab && register === INTERRUPT_ENABLE) this.divisor = (value << 8) | (this.divisor & 0xff);
    else if (register === DATA) this.writeData(value);
    else if (register === INTERRUPT_ENABLE) this.writeInterruptEnable(value);
    else if (register === INTERRUPT_ID) this.writeFifoControl(value);
    else if (register === LINE_CONTROL) this.writeLineControl(value);
    else if (register === MODEM_CONTROL) this.modem.writeControl(value);
    else if (register === SCRATCH) this.scratch = value;
    this.driveInterrupt();
  }

  private writeData(value: number): void {
    if (this.holding.length === (this.fifoEnabled ? FIFO_DEPTH : 1)) {
      this.holding.pop();
      this.overwritten++;
    }
    this.holding.push(value);
    this.holdingEmptied = false;
    if (this.shifting === undefined) this.startCharacter();
  }

  private writeInterruptEnable(value: number): void {
    if (value & ~this.interruptEnable & ENABLE_TRANSMITTER) this.holdingEmptied = this.holding.length === 0;
    this.interruptEnable = value & 0x0f;
  }

  private writeFifoControl(value: number): void {
    const enabled = (value & FIFO_ENABLE) !== 0;
    const switched = enabled !== this.fifoEnabled;
    this.fifoEnabled = enabled;
    if (switched || (enabled && value & FIFO_CLEAR_RECEIVER)) this.receiver.clear();
    if (switched || (enabled && value & FIFO_CLEAR_TRANSMITTER)) {
      this.holding = [];
      this.holdingEmptied = true;
    }
    this.receiver.depth = enabled ? FIFO_DEPTH : 1;
    this.receiver.trigger = enabled ? FIFO_TRIGGERS[value >> 6] : 1;
  }

  private writeLineControl(value: number): void {
    if (value & ~this.lineControl & LINE_BREAK && this.modem.loopback) this.receiver.acceptBreak();
    this.lineControl = value;
  }

  private startCharacter(): void {
    this.shifting = this.holding.shift();
    if (this.shifting === undefined) return;
    this.holdingEmptied = this.holding.length === 0;
    this.shiftDone.fireInNs(this.characterNs);
  }

  private finishCharacter(): void {
    const byte = (this.shifting ?? 0) & this.dataMask;
    this.startCharacter();
    if (this.modem.loopback) this.receiver.accept(byte);
    else this.onTransmit(byte);
    this.driveInterrupt();
  }

  private takeInterruptId(): number {
    const id = this.interruptId;
    if (id === ID_TRANSMITTER) this.holdingEmptied = false;
    return this.fifoEnabled ? id | ID_FIFO_BY_TYPE[this.pins.type ?? 1] : id;
  }

  private driveInterrupt(): void {
    this.pins.interrupt(this.modem.out2 && this.interruptId !== ID_NONE);
  }

  private get interruptId(): number {
    const { interruptEnable: enable, receiver } = this;
    if (enable & ENABLE_LINE_STATUS && receiver.hasError) return ID_LINE_STATUS;
    if (enable & ENABLE_RECEIVED && receiver.isTriggered) return ID_RECEIVED;
    if (enable & ENABLE_RECEIVED && receiver.timedOut) return ID_TIMEOUT;
    if (enable & ENABLE_TRANSMITTER && this.holdingEmptied) return ID_TRANSMITTER;
    return enable & ENABLE_MODEM && this.modem.hasChanged ? ID_MODEM : ID_NONE;
  }

  private get transmitterStatus(): number {
    if (this.holding.length > 0) return 0;
    return STATUS_HOLDING_EMPTY | (this.shifting === undefined ? STATUS_TRANSMITTER_EMPTY : 0);
  }

  private get dataBits(): number {
    return 5 + (this.lineControl & LINE_LENGTH);
  }

  private get dataMask(): number {
    return (1 << this.dataBits) - 1;
  }

  /** A divisor that was never set counts as 1. */
  private get characterNs(): number {
    const longStopBits = this.dataBits === 5 ? 1.5 : 2;
    const stopBits = this.lineControl & LINE_LONG_STOP ? longStopBits : 1;
    const bits = 1 + this.dataBits + (this.lineControl & LINE_PARITY ? 1 : 0) + stopBits;
    return bits * (this.divisor || 1) * FASTEST_BIT_NS;
  }
}
