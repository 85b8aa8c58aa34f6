/**
 * The AT's fixed disk controller: a WD1003's task file at offsets 0 to 7, with two drives and a buffer of one sector.
 * Source: the 82378IB data sheet names the registers; the commands are those that ATA took over, with its Identify
 * Drive and block addresses. Cylinder, head and sector are the drive's own, so a wrong type fails as it did.
 * Not modelled: retries, correction, write precompensation, the step rate, and the real ECC's polynomial.
 */
import { type Alarm, type Clock, checksum, OPEN_BUS, SECTOR_BYTES } from '@mca-kit/sim';
import { DISK_REVOLUTION_NS, type FixedDiskDrive } from './drive.ts';
import { ECC_BYTES, identify } from './identify.ts';

const ERROR = 1;
const SECTOR_COUNT = 2;
const SECTOR_NUMBER = 3;
const CYLINDER_LOW = 4;
const CYLINDER_HIGH = 5;
const DRIVE_HEAD = 6;
const STATUS_AND_COMMAND = 7;

const DRIVE_HEAD_HEAD = 0x0f;
const DRIVE_HEAD_DRIVE_1 = 0x10;
const DRIVE_HEAD_LBA = 0x40;

const STATUS_ERROR = 0x01;
const STATUS_INDEX = 0x02;
const STATUS_DATA_REQUEST = 0x08;
const STATUS_SEEK_COMPLETE = 0x10;
const STATUS_READY = 0x40;
const STATUS_BUSY = 0x80;

const ERROR_NO_TRACK_0 = 0x02;
const ERROR_ABORTED = 0x04;
const ERROR_ID_NOT_FOUND = 0x10;
const ERROR_UNCORRECTABLE = 0x40;
const ERROR_BAD_BLOCK = 0x80;
const DIAGNOSIS_PASSED = 0x01;
const DIAGNOSIS_BAD_BUFFER = 0x03;

const CONTROL_NO_INTERRUPT = 0x02;
const CONTROL_RESET = 0x04;

const COMMAND_LONG = 0x02;
const FORMAT_MARK_BAD = 0x80;
const NOT_WRITING = 0x40;

type Command = 'restore' | 'read' | 'write' | 'verify' | 'format' | 'seek' | 'diagnose' | 'setParameters' | 'identify';

const COMMANDS: readonly (readonly [first: number, last: number, command: Command])[] = [
  [0x10, 0x1f, 'restore'],
  [0x20, 0x23, 'read'],
  [0x30, 0x33, 'write'],
  [0x40, 0x41, 'verify'],
  [0x50, 0x50, 'format'],
  [0x70, 0x7f, 'seek'],
  [0x90, 0x90, 'diagnose'],
  [0x91, 0x91, 'setParameters'],
  [0xec, 0xec, 'identify'],
];

/** Before a command, and before each further sector of a read. */
const COMMAND_NS = 100_000;
const DIAGNOSIS_NS = 2e6;
const INDEX_PULSE_NS = 200_000;
/** Of its share of the track, how much a sector fills. The rest is the gap before the next ID. */
const SECTOR_SHARE = 0.95;

export interface FixedDiskControllerPins {
  readonly clock: Pick<Clock, 'alarm' | 'nowNs'>;
  readonly drives: readonly (FixedDiskDrive | undefined)[];
  interrupt(active: boolean): void;
}

export class FixedDiskController {
  /** A fault: bit 0 of the buffer's first byte is stuck high, and the diagnosis says so. */
  hasBadBuffer: boolean = false;

  private readonly registers: Uint8Array = new Uint8Array(STATUS_AND_COMMAND);
  private readonly buffer: Uint8Array = new Uint8Array(SECTOR_BYTES + ECC_BYTES);
  /** By drive: where a transfer of several sectors goes on to the next head and cylinder. */
  private readonly parameters: { heads: number; sectorsPerTrack: number }[];
  /** By drive and block, the ECC that Write Long gave, until the next write. */
  private readonly givenEcc: Map<number, number>[] = [new Map(), new Map()];
  private readonly work: Alarm;
  private afterWork: () => void = () => {};
  private command: Command | undefined;
  private isLong: boolean = false;
  /** The host has the buffer while `index` is below `length`. */
  private index: number = 0;
  private length: number = 0;
  private hasError: boolean = false;
  private control: number = 0;
  private interruptPending: boolean = false;

  constructor(private readonly pins: FixedDiskControllerPins) {
    this.work = pins.clock.alarm(() => this.afterWork());
    this.parameters = [0, 1].map((unit) => pins.drives[unit] ?? { heads: 1, sectorsPerTrack: 1 });
  }

  /** RESET DRV. */
  reset(): void {
    this.writeControl(CONTROL_RESET);
    this.writeControl(0);
  }

  /** While the controller is busy, every register reads as the status. */
  read(offset: number): number {
    if (offset === STATUS_AND_COMMAND) this.setInterrupt(false);
    return offset === STATUS_AND_COMMAND || this.isBusy ? this.status : this.registers[offset];
  }

  /** Offset 1 is then the precompensation, which changes nothing here. */
  write(offset: number, value: number): void {
    if (this.isBusy || offset === ERROR) return;
    if (offset === STATUS_AND_COMMAND) this.start(value);
    else this.registers[offset] = value;
  }

  /** The data register moves a word, however wide the cycle is, but the ECC a byte at a time. */
  readData(): number {
    if (this.index >= this.length || this.takesData) return (OPEN_BUS << 8) | OPEN_BUS;
    const { buffer, index } = this;
    const value = (index < SECTOR_BYTES ? buffer[index + 1] << 8 : 0) | buffer[index];
    const stuck = Number(this.hasBadBuffer && index === 0);
    if (this.advance()) this.endReading();
    return value | stuck;
  }

  writeData(value: number): void {
    if (this.index >= this.length || !this.takesData) return;
    this.buffer[this.index] = value | Number(this.hasBadBuffer && this.index === 0);
    if (this.index < SECTOR_BYTES) this.buffer[this.index + 1] = value >> 8;
    if (!this.advance()) return;
    if (this.command === 'format') this.format();
    else this.findSector((block) => this.writeSector(block));
  }

  /** Also the alternate status, which leaves the interrupt alone. The drive's own lines show even while it is busy. */
  get status(): number {
    const { drive } = this;
    const { nowNs } = this.pins.clock;
    const outcome = (this.hasError ? STATUS_ERROR : 0) | (this.index < this.length ? STATUS_DATA_REQUEST : 0);
    const ofController = this.isBusy ? STATUS_BUSY : outcome;
    if (!drive) return ofController;
    const index = nowNs % DISK_REVOLUTION_NS < INDEX_PULSE_NS ? STATUS_INDEX : 0;
    return ofController | STATUS_READY | index | (nowNs >= drive.settledNs ? STATUS_SEEK_COMPLETE : 0);
  }

  /** Bits 6-0 of the digital input register: the write gate, head and drive selects, all active low. */
  get driveAddress(): number {
    return NOT_WRITING | ((~this.registers[DRIVE_HEAD] & DRIVE_HEAD_HEAD) << 2) | (this.unit === 0 ? 2 : 1);
  }

  writeControl(value: number): void {
    const wasInReset = this.control & CONTROL_RESET;
    this.control = value;
    if (value & CONTROL_RESET) {
      this.work.cancel();
      this.length = 0;
      this.interruptPending = false;
    } else if (wasInReset) this.after(DIAGNOSIS_NS, () => this.diagnose());
    this.setInterrupt(this.interruptPending);
  }

  private get isBusy(): boolean {
    return this.work.pending || (this.control & CONTROL_RESET) !== 0;
  }

  private get takesData(): boolean {
    return this.command === 'write' || this.command === 'format';
  }

  private get unit(): number {
    return this.registers[DRIVE_HEAD] & DRIVE_HEAD_DRIVE_1 ? 1 : 0;
  }

  private get drive(): FixedDiskDrive | undefined {
    return this.pins.drives[this.unit];
  }

  /** Only for a command that has been let through, which has a drive. */
  private get selected(): FixedDiskDrive {
    return this.drive as FixedDiskDrive;
  }

  private get cylinderRegisters(): number {
    return (this.registers[CYLINDER_HIGH] << 8) | this.registers[CYLINDER_LOW];
  }

  private get lba(): number | undefined {
    const { registers } = this;
    if (!(registers[DRIVE_HEAD] & DRIVE_HEAD_LBA)) return undefined;
    return ((registers[DRIVE_HEAD] & DRIVE_HEAD_HEAD) << 24) | (this.cylinderRegisters << 8) | registers[SECTOR_NUMBER];
  }

  /** The place that the task file names. `track` is absent if the drive has none such. */
  private get place(): { cylinder: number; track: number | undefined; sector: number } {
    const { lba, registers } = this;
    const { heads, sectorsPerTrack, blocks } = this.selected;
    const head = registers[DRIVE_HEAD] & DRIVE_HEAD_HEAD;
    const track = lba === undefined ? this.cylinderRegisters * heads + head : Math.floor(lba / sectorsPerTrack);
    const exists = track * sectorsPerTrack < blocks && (lba !== undefined || head < heads);
    return {
      cylinder: lba === undefined ? this.cylinderRegisters : Math.floor(track / heads),
      track: exists ? track : undefined,
      sector: lba === undefined ? registers[SECTOR_NUMBER] : (lba % sectorsPerTrack) + 1,
    };
  }

  private start(code: number): void {
    const command = COMMANDS.find(([first, last]) => code >= first && code <= last)?.[2];
    this.command = command;
    this.isLong = (command === 'read' || command === 'write') && (code & COMMAND_LONG) !== 0;
    this.hasError = false;
    this.length = this.registers[ERROR] = 0;
    this.setInterrupt(false);
    if (command === 'diagnose') this.after(DIAGNOSIS_NS, () => this.endDiagnosis());
    else if (!command || !this.drive) this.after(COMMAND_NS, () => this.end(ERROR_ABORTED));
    else if (this.takesData) this.offerBuffer();
    else this.after(COMMAND_NS, () => this.execute(command));
  }

  private execute(command: Command): void {
    const { selected: drive, registers, unit } = this;
    const { nowNs } = this.pins.clock;
    if (command === 'read' || command === 'verify') {
      this.findSector((block) => this.readSector(block));
    } else if (command === 'restore') {
      drive.seek(0, nowNs);
      this.after(drive.settledNs - nowNs, () => this.end(drive.isJammed ? ERROR_NO_TRACK_0 : 0));
    } else {
      if (command === 'seek') this.seek();
      if (command === 'setParameters') {
        const heads = (registers[DRIVE_HEAD] & DRIVE_HEAD_HEAD) + 1;
        this.parameters[unit] = { heads, sectorsPerTrack: registers[SECTOR_COUNT] || 256 };
      }
      if (command === 'identify') {
        this.buffer.set(identify(drive, unit, this.parameters[unit]));
        this.offerBuffer();
      }
      this.end();
    }
  }

  private diagnose(): void {
    this.registers.set([0, this.hasBadBuffer ? DIAGNOSIS_BAD_BUFFER : DIAGNOSIS_PASSED, 1, 1, 0, 0, 0]);
    this.hasError = false;
  }

  private endDiagnosis(): void {
    this.diagnose();
    this.setInterrupt(true);
  }

  /** The heads go no further than the last cylinder. */
  private seek(): void {
    const drive = this.selected;
    const last = Math.ceil(drive.blocks / (drive.heads * drive.sectorsPerTrack)) - 1;
    drive.seek(Math.min(this.place.cylinder, last), this.pins.clock.nowNs);
  }

  /** From now until the heads have settled and the platters have then come to this share of a revolution. */
  private nsUntilAngle(turns: number): number {
    const { nowNs } = this.pins.clock;
    const readyNs = Math.max(nowNs, this.selected.settledNs);
    const ahead = turns - readyNs / DISK_REVOLUTION_NS;
    return readyNs - nowNs + (ahead - Math.floor(ahead)) * DISK_REVOLUTION_NS;
  }

  /** Seeks, and goes on when the sector has passed the head. A search that fails ends at the second index. */
  private findSector(found: (block: number) => void): void {
    this.seek();
    const drive = this.selected;
    const { cylinder, track, sector } = this.place;
    const ids = track !== undefined && cylinder === drive.cylinder ? drive.idsOn(track) : [];
    const position = ids.findIndex((id) => id.sector === sector);
    const block = (track ?? 0) * drive.sectorsPerTrack + sector - 1;
    if (position < 0 || sector < 1 || sector > drive.sectorsPerTrack || block >= drive.blocks) {
      this.after(this.nsUntilAngle(0) + DISK_REVOLUTION_NS, () => this.end(ERROR_ID_NOT_FOUND));
      return;
    }
    const ns = this.nsUntilAngle(position / ids.length) + (SECTOR_SHARE * DISK_REVOLUTION_NS) / ids.length;
    this.after(ns, () => (ids[position].isMarkedBad ? this.end(ERROR_BAD_BLOCK) : found(block)));
  }

  /** A sector that cannot be corrected is still offered to the host. */
  private readSector(block: number): void {
    const data = this.selected.read(block);
    const ecc = checksum(data);
    const givenEcc = this.givenEcc[this.unit].get(block) ?? ecc;
    const isFlawed = this.selected.isFlawed(block);
    const error = !this.isLong && (isFlawed || givenEcc !== ecc) ? ERROR_UNCORRECTABLE : 0;
    if (this.command === 'verify') {
      if (!error && this.nextSector()) this.findSector((next) => this.readSector(next));
      else this.end(error);
      return;
    }
    this.buffer.set(data);
    if (isFlawed) this.buffer[0] ^= OPEN_BUS;
    new DataView(this.buffer.buffer).setUint32(SECTOR_BYTES, givenEcc);
    this.offerBuffer();
    this.end(error);
  }

  private endReading(): void {
    if (this.command !== 'read' || this.hasError || !this.nextSector()) return;
    this.after(COMMAND_NS, () => this.execute('read'));
  }

  private writeSector(block: number): void {
    const givenEcc = this.givenEcc[this.unit];
    this.selected.write(block, this.buffer.subarray(0, SECTOR_BYTES));
    if (this.isLong) givenEcc.set(block, new DataView(this.buffer.buffer).getUint32(SECTOR_BYTES));
    else givenEcc.delete(block);
    if (this.nextSector()) this.offerBuffer();
    this.end();
  }

  /** The buffer has a mark and a number for each sector, in their order round the track. */
  private format(): void {
    this.seek();
    const { selected: drive, buffer } = this;
    const { cylinder, track } = this.place;
    const ids = Array.from({ length: this.registers[SECTOR_COUNT] || 256 }, (_, index) => ({
      sector: buffer[2 * index + 1],
      isMarkedBad: (buffer[2 * index] & FORMAT_MARK_BAD) !== 0,
    }));
    this.after(this.nsUntilAngle(0) + DISK_REVOLUTION_NS, () => {
      if (track === undefined || cylinder !== drive.cylinder) return this.end(ERROR_ID_NOT_FOUND);
      drive.format(track, ids);
      const { sectorsPerTrack } = drive;
      for (let at = 0; at < sectorsPerTrack; at++) this.givenEcc[this.unit].delete(track * sectorsPerTrack + at);
      this.registers[SECTOR_COUNT] = 0;
      return this.end();
    });
  }

  /** Counts a sector off. If more follow, moves the task file on to the next. */
  private nextSector(): boolean {
    const { registers, lba } = this;
    registers[SECTOR_COUNT]--;
    if (registers[SECTOR_COUNT] === 0) return false;
    const { heads, sectorsPerTrack } = this.parameters[this.unit];
    const head = registers[DRIVE_HEAD] & DRIVE_HEAD_HEAD;
    if (lba !== undefined) this.setAddress((lba + 1) >> 8, (lba + 1) >> 24, lba + 1);
    else if (registers[SECTOR_NUMBER] < sectorsPerTrack) registers[SECTOR_NUMBER]++;
    else if (head + 1 < heads) this.setAddress(this.cylinderRegisters, head + 1, 1);
    else this.setAddress(this.cylinderRegisters + 1, 0, 1);
    return true;
  }

  private setAddress(cylinder: number, head: number, sector: number): void {
    const select = this.registers[DRIVE_HEAD] & ~DRIVE_HEAD_HEAD;
    this.registers.set([sector, cylinder, cylinder >> 8, select | (head & DRIVE_HEAD_HEAD)], SECTOR_NUMBER);
  }

  private offerBuffer(): void {
    this.index = 0;
    this.length = SECTOR_BYTES + (this.isLong ? ECC_BYTES : 0);
  }

  /** Returns whether that was the last of the buffer. */
  private advance(): boolean {
    this.index += this.index < SECTOR_BYTES ? 2 : 1;
    return this.index === this.length;
  }

  /** Is busy for this long. */
  private after(ns: number, action: () => void): void {
    this.afterWork = action;
    this.work.fireInNs(Math.max(0, ns));
  }

  /** Ends a command, or one of its sectors. Each has its edge, even if the host did not read the status after the last. */
  private end(error: number = 0): void {
    this.setInterrupt(false);
    this.registers[ERROR] = error;
    this.hasError = error !== 0;
    this.setInterrupt(true);
  }

  private setInterrupt(pending: boolean): void {
    this.interruptPending = pending;
    this.pins.interrupt(pending && !(this.control & CONTROL_NO_INTERRUPT));
  }
}
