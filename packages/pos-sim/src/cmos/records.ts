// Where a configuration lies in CMOS. docs/configuration.md has the map.

import { CMOS, EXTENSION } from '@mca-kit/machines';
import type { Configuration } from '../configuration.ts';
import { MACHINES, type MachineDescription, SLOT_COUNT } from '../machines.ts';
import { BOARD_SLOT, NO_CARD, type SlotRecord } from '../system.ts';
import { hasValidCrcs, updateCrcs } from './crc.ts';
import { type CmosImage, copyCmos } from './image.ts';
import { writeType2Memory } from './type2-memory.ts';

const CALENDAR = 0x06;
const MONTH = 0x08;
const STATUS_A = 0x0a;
const STATUS_D = 0x0d;
export const DIAGNOSTIC_STATUS: number = CMOS.diagnostic;

const STATUS_D_VALID_RAM = 0x80;
const DIAGNOSTIC_POWER_LOST = 0x80;
const EQUIPMENT_DISKETTE = 0x01;
const EQUIPMENT_COPROCESSOR = 0x02;
const EQUIPMENT_SECOND_DRIVE = 0x40;
const DRIVE_1440_KB = 4;

const EMPTY_RECORD: readonly number[] = [0xff, 0xff, 0x00, 0x01];

/** The 32.768 kHz time base with a 1024 Hz tick; 24 hours, in BCD. */
const DEFAULT_STATUS_A_AND_B: readonly number[] = [0x26, 0x02];
/** Monday, 1 January 1990. */
const DEFAULT_CALENDAR: readonly number[] = [0x02, 0x01, 0x01, 0x90];
const DEFAULT_CENTURY = 0x19;

/** What POST compares with the hardware, apart from the cards. */
export interface Equipment {
  readonly disketteDrives: number;
  readonly coprocessor: boolean;
  readonly baseKb: number;
  readonly extendedKb: number;
  /** @internal The memory on the system board. */
  readonly boardMb?: number;
}

function readWord(bytes: Uint8Array, offset: number): number {
  return bytes[offset] | (bytes[offset + 1] << 8);
}

function writeWord(bytes: Uint8Array, offset: number, value: number): void {
  bytes.set([value & 0xff, value >> 8], offset);
}

/** 161 if the battery failed or the CMOS was never written, 162 if a CRC is wrong. */
export function cmosDamage(cmos: CmosImage): 161 | 162 | undefined {
  const neverWritten = cmos.rtc.subarray(CMOS.disketteTypes, CMOS.boardPos2 + 1).every((byte) => byte === 0);
  if (neverWritten || cmos.rtc[DIAGNOSTIC_STATUS] & DIAGNOSTIC_POWER_LOST) return 161;
  return hasValidCrcs(cmos) ? undefined : 162;
}

/** The board's record, then those of the occupied slots. */
export function readRecords({ rtc, extension }: CmosImage, machine: MachineDescription): SlotRecord[] {
  const records: SlotRecord[] = [{ slot: BOARD_SLOT, id: machine.planarId, pos: [rtc[CMOS.boardPos2]] }];
  for (let slot = 1; slot <= SLOT_COUNT; slot++) {
    const record = extension.subarray((slot - 1) * EXTENSION.recordBytes, slot * EXTENSION.recordBytes);
    const id = readWord(record, 0);
    const pos = [...record.subarray(EXTENSION.recordPos)];
    const count = Math.max(record[EXTENSION.recordPosCount], pos.findLastIndex((byte) => byte !== 0) + 1);
    if (id !== NO_CARD) records.push({ slot, id, pos: pos.slice(0, count) });
  }
  return records;
}

export function readEquipment({ rtc }: CmosImage): Equipment {
  return {
    disketteDrives: Number(rtc[CMOS.disketteTypes] >> 4 !== 0) + Number((rtc[CMOS.disketteTypes] & 0x0f) !== 0),
    coprocessor: (rtc[CMOS.equipment] & EQUIPMENT_COPROCESSOR) !== 0,
    baseKb: readWord(rtc, CMOS.baseKb),
    extendedKb: readWord(rtc, CMOS.extendedKb),
  };
}

/** The extended memory that the last POST counted, if one has run. */
export function readFoundExtendedKb({ rtc }: CmosImage): number | undefined {
  const found = readWord(rtc, CMOS.foundExtendedKb);
  return found === 0 || found === 0xffff ? undefined : found;
}

function initialise({ rtc }: CmosImage): void {
  rtc.fill(0, CMOS.disketteTypes, CMOS.equipmentEnd);
  if (rtc[STATUS_A] === 0) rtc.set(DEFAULT_STATUS_A_AND_B, STATUS_A);
  if (rtc[MONTH] === 0) rtc.set(DEFAULT_CALENDAR, CALENDAR);
  if (rtc[CMOS.century] === 0) rtc[CMOS.century] = DEFAULT_CENTURY;
}

function writeEquipment(cmos: CmosImage, equipment: Equipment): void {
  const { rtc } = cmos;
  const { disketteDrives, coprocessor, baseKb, extendedKb } = equipment;
  // A CMOS from a real machine may name other drive types: they stay while the number of drives does.
  if (readEquipment(cmos).disketteDrives !== disketteDrives) {
    rtc[CMOS.disketteTypes] = (DRIVE_1440_KB << 4) | (disketteDrives > 1 ? DRIVE_1440_KB : 0);
  }
  rtc[CMOS.equipment] &= ~(EQUIPMENT_COPROCESSOR | EQUIPMENT_SECOND_DRIVE);
  rtc[CMOS.equipment] |= EQUIPMENT_DISKETTE;
  if (coprocessor) rtc[CMOS.equipment] |= EQUIPMENT_COPROCESSOR;
  if (disketteDrives > 1) rtc[CMOS.equipment] |= EQUIPMENT_SECOND_DRIVE;
  writeWord(rtc, CMOS.baseKb, baseKb);
  writeWord(rtc, CMOS.extendedKb, extendedKb);
  writeWord(rtc, CMOS.foundExtendedKb, extendedKb);
}

function writeRecords({ rtc, extension }: CmosImage, { board, slots }: Configuration): void {
  rtc[CMOS.boardPos2] = board.pos[0];
  for (let slot = 1; slot <= SLOT_COUNT; slot++) {
    const record = extension.subarray((slot - 1) * EXTENSION.recordBytes, slot * EXTENSION.recordBytes);
    const card = slots.find((occupied) => occupied.slot === slot);
    if (card?.kept) {
      record.set(card.stored, EXTENSION.recordPos);
    } else if (card) {
      writeWord(record.fill(0), 0, card.id);
      if (card.adf) record.set([card.adf.numBytes, ...card.stored], EXTENSION.recordPosCount);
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
  const { planarId, defaultMemoryMb } = configuration.machine;
  if (planarId === MACHINES['8580-111'].planarId) {
    writeType2Memory(written, equipment.boardMb ?? defaultMemoryMb, equipment.extendedKb);
  }
  written.rtc[STATUS_D] = STATUS_D_VALID_RAM;
  written.rtc[DIAGNOSTIC_STATUS] = 0;
  updateCrcs(written);
  return written;
}
