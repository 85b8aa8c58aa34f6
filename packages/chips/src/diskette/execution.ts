/** The execution phase of the 765's commands that touch the medium. All its progress is in fields, so it can be saved. */
import { nsToTicks, ticksToNs } from '@mca-kit/sim';
import type { DisketteController } from './controller.ts';
import { type DisketteDrive, REVOLUTION_NS } from './drive.ts';
import { BYTES_PER_SECTOR, type DisketteGeometry, type DisketteMedium } from './medium.ts';
import type { Upd765 } from './upd765.ts';

export const ST0_ABNORMAL = 0x40;
const ST1_MISSING_ADDRESS_MARK = 0x01;
const ST1_NOT_WRITABLE = 0x02;
const ST1_NO_DATA = 0x04;
const ST1_OVERRUN = 0x10;
const ST1_DATA_ERROR = 0x20;
const ST1_END_OF_CYLINDER = 0x80;
const ST2_WRONG_CYLINDER = 0x10;
const ST2_DATA_ERROR = 0x20;
const ST2_CONTROL_MARK = 0x40;

const MULTI_TRACK = 0x80;
const MFM = 0x40;
const SKIP = 0x20;
export const UNIT = 0x03;
export const HEAD = 0x04;

const SIZE_CODE_512 = 2;
const ID_BYTES = 4;
/** The CRC, gaps and ID field between one sector's data and the next's. */
const GAP_BYTES = 100;
/** From the start of an ID to that of its data. */
const ID_TO_DATA_BYTES = 44;

export type FdcOperation = 'read' | 'readDeleted' | 'readTrack' | 'write' | 'readId' | 'format';

/** What the chip is waiting for. */
type Stage = 'start' | 'index' | 'noMark' | 'noSector' | 'id' | 'data' | 'byte' | 'fieldEnd' | 'gap';

/** The nanoseconds until the next step, or undefined when the command is over. */
type Wait = number | undefined;

/** The track that was found under the head. */
interface Track {
  readonly unit: number;
  /** The drive's count then, which tells whether the same diskette is still there. */
  readonly ejections: number;
  readonly cylinder: number;
  readonly geometry: DisketteGeometry;
}

export class Execution {
  private stage: Stage = 'start';
  private head: number;
  private st1: number = 0;
  private st2: number = 0;
  /** C, H, R and N: the ID of the sector that is wanted, and in the result. */
  private id: { c: number; h: number; r: number; n: number };
  private track!: Track;
  /** The sector or ID that is moving, how far it has come, and at what pace. */
  private field: Uint8Array | undefined = undefined;
  private index: number = 0;
  private fieldByteNs: number = 0;
  /** In a format: how many IDs have come, and the sectors among them that belong on this track. */
  private idCount: number = 0;
  private readonly formatted: Set<number> = new Set();

  constructor(
    private readonly operation: FdcOperation,
    private readonly command: readonly number[],
    private readonly startNs: number,
    private readonly board: DisketteController,
    private readonly drives: readonly (DisketteDrive | undefined)[],
    private readonly data: Upd765,
  ) {
    const [, select, c = 0, h = 0, r = 0, n = 0] = command;
    this.head = select & HEAD ? 1 : 0;
    this.id = { c, h, r: operation === 'readTrack' ? 1 : r, n };
    // An image holds no deleted marks, so every sector is of the other kind.
    if (operation === 'readDeleted') this.st2 = ST2_CONTROL_MARK;
  }

  get result(): number[] {
    const st0 = (this.st1 ? ST0_ABNORMAL : 0) | (this.head ? HEAD : 0) | (this.command[1] & UNIT);
    const { c, h, r, n } = this.id;
    return [st0, this.st1, this.st2, c, h, r, n];
  }

  /** Does what is due. */
  step(): Wait {
    switch (this.stage) {
      case 'byte':
        return this.endByte();
      case 'start':
        return this.start();
      case 'index':
        return this.findTrack();
      case 'noMark':
        return this.fail(ST1_MISSING_ADDRESS_MARK);
      case 'noSector':
        if (this.id.c !== this.track.cylinder) this.st2 |= ST2_WRONG_CYLINDER;
        return this.fail(ST1_NO_DATA);
      case 'id':
        return this.takeId();
      case 'data':
        return this.operation === 'readDeleted' && this.command[0] & SKIP ? this.goOn() : this.startField();
      case 'fieldEnd':
        return this.endField();
      case 'gap':
        return this.formatNext();
    }
  }

  private wait(stage: Stage, ns: number): number {
    this.stage = stage;
    return ns;
  }

  private fail(st1: number): undefined {
    this.st1 |= st1;
    return undefined;
  }

  private get byteNs(): number {
    return 8e6 / this.board.rateKbps;
  }

  private get writes(): boolean {
    return this.operation === 'write' || this.operation === 'format';
  }

  /** The diskette on which the track was found, unless it has been taken out. */
  private get medium(): DisketteMedium | undefined {
    const drive = this.drives[this.track.unit];
    return drive?.ejections === this.track.ejections ? drive.medium : undefined;
  }

  private get trackDrive(): DisketteDrive {
    return this.drives[this.track.unit] as DisketteDrive;
  }

  private start(): Wait {
    return this.writes && this.board.drive?.writeProtected ? this.fail(ST1_NOT_WRITABLE) : this.findTrack();
  }

  private goOn(): Wait {
    return this.nextSector() ? this.start() : undefined;
  }

  /** With no diskette turning there is no index pulse, and the chip waits for ever. */
  private findTrack(): Wait {
    const { drive } = this.board;
    if (!drive?.medium) return this.wait('index', REVOLUTION_NS);
    const { ejections, mediumCylinder: cylinder, medium } = drive;
    this.track = { unit: this.drives.indexOf(drive), ejections, cylinder, geometry: medium.geometry };
    if (this.operation === 'format') return this.awaitIndex();
    if (!this.canDecode) return this.wait('noMark', 2 * drive.revolutionNs);
    if (this.operation !== 'readId') return this.findSector(medium);
    return this.wait('id', this.passingSector * this.sectorNs - this.startNs + ID_BYTES * this.byteNs);
  }

  private awaitIndex(): Wait {
    const ns = this.trackDrive.nsUntilAngle(this.board.nowNs, 0);
    return ns === undefined ? this.formatNext() : this.wait('gap', ns);
  }

  /** Unless the drive knows better, the wanted sector is the next to come. A search takes two revolutions to fail. */
  private findSector(medium: DisketteMedium): Wait {
    if (!this.isOnTrack) return this.wait('noSector', 2 * this.trackDrive.revolutionNs);
    const { c, h, r } = this.id;
    this.field = this.writes ? new Uint8Array(BYTES_PER_SECTOR) : Uint8Array.from(medium.readSector(c, h, r));
    const idNs = this.trackDrive.nsUntilAngle(this.board.nowNs, (r - 1) / this.track.geometry.sectorsPerTrack);
    return this.wait('data', idNs === undefined ? GAP_BYTES * this.byteNs : idNs + ID_TO_DATA_BYTES * this.byteNs);
  }

  private get sectorNs(): number {
    return this.trackDrive.revolutionNs / this.track.geometry.sectorsPerTrack;
  }

  /** The sector that the diskette's rotation brings next, counted from power-on. */
  private get passingSector(): number {
    return Math.floor(this.startNs / this.sectorNs) + 1;
  }

  private takeId(): undefined {
    const { cylinder, geometry } = this.track;
    this.id = { c: cylinder, h: this.head, r: (this.passingSector % geometry.sectorsPerTrack) + 1, n: SIZE_CODE_512 };
    return undefined;
  }

  private startField(): Wait {
    this.index = 0;
    this.fieldByteNs = this.byteNs;
    return this.startByte();
  }

  /** A field moves at the medium's pace. After terminal count the rest passes unseen. */
  private startByte(): Wait {
    const { data, index, fieldByteNs } = this;
    const field = this.field as Uint8Array;
    if (index === field.length || data.terminalCount)
      return this.wait('fieldEnd', (field.length - index) * fieldByteNs);
    const byteTicks = nsToTicks(fieldByteNs);
    const moved = data.offer(field, index, !this.writes, byteTicks);
    this.index += Math.max(moved - 1, 0);
    data.value = field[this.index];
    if (moved === 0) data.request(!this.writes);
    return this.wait('byte', ticksToNs(Math.max(moved, 1) * byteTicks));
  }

  private endByte(): Wait {
    if (this.data.waiting) return this.fail(ST1_OVERRUN);
    if (this.writes) (this.field as Uint8Array)[this.index] = this.data.value;
    this.index++;
    return this.startByte();
  }

  private endField(): Wait {
    const field = this.field as Uint8Array;
    if (this.operation === 'readDeleted') return undefined;
    if (this.operation === 'write') this.medium?.writeSector(this.id.c, this.id.h, this.id.r, field);
    if (!this.writes && this.trackDrive.isBadSector(this.id.c, this.id.h, this.id.r)) {
      this.st2 |= ST2_DATA_ERROR;
      return this.fail(ST1_DATA_ERROR);
    }
    if (this.operation !== 'format') return this.goOn();
    const [c, h, r, n] = field;
    this.id = { c, h, r, n };
    this.idCount++;
    if (this.isOnTrack) this.formatted.add(r);
    return this.wait('gap', (BYTES_PER_SECTOR + GAP_BYTES) * this.byteNs);
  }

  /** An image can hold only its own layout. Any other ends as "not writable", with the track unchanged. */
  private formatNext(): Wait {
    const [, , sizeCode, sectorCount, , filler] = this.command;
    if (this.idCount < sectorCount && !this.data.terminalCount) {
      this.field = new Uint8Array(ID_BYTES);
      return this.startField();
    }
    const { cylinder, geometry } = this.track;
    const isWhole = sectorCount === geometry.sectorsPerTrack && this.formatted.size === sectorCount;
    if (sizeCode !== SIZE_CODE_512 || !isWhole || !this.canDecode) return this.fail(ST1_NOT_WRITABLE);
    const blank = new Uint8Array(BYTES_PER_SECTOR).fill(filler);
    for (const sector of this.formatted) this.medium?.writeSector(cylinder, this.head, sector, blank);
    return undefined;
  }

  /** Moves the ID on as the data sheet's table does. False if the command ends here. */
  private nextSector(): boolean {
    const [opcode, , , , , , endOfTrack] = this.command;
    const { id, data } = this;
    if (id.r !== endOfTrack) {
      id.r++;
      return !data.terminalCount;
    }
    id.r = 1;
    if (opcode & MULTI_TRACK) id.h ^= 1;
    if (opcode & MULTI_TRACK && this.head === 0) {
      if (!data.terminalCount) this.head = 1;
    } else {
      id.c = (id.c + 1) & 0xff;
      if (!data.terminalCount) this.st1 |= ST1_END_OF_CYLINDER;
    }
    return !data.terminalCount && this.st1 === 0;
  }

  private get canDecode(): boolean {
    const { cylinder, geometry } = this.track;
    const hasTrack = cylinder < geometry.cylinders && this.head < geometry.heads;
    return (this.command[0] & MFM) !== 0 && this.board.rateKbps === this.trackDrive.rateKbpsOf(geometry) && hasTrack;
  }

  private get isOnTrack(): boolean {
    const { c, h, r, n } = this.id;
    const { cylinder, geometry } = this.track;
    return c === cylinder && h === this.head && n === SIZE_CODE_512 && r >= 1 && r <= geometry.sectorsPerTrack;
  }
}
