import { byteMask } from '@mca-kit/sim';
import type { Cycle } from './cycle.ts';
import { commandEnd, commandStart, DELAY, EDGE, statusEnd } from './timing.ts';

/** What a master drives in a cycle, by the manual's names, with each signal's width in bits. */
export const MASTER_PINS = {
  A: 32,
  D: 32,
  'M/-IO': 1,
  MADE24: 1,
  TR32: 1,
  '-SBHE': 1,
  '-BE': 4,
  '-S0': 1,
  '-S1': 1,
  '-ADL': 1,
  '-CMD': 1,
  '-TC': 1,
  '-REFRESH': 1,
  '-MMC': 1,
  '-MMC_CMD': 1,
  '-CD_SETUP': 1,
} as const;

export type MasterPin = keyof typeof MASTER_PINS;

/** Takes one edge, timed from the start of the cycle. `floating` has a 1 for each bit that nothing drives. */
export type DrivePin = (atTicks: number, pin: MasterPin, value: number, floating?: number) => void;

export const ALL_FLOATING = -1;
const LOW = 0;
const HIGH = 1;
const FIRST_EXTENDED_ADDRESS = 0x1000000;

/** The master's edges that come before it knows whether the cycle is matched or extended. */
export function driveAddress(cycle: Cycle, drive: DrivePin): void {
  const { address, master } = cycle;
  drive(0, 'A', address);
  drive(0, 'M/-IO', cycle.space === 'memory' ? HIGH : LOW);
  drive(0, 'MADE24', isUnextended(address) ? HIGH : LOW);
  drive(0, '-SBHE', highByteEnable(cycle));
  if (cycle.channelWidth === 32) {
    drive(0, 'TR32', master.width === 32 ? LOW : HIGH);
    drive(0, '-BE', byteEnables(cycle));
  }
  drive(0, '-MMC', master.kind === 'processor' && master.width === 32 ? LOW : HIGH);
  if (cycle.kind === 'refresh') drive(0, '-REFRESH', LOW);
  drive(EDGE.status, statusPin(cycle), LOW);
  if (cycle.setupSlot > 0) drive(EDGE.status, '-CD_SETUP', LOW);
}

/** The master's edges up to the fall of the command. */
export function driveCommand(cycle: Cycle, drive: DrivePin): void {
  const start = commandStart(cycle);
  if (cycle.write) drive(EDGE.writeData, 'D', writeLevels(cycle), ~writeLanes(cycle));
  if (cycle.kind !== 'matched') {
    drive(EDGE.latch, '-ADL', LOW);
    drive(start, '-ADL', HIGH);
  }
  drive(start, commandPin(cycle), LOW);
  if (cycle.terminalCount) drive(start, '-TC', LOW);
}

export function releaseStatus(cycle: Cycle, drive: DrivePin): void {
  drive(statusEnd(cycle), statusPin(cycle), HIGH);
  if (cycle.setupSlot > 0) drive(statusEnd(cycle), '-CD_SETUP', HIGH);
}

/** The master's edges from the rise of the command. The address stays until the next cycle. */
export function releaseCommand(cycle: Cycle, drive: DrivePin): void {
  const end = commandEnd(cycle);
  drive(end, commandPin(cycle), HIGH);
  if (cycle.terminalCount) drive(end + DELAY.terminalCountHold, '-TC', HIGH);
  if (cycle.kind === 'refresh') drive(cycle.durationTicks, '-REFRESH', HIGH);
  else drive(end + DELAY.dataHold, 'D', 0, ALL_FLOATING);
}

/** The bit at which a slave of this width has the byte at `address`. */
export function laneShift(width: number, address: number): number {
  return 8 * (address & ((width >> 3) - 1));
}

/** Whether MADE 24 is active. */
export function isUnextended(address: number): boolean {
  return address < FIRST_EXTENDED_ADDRESS;
}

/** The level of -SBHE. */
export function highByteEnable({ address, offeredBytes }: Cycle): number {
  return address & 1 || offeredBytes > 1 ? LOW : HIGH;
}

/** The levels of -BE3 to -BE0. */
export function byteEnables({ address, offeredBytes }: Cycle): number {
  return ~(((1 << offeredBytes) - 1) << (address & 3)) & 0xf;
}

/** The data lines that a write drives. */
export function writeLanes(cycle: Cycle): number {
  return steered(cycle, -1);
}

export function writeLevels(cycle: Cycle): number {
  return steered(cycle, cycle.offeredData);
}

/** Data steering: the master does not yet know the slave's width, so it drives the lanes of each. */
function steered({ channelWidth, address, offeredBytes }: Cycle, data: number): number {
  let levels = 0;
  for (let width = 8; width <= channelWidth; width *= 2) {
    levels |= ((data & byteMask(offeredBytes)) << laneShift(width, address)) & byteMask(width >> 3);
  }
  return levels;
}

function statusPin(cycle: Cycle): MasterPin {
  return cycle.write ? '-S0' : '-S1';
}

function commandPin(cycle: Cycle): MasterPin {
  return cycle.kind === 'matched' ? '-MMC_CMD' : '-CMD';
}
