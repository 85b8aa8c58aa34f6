/**
 * A 765-compatible diskette controller chip: command, execution and result phases, seeks, DMA and non-DMA transfers.
 * Not modelled: the three Scan commands (they are invalid here), FM recording, head load times, and CRC errors
 * but for those that a drive is given.
 */
import type { Alarm } from '@mca-kit/sim';
import type { DisketteController, DisketteControllerPins } from './controller.ts';
import { Execution, type FdcOperation, HEAD, ST0_ABNORMAL, UNIT } from './execution.ts';

const STATUS_BUSY = 0x10;
const STATUS_NON_DMA = 0x20;
const STATUS_TO_HOST = 0x40;
const STATUS_READY = 0x80;

const ST0_EQUIPMENT_CHECK = 0x10;
const ST0_SEEK_END = 0x20;
const ST0_INVALID = 0x80;
const ST0_READY_CHANGED = 0xc0;
const ST3_TWO_SIDED = 0x08;
const ST3_TRACK_0 = 0x10;
const ST3_READY = 0x20;
const ST3_WRITE_PROTECTED = 0x40;

const OPCODE = 0x1f;
const READ_TRACK = 0x02;
const SPECIFY = 0x03;
const SENSE_DRIVE_STATUS = 0x04;
const WRITE_DATA = 0x05;
const READ_DATA = 0x06;
const RECALIBRATE = 0x07;
const SENSE_INTERRUPT_STATUS = 0x08;
const WRITE_DELETED_DATA = 0x09;
const READ_ID = 0x0a;
const READ_DELETED_DATA = 0x0c;
const FORMAT_TRACK = 0x0d;
const SEEK = 0x0f;

const UNITS: readonly number[] = [0, 1, 2, 3];
const MAX_RECALIBRATE_STEPS = 77;
/** One step of the Specify command's step rate lasts 500 bit times. */
const STEP_UNIT_NS_AT_1_KBPS = 500e6;

interface Command {
  readonly bytes: number;
  run(command: readonly number[]): void;
}

/** A seek to a cylinder, or a recalibration with the steps that it may still make. */
type Seek = { readonly cylinder: number } | { stepsLeft: number };

export class Upd765 {
  /** The byte on its way between the chip and the host, which is `waiting` until the host has taken or given it. */
  value: number = 0;
  waiting: boolean = false;
  terminalCount: boolean = false;
  interrupting: boolean = false;
  /** The direction and head select outputs. */
  inward: boolean = false;
  head: number = 0;
  private command: number[] = [];
  private result: number[] = [];
  private execution: Execution | undefined = undefined;
  private toHost: boolean = false;
  private stepRate: number = 0;
  private nonDma: boolean = false;
  private readonly presentCylinders: number[] = [0, 0, 0, 0];
  /** By unit. One that has ended stays until it is sensed. */
  private readonly seeks: (Seek | undefined)[] = [];
  /** The ST0 values that Sense Interrupt Status has yet to report. */
  private unreported: number[] = [];
  private readonly executionAlarm: Alarm;
  private readonly seekAlarms: readonly Alarm[];

  private readonly commands: Readonly<Record<number, Command>> = {
    [READ_TRACK]: { bytes: 9, run: (command) => this.execute(command, 'readTrack') },
    [SPECIFY]: { bytes: 3, run: (command) => this.specify(command) },
    [SENSE_DRIVE_STATUS]: { bytes: 2, run: ([, select]) => this.senseDriveStatus(select) },
    [WRITE_DATA]: { bytes: 9, run: (command) => this.execute(command, 'write') },
    [READ_DATA]: { bytes: 9, run: (command) => this.execute(command, 'read') },
    [RECALIBRATE]: { bytes: 2, run: ([, select]) => this.startSeek(select, { stepsLeft: MAX_RECALIBRATE_STEPS }) },
    [SENSE_INTERRUPT_STATUS]: { bytes: 1, run: () => this.senseInterruptStatus() },
    [WRITE_DELETED_DATA]: { bytes: 9, run: (command) => this.execute(command, 'write') },
    [READ_ID]: { bytes: 2, run: (command) => this.execute(command, 'readId') },
    [READ_DELETED_DATA]: { bytes: 9, run: (command) => this.execute(command, 'readDeleted') },
    [FORMAT_TRACK]: { bytes: 6, run: (command) => this.execute(command, 'format') },
    [SEEK]: { bytes: 3, run: ([, select, cylinder]) => this.startSeek(select, { cylinder }) },
  };

  constructor(
    private readonly pins: DisketteControllerPins,
    private readonly board: DisketteController,
  ) {
    this.executionAlarm = pins.clock.alarm(() => this.stepExecution());
    this.seekAlarms = UNITS.map((unit) => pins.clock.alarm(() => this.stepSeek(unit)));
  }

  /** Reset goes active. What Specify set is kept. */
  reset(): void {
    for (const alarm of [this.executionAlarm, ...this.seekAlarms]) alarm.cancel();
    this.execution = undefined;
    this.seeks.length = 0;
    this.command = [];
    this.result = [];
    this.unreported = [];
    this.presentCylinders.fill(0);
    this.endRequest();
    this.setInterrupt(false);
  }

  /** Reset ends. The chip polls its four units and finds that each has become ready. */
  start(): void {
    this.unreported = UNITS.map((unit) => ST0_READY_CHANGED | unit);
    this.setInterrupt(true);
  }

  readStatus(): number {
    const seeking = UNITS.reduce((bits, unit) => (this.seeks[unit] ? bits | (1 << unit) : bits), 0);
    if (this.result.length > 0) return seeking | STATUS_READY | STATUS_TO_HOST | STATUS_BUSY;
    if (!this.execution) return seeking | STATUS_READY | (this.command.length > 0 ? STATUS_BUSY : 0);
    if (!this.nonDma) return seeking | STATUS_BUSY;
    const request = this.waiting ? STATUS_READY | (this.toHost ? STATUS_TO_HOST : 0) : 0;
    return seeking | STATUS_BUSY | STATUS_NON_DMA | request;
  }

  readData(): number {
    if (this.execution && this.nonDma && this.toHost) this.endRequest();
    if (this.result.length === 0) return this.value;
    this.setInterrupt(this.hasSeekEnd);
    return this.result.shift() ?? 0;
  }

  writeData(value: number): void {
    if (this.execution && this.nonDma) this.giveByte(value);
    if (this.execution || this.result.length > 0) return;
    const { command } = this;
    command.push(value);
    const known = this.commands[command[0] & OPCODE];
    if (known && command.length < known.bytes) return;
    this.command = [];
    if (known) known.run(command);
    else this.result = [ST0_INVALID];
  }

  /** Returns how many bytes of the field, from `index` on, need no `request`. */
  offer(field: Uint8Array, index: number, toHost: boolean, byteTicks: number): number {
    this.toHost = toHost;
    return this.nonDma ? 0 : (this.pins.moveUnseen?.({ field, index, toMemory: toHost, byteTicks }) ?? 0);
  }

  request(toHost: boolean): void {
    this.toHost = toHost;
    this.waiting = true;
    if (this.nonDma) this.setInterrupt(true);
    else this.pins.dmaRequest(true);
  }

  /** The host has taken the byte, or passed it by. */
  endRequest(): void {
    if (!this.waiting) return;
    this.waiting = false;
    if (this.nonDma) this.setInterrupt(false);
    else this.pins.dmaRequest(false);
  }

  giveByte(value: number): void {
    if (this.waiting && !this.toHost) this.value = value;
    this.endRequest();
  }

  private get hasSeekEnd(): boolean {
    return this.unreported.some((st0) => st0 & ST0_SEEK_END);
  }

  private setInterrupt(active: boolean): void {
    if (active === this.interrupting) return;
    this.interrupting = active;
    this.pins.interrupt(active);
  }

  private specify([, rates, loadAndMode]: readonly number[]): void {
    this.stepRate = rates >> 4;
    this.nonDma = (loadAndMode & 1) !== 0;
  }

  private senseDriveStatus(select: number): void {
    const { drive } = this.board;
    const signals = (drive?.cylinder === 0 ? ST3_TRACK_0 : 0) | (drive?.writeProtected ? ST3_WRITE_PROTECTED : 0);
    this.result = [ST3_READY | ST3_TWO_SIDED | signals | (select & (HEAD | UNIT))];
  }

  private senseInterruptStatus(): void {
    const st0 = this.unreported.shift();
    this.result = st0 === undefined ? [ST0_INVALID] : [st0, this.presentCylinders[st0 & UNIT]];
    if (st0 !== undefined && st0 & ST0_SEEK_END) this.seeks[st0 & UNIT] = undefined;
    this.setInterrupt(this.hasSeekEnd);
  }

  private execute(command: readonly number[], operation: FdcOperation): void {
    const { clock, drives } = this.pins;
    this.terminalCount = false;
    this.head = command[1] & HEAD ? 1 : 0;
    this.execution = new Execution(operation, command, clock.nowNs, this.board, drives, this);
    this.stepExecution();
  }

  private stepExecution(): void {
    const execution = this.execution as Execution;
    const waitNs = execution.step();
    if (waitNs !== undefined) {
      this.executionAlarm.fireInNs(waitNs);
      return;
    }
    this.endRequest();
    this.execution = undefined;
    this.result = execution.result;
    this.setInterrupt(true);
  }

  private startSeek(select: number, seek: Seek): void {
    const unit = select & UNIT;
    this.seeks[unit] = seek;
    this.seekAlarms[unit].cancel();
    if ('stepsLeft' in seek) this.presentCylinders[unit] = 0;
    this.stepSeek(unit);
  }

  private stepSeek(unit: number): void {
    const seek = this.seeks[unit];
    if (!seek) return;
    if ('cylinder' in seek) {
      const direction = Math.sign(seek.cylinder - this.presentCylinders[unit]);
      this.presentCylinders[unit] += direction;
      if (direction === 0) this.endSeek(unit);
      else this.seekAlarms[unit].fireInNs(this.step(direction > 0));
    } else if (this.board.drive?.cylinder === 0) this.endSeek(unit);
    else if (seek.stepsLeft-- > 0) this.seekAlarms[unit].fireInNs(this.step(false));
    else this.endSeek(unit | ST0_ABNORMAL | ST0_EQUIPMENT_CHECK);
  }

  /** Gives one step pulse and returns the time until the next. */
  private step(inward: boolean): number {
    this.inward = inward;
    this.board.drive?.step(inward);
    return ((16 - this.stepRate) * STEP_UNIT_NS_AT_1_KBPS) / this.board.rateKbps;
  }

  private endSeek(st0: number): void {
    // A unit has one status: this replaces any that was never sensed.
    this.unreported = [st0 | ST0_SEEK_END, ...this.unreported.filter((other) => (other & UNIT) !== (st0 & UNIT))];
    this.setInterrupt(true);
  }
}
