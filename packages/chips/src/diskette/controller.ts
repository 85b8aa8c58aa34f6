import { type Clock, OPEN_BUS, type PacedBytes, type PortDevice } from '@mca-kit/sim';
import { type DisketteDrive, REVOLUTION_NS } from './drive.ts';
import { Upd765 } from './upd765.ts';

const STATUS_A = 0;
const STATUS_B = 1;
const DIGITAL_OUTPUT = 2;
const MAIN_STATUS = 4;
const DATA = 5;
/** Digital Input when read, Configuration Control when written. */
const INPUT_AND_CONTROL = 7;

const A_INWARD = 0x01;
const A_NOT_PROTECTED = 0x02;
const A_NOT_INDEX = 0x04;
const A_HEAD_1 = 0x08;
const A_NOT_TRACK_0 = 0x10;
const A_NO_SECOND_DRIVE = 0x40;
const A_INTERRUPT = 0x80;
const B_DRIVE_1 = 0x20;
const B_ONES = 0xc0;
const OUTPUT_DRIVE = 0x03;
const OUTPUT_NOT_RESET = 0x04;
const OUTPUT_MOTOR_0 = 0x10;
const CONTROL_RATE = 0x03;
const INPUT_LOW_DENSITY = 0x01;
const INPUT_ONES = 0x78;
const INPUT_CHANGED = 0x80;

/** The last is an extension for 2.88 MB images: the real board reserves that code. */
const RATES_KBPS: readonly number[] = [500, 300, 250, 1000];
const INDEX_PULSE_NS = 4e6;

export interface DisketteControllerPins {
  readonly clock: Clock;
  /** Drive A, and drive B if there is one. */
  readonly drives: readonly (DisketteDrive | undefined)[];
  interrupt(active: boolean): void;
  /** Active from when a byte is due until DMA has moved it. */
  dmaRequest(active: boolean): void;
  /** Offers the board the rest of a field. It returns how many bytes it has moved, with no request for them. */
  moveUnseen?(paced: PacedBytes): number;
}

export class DisketteController implements PortDevice {
  private readonly chip: Upd765;
  private output: number = 0;
  private rateCode: number = 0;

  constructor(private readonly pins: DisketteControllerPins) {
    this.chip = new Upd765(pins, this);
  }

  /** -DACK with a read, or with no command in a verify operation. */
  readDma(): number {
    this.chip.endRequest();
    return this.chip.value;
  }

  writeDma(value: number): void {
    this.chip.giveByte(value & 0xff);
  }

  terminalCount(): void {
    this.chip.terminalCount = true;
  }

  /** The selected drive, if it is there and its motor is on. */
  get drive(): DisketteDrive | undefined {
    const selected = this.output & OUTPUT_DRIVE;
    return this.output & (OUTPUT_MOTOR_0 << selected) ? this.pins.drives[selected] : undefined;
  }

  get nowNs(): number {
    return this.pins.clock.nowNs;
  }

  get rateKbps(): number {
    return RATES_KBPS[this.rateCode];
  }

  /** Power-on reset. */
  reset(): void {
    this.write(DIGITAL_OUTPUT, 0);
    this.rateCode = 0;
  }

  read(offset: number): number {
    switch (offset) {
      case STATUS_A:
        return this.statusA();
      case STATUS_B:
        return B_ONES | (this.output & 1 ? B_DRIVE_1 : 0) | ((this.output >> 4) & 3);
      case MAIN_STATUS:
        return this.output & OUTPUT_NOT_RESET ? this.chip.readStatus() : 0;
      case DATA:
        return this.chip.readData();
      case INPUT_AND_CONTROL:
        return this.digitalInput();
      default:
        return OPEN_BUS;
    }
  }

  write(offset: number, value: number): void {
    const running = (this.output & OUTPUT_NOT_RESET) !== 0;
    if (offset === DIGITAL_OUTPUT) {
      this.output = value;
      if (!(value & OUTPUT_NOT_RESET)) this.chip.reset();
      else if (!running) this.chip.start();
    } else if (offset === DATA && running) this.chip.writeData(value);
    else if (offset === INPUT_AND_CONTROL) this.rateCode = value & CONTROL_RATE;
  }

  private statusA(): number {
    const { drive, chip } = this;
    const atIndex = drive?.medium && this.pins.clock.nowNs % REVOLUTION_NS < INDEX_PULSE_NS;
    return (
      (chip.interrupting ? A_INTERRUPT : 0) |
      (this.pins.drives[1] ? 0 : A_NO_SECOND_DRIVE) |
      (drive?.cylinder === 0 ? 0 : A_NOT_TRACK_0) |
      (chip.head ? A_HEAD_1 : 0) |
      (atIndex ? 0 : A_NOT_INDEX) |
      (drive?.writeProtected ? 0 : A_NOT_PROTECTED) |
      (chip.inward ? A_INWARD : 0)
    );
  }

  private digitalInput(): number {
    const changed = this.drive?.changed ?? true;
    return (
      (changed ? INPUT_CHANGED : 0) | INPUT_ONES | (this.rateCode << 1) | (this.rateKbps < 500 ? INPUT_LOW_DENSITY : 0)
    );
  }
}
