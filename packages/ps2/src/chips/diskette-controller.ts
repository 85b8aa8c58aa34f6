/**
 * The system board's diskette controller, ports 3F0h to 3F7h: the registers around the 765, and two drives.
 * Data moves by DMA on arbitration level 2. As on every Micro Channel board, no register bit gates IRQ 6 or DMA.
 * Not modelled: the step, write-data, read-data and write-enable bits of the two status registers, which read 0.
 */

import type { DmaSlave } from '@mca-kit/mca-bus';
import { type AddressRange, type Clock, OPEN_BUS, type PortDevice } from '@mca-kit/sim';
import { Upd765 } from './diskette-765.ts';
import { type DisketteDrive, REVOLUTION_NS } from './diskette-drive.ts';
import type { DriveInterface } from './diskette-execution.ts';

export const DISKETTE_PORTS: AddressRange = { start: 0x3f0, end: 0x3f7 };

const STATUS_A: number = 0x3f0;
const STATUS_B: number = 0x3f1;
const DIGITAL_OUTPUT: number = 0x3f2;
const MAIN_STATUS: number = 0x3f4;
const DATA: number = 0x3f5;
/** Digital Input when read, Configuration Control when written. */
const INPUT_AND_CONTROL: number = 0x3f7;

const A_INWARD: number = 0x01;
const A_NOT_PROTECTED: number = 0x02;
const A_NOT_INDEX: number = 0x04;
const A_HEAD_1: number = 0x08;
const A_NOT_TRACK_0: number = 0x10;
const A_NO_SECOND_DRIVE: number = 0x40;
const A_INTERRUPT: number = 0x80;
const B_DRIVE_1: number = 0x20;
const B_ONES: number = 0xc0;
const OUTPUT_DRIVE: number = 0x03;
const OUTPUT_NOT_RESET: number = 0x04;
const OUTPUT_MOTOR_0: number = 0x10;
const CONTROL_RATE: number = 0x03;
const INPUT_LOW_DENSITY: number = 0x01;
const INPUT_ONES: number = 0x78;
const INPUT_CHANGED: number = 0x80;

/** The last is an extension for 2.88 MB images: the real board reserves that code. */
const RATES_KBPS: readonly number[] = [500, 300, 250, 1000];
const INDEX_PULSE_NS: number = 4e6;

export interface DisketteControllerPins {
  readonly clock: Clock;
  /** Drive A, and drive B if there is one. */
  readonly drives: readonly (DisketteDrive | undefined)[];
  /** IRQ 6. */
  interrupt(active: boolean): void;
  /** Active from when a byte is due until `dma` has moved it. */
  dmaRequest(active: boolean): void;
}

export class DisketteController implements PortDevice, DriveInterface {
  /** The controller's side of a DMA transfer. */
  readonly dma: DmaSlave;
  private readonly pins: DisketteControllerPins;
  private readonly chip: Upd765;
  private output: number = 0;
  private rateCode: number = 0;

  constructor(pins: DisketteControllerPins) {
    this.pins = pins;
    const chip = new Upd765({ ...pins, board: this });
    this.chip = chip;
    this.dma = {
      width: 8,
      read: () => {
        chip.endRequest();
        return chip.value;
      },
      write: (_port, value) => chip.giveByte(value & 0xff),
      verify: () => chip.endRequest(),
      terminalCount: () => {
        chip.terminalCount = true;
      },
    };
  }

  get drive(): DisketteDrive | undefined {
    const selected = this.output & OUTPUT_DRIVE;
    return this.output & (OUTPUT_MOTOR_0 << selected) ? this.pins.drives[selected] : undefined;
  }

  get rateKbps(): number {
    return RATES_KBPS[this.rateCode];
  }

  /** Power-on reset. */
  reset(): void {
    this.write(DIGITAL_OUTPUT, 0);
    this.rateCode = 0;
  }

  read(port: number): number {
    switch (port) {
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

  write(port: number, value: number): void {
    const running = (this.output & OUTPUT_NOT_RESET) !== 0;
    if (port === DIGITAL_OUTPUT) {
      this.output = value;
      if (!(value & OUTPUT_NOT_RESET)) this.chip.reset();
      else if (!running) this.chip.start();
    } else if (port === DATA && running) this.chip.writeData(value);
    else if (port === INPUT_AND_CONTROL) this.rateCode = value & CONTROL_RATE;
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
