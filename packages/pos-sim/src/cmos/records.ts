// Where a configuration lies in CMOS. docs/configuration.md has the map.

import type { Configuration } from '../configuration.ts';
import { type MachineDescription, SLOT_COUNT } from '../machines.ts';
import { BOARD_SLOT, NO_CARD, type SlotRecord } from '../system.ts';
import { hasValidCrcs, updateCrcs } from './crc.ts';
import { type CmosImage, copyCmos } from './image.ts';

const CALENDAR: number = 0x06;
const MONTH: number = 0x08;
const STATUS_A: number = 0x0a;
const STATUS_D: number = 0x0d;
export const DIAGNOSTIC_STATUS: number = 0x0e;
const DISKETTE_TYPES: number = 0x10;
const EQUIPMENT: number = 0x14;
const BASE_KB: number = 0x15;
const EXTENDED_KB: number = 0x17;
const EQUIPMENT_END = 0x19;
const PLANAR_POS: number = 0x31;
const FOUND_EXTENDED_KB: number = 0x35;
const CENTURY: number = 0x37;

const STATUS_D_VALID_RAM: number = 0x80;
const DIAGNOSTIC_POWER_LOST: number = 0x80;
const EQUIPMENT_DISKETTE: number = 0x01;
const EQUIPMENT_COPROCESSOR: number = 0x02;
const EQUIPMENT_SECOND_DRIVE: number = 0x40;
const DRIVE_1440_KB: number = 4;

const RECORD_BYTES: number = 0x23;
const RECORD_COUNT: number = 2;
const RECORD_POS: number = 3;
const EMPTY_RECORD: readonly number[] = [0xff, 0xff, 0x00, 0x01];

/** The 32.768 kHz time base with a 1024 Hz tick; 24 hours, in BCD. */
const DEFAULT_STATUS_A_AND_B: readonly number[] = [0x26, 0x02];
/** Monday, 1 January 1990. */
const DEFAULT_CALENDAR: readonly number[] = [0x02, 0x01, 0x01, 0x90];
const DEFAULT_CENTURY: number = 0x19;

/** What POST compares with the hardware, apart from the cards. */
export interface Equipment {
  readonly disketteDrives: number;
  readonly coprocessor: boolean;
  readonly baseKb: number;
  readonly extendedKb: number;
}

function readWord(bytes: Uint8Array, offset: number): number {
  return bytes[offset] | (bytes[offset + 1] << 8);
}

function writeWord(bytes: Uint8Array, offset: number, value: number): void {
  bytes.set([value & 0xff, value >> 8], offset);
}

/** 161 if the battery failed or the CMOS was never written, 162 if a CRC is wrong. */
export function cmosDamage(cmos: CmosImage): 161 | 162 | undefined {
  const neverWritten = cmos.rtc.subarray(DISKETTE_TYPES, PLANAR_POS + 1).every((byte) => byte === 0);
  if (neverWritten || cmos.rtc[DIAGNOSTIC_STATUS] & DIAGNOSTIC_POWER_LOST) return 161;
  return hasValidCrcs(cmos) ? undefined : 162;
}

/** The board's record, then those of the occupied slots. */
export function readRecords({ rtc, extension }: CmosImage, machine: MachineDescription): SlotRecord[] {
  const records: SlotRecord[] = [{ slot: BOARD_SLOT, id: machine.planarId, pos: [rtc[PLANAR_POS]] }];
  for (let slot = 1; slot <= SLOT_COUNT; slot++) {
    const record = extension.subarray((slot - 1) * RECORD_BYTES, slot * RECORD_BYTES);
    const id = readWord(record, 0);
    const pos = [...record.subarray(RECORD_POS)];
    const count = Math.max(record[RECORD_COUNT], pos.findLastIndex((byte) => byte !== 0) + 1);
    if (id !== NO_CARD) records.push({ slot, id, pos: pos.slice(0, count) });
  }
  return records;
}

export function readEquipment({ rtc }: CmosImage): Equipment {
  return {
    disketteDrives: Number(rtc[DISKETTE_TYPES] >> 4 !== 0) + Number((rtc[DISKETTE_TYPES] & 0x0f) !== 0),
    coprocessor: (rtc[EQUIPMENT] & EQUIPMENT_COPROCESSOR) !== 0,
    baseKb: readWord(rtc, BASE_KB),
    extendedKb: readWord(rtc, EXTENDED_KB),
  };
}

/** The extended memory that the last POST counted, if one has run. */
export function readFoundExtendedKb({ rtc }: CmosImage): number | undefined {
  const found = readWord(rtc, FOUND_EXTENDED_KB);
  return found === 0 || found === 0xffff ? undefined : found;
}

function initialise({ rtc }: CmosImage): void {
  rtc.fill(0, DISKETTE_TYPES, EQUIPMENT_END);
  if (rtc[STATUS_A] === 0) rtc.set(DEFAULT_STATUS_A_AND_B, STATUS_A);
  if (rtc[MONTH] === 0) rtc.set(DEFAULT_CALENDAR, CALENDAR);
  if (rtc[CENTURY] === 0) rtc[CENTURY] = DEFAULT_CENTURY;
}

function writeEquipment(cmos: CmosImage, equipment: Equipment): void {
  const { rtc } = cmos;
  const { disketteDrives, coprocessor, baseKb, extendedKb } = equipment;
  // A CMOS from a real machine may name other drive types: they stay while the number of drives does.
  if (readEquipment(cmos).disketteDrives !== disketteDrives) {
    rtc[DISKETTE_TYPES] = (DRIVE_1440_KB << 4) | (disketteDrives > 1 ? DRIVE_1440_KB : 0);
  }
  rtc[EQUIPMENT] &= ~(EQUIPMENT_COPROCESSOR | EQUIPMENT_SECOND_DRIVE);
  rtc[EQUIPMENT] |= EQUIPMENT_DISKETTE;
  if (coprocessor) rtc[EQUIPMENT] |= EQUIPMENT_COPROCESSOR;
  if (disketteDrives > 1) rtc[EQUIPMENT] |= EQUIPMENT_SECOND_DRIVE;
  writeWord(rtc, BASE_KB, baseKb);
  writeWord(rtc, EXTENDED_KB, extendedKb);
  writeWord(rtc, FOUND_EXTENDED_KB, extendedKb);
}

function writeRecords({ rtc, extension }: CmosImage, { board, slots }: Configuration): void {
  rtc[PLANAR_POS] = board.pos[0];
  for (let slot = 1; slot <= SLOT_COUNT; slot++) {
    const record = extension.subarray((slot - 1) * RECORD_BYTES, slot * RECORD_BYTES);
    const card = slots.find((occupied) => occupied.slot === slot);
    if (card?.kept) {
      record.set(card.stored, RECORD_POS);
    } else if (card) {
      writeWord(record.fill(0), 0, card.id);
      if (card.adf) record.set([card.adf.numBytes, ...card.stored], RECORD_COUNT);
    } else {
      record.fill(0).set(EMPTY_RECORD);
    }
  }
}

/** A copy of `cmos` that holds the configuration, with both CRCs and no error flags. Other bytes stay. */
export function writeConfiguration(cmos: CmosImage, configuration: Configuration, equipment: Equipment): CmosImage {
  const written = copyCmos(cmos);
  if (cmosDamage(cmos)) initialise(written);
  writeEquipment(written, equipment);
  writeRecords(written, configuration);
  written.rtc[STATUS_D] = STATUS_D_VALID_RAM;
  written.rtc[DIAGNOSTIC_STATUS] = 0;
  updateCrcs(written);
  return written;
}
