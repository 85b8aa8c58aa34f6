/** The execution phase of the 765's commands that touch the medium. Each yields the nanoseconds that it waits. */

import type { DisketteController } from './controller.ts';
import { REVOLUTION_NS } from './drive.ts';
import { BYTES_PER_SECTOR, type DisketteMedium } from './medium.ts';
import type { Upd765 } from './upd765.ts';

export const ST0_ABNORMAL = 0x40;
const ST1_MISSING_ADDRESS_MARK = 0x01;
const ST1_NOT_WRITABLE = 0x02;
const ST1_NO_DATA = 0x04;
const ST1_OVERRUN = 0x10;
const ST1_END_OF_CYLINDER = 0x80;
const ST2_WRONG_CYLINDER = 0x10;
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

export type Steps<Result = void> = Generator<number, Result, void>;

export class Execution {
  private head: number;
  private st1: number = 0;
  private st2: number = 0;
  /** C, H, R and N: the ID of the sector that is wanted, and in the result. */
  private id: { c: number; h: number; r: number; n: number };

  constructor(
    private readonly command: readonly number[],
    private readonly board: DisketteController,
    private readonly data: Upd765,
  ) {
    const [, select, c = 0, h = 0, r = 0, n = 0] = command;
    this.head = select & HEAD ? 1 : 0;
    this.id = { c, h, r, n };
  }

  get result(): number[] {
    const st0 = (this.st1 ? ST0_ABNORMAL : 0) | (this.head ? HEAD : 0) | (this.command[1] & UNIT);
    const { c, h, r, n } = this.id;
    return [st0, this.st1, this.st2, c, h, r, n];
  }

  *readData(): Steps {
    do {
      if (!(yield* this.readSector())) return;
    } while (this.nextSector());
  }

  /** An image holds no deleted marks, so every sector is of the other kind. */
  *readDeletedData(): Steps {
    this.st2 |= ST2_CONTROL_MARK;
    if (!(this.command[0] & SKIP)) yield* this.readSector();
    else while ((yield* this.findSector()) && this.nextSector());
  }

  *readTrack(): Steps {
    this.id.r = 1;
    yield* this.readData();
  }

  *writeData(): Steps {
    do {
      if (this.isProtected()) return;
      const medium = yield* this.findSector();
      const sector = new Uint8Array(BYTES_PER_SECTOR);
      if (!medium || !(yield* this.move(sector, false))) return;
      medium.writeSector(this.id.c, this.id.h, this.id.r, sector);
    } while (this.nextSector());
  }

  /** Reports the sector that the diskette's rotation brings next. */
  *readId(nowNs: number): Steps {
    const track = yield* this.findTrack();
    if (!track) return;
    const { sectorsPerTrack } = track.medium.geometry;
    const sectorNs = REVOLUTION_NS / sectorsPerTrack;
    const index = Math.floor(nowNs / sectorNs) + 1;
    yield index * sectorNs - nowNs + ID_BYTES * this.byteNs;
    this.id = { c: track.cylinder, h: this.head, r: (index % sectorsPerTrack) + 1, n: SIZE_CODE_512 };
  }

  /** An image can hold only its own layout. Any other ends as "not writable", with the track unchanged. */
  *formatTrack(): Steps {
    if (this.isProtected()) return;
    const [, , sizeCode, sectorCount, , filler] = this.command;
    const { medium, cylinder } = yield* this.waitForIndex();
    const sectors = new Set<number>();
    for (let count = 0; count < sectorCount && !this.data.terminalCount; count++) {
      const id = new Uint8Array(ID_BYTES);
      if (!(yield* this.move(id, false))) return;
      const [c, h, r, n] = id;
      this.id = { c, h, r, n };
      if (c === cylinder && h === this.head && this.isOnTrack(medium)) sectors.add(r);
      yield (BYTES_PER_SECTOR + GAP_BYTES) * this.byteNs;
    }
    const { sectorsPerTrack } = medium.geometry;
    const sameLayout = sizeCode === SIZE_CODE_512 && sectorCount === sectorsPerTrack && sectors.size === sectorCount;
    if (!sameLayout || !this.canDecode(medium, cylinder)) {
      this.st1 |= ST1_NOT_WRITABLE;
      return;
    }
    const blank = new Uint8Array(BYTES_PER_SECTOR).fill(filler);
    for (const sector of sectors) medium.writeSector(cylinder, this.head, sector, blank);
  }

  private get byteNs(): number {
    return 8e6 / this.board.rateKbps;
  }

  private isProtected(): boolean {
    if (this.board.drive?.writeProtected) this.st1 |= ST1_NOT_WRITABLE;
    return this.st1 !== 0;
  }

  private *readSector(): Steps<boolean> {
    const medium = yield* this.findSector();
    return medium !== undefined && (yield* this.move(medium.readSector(this.id.c, this.id.h, this.id.r), true));
  }

  /** Moves a field at the medium's pace. After terminal count the rest passes unseen. False on an overrun. */
  private *move(field: Uint8Array, toHost: boolean): Steps<boolean> {
    const { data, byteNs } = this;
    let index = 0;
    for (; index < field.length && !data.terminalCount; index++) {
      data.value = field[index];
      data.request(toHost);
      yield byteNs;
      if (data.waiting) {
        this.st1 |= ST1_OVERRUN;
        return false;
      }
      if (!toHost) field[index] = data.value;
    }
    yield (field.length - index) * byteNs;
    return true;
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

  /** With no diskette turning there is no index pulse, and the chip waits for ever. */
  private *waitForIndex(): Steps<{ medium: DisketteMedium; cylinder: number }> {
    for (;;) {
      const { drive } = this.board;
      if (drive?.medium) return { medium: drive.medium, cylinder: drive.cylinder };
      yield REVOLUTION_NS;
    }
  }

  private canDecode(medium: DisketteMedium, cylinder: number): boolean {
    const isMfm = (this.command[0] & MFM) !== 0;
    return isMfm && this.board.rateKbps === medium.geometry.rateKbps && medium.hasTrack(cylinder, this.head);
  }

  private isOnTrack(medium: DisketteMedium): boolean {
    const { r, n } = this.id;
    return n === SIZE_CODE_512 && r >= 1 && r <= medium.geometry.sectorsPerTrack;
  }

  private *findTrack(): Steps<{ medium: DisketteMedium; cylinder: number } | undefined> {
    const track = yield* this.waitForIndex();
    if (this.canDecode(track.medium, track.cylinder)) return track;
    yield 2 * REVOLUTION_NS;
    this.st1 |= ST1_MISSING_ADDRESS_MARK;
    return undefined;
  }

  /** The wanted sector is always the next to come round. The search for a missing one takes two revolutions. */
  private *findSector(): Steps<DisketteMedium | undefined> {
    const track = yield* this.findTrack();
    if (!track) return undefined;
    if (this.id.c === track.cylinder && this.id.h === this.head && this.isOnTrack(track.medium)) {
      yield GAP_BYTES * this.byteNs;
      return track.medium;
    }
    yield 2 * REVOLUTION_NS;
    this.st1 |= ST1_NO_DATA;
    if (this.id.c !== track.cylinder) this.st2 |= ST2_WRONG_CYLINDER;
    return undefined;
  }
}
