import { byteMask, type Cycle } from './cycle.ts';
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
  const { address, offeredBytes, master } = cycle;
  drive(0, 'A', address);
  drive(0, 'M/-IO', cycle.space === 'memory' ? HIGH : LOW);
  drive(0, 'MADE24', address < FIRST_EXTENDED_ADDRESS ? HIGH : LOW);
  drive(0, '-SBHE', address & 1 || offeredBytes > 1 ? LOW : HIGH);
  if (cycle.channelWidth === 32) {
    drive(0, 'TR32', master.width === 32 ? LOW : HIGH);
    drive(0, '-BE', ~(((1 << offeredBytes) - 1) << (address & 3)) & 0xf);
  }
  drive(0, '-MMC', master.kind === 'processor' && master.width === 32 ? LOW : HIGH);
  if (cycle.kind === 'refresh') drive(0, '-REFRESH', LOW);
  drive(EDGE.status, statusPin(cycle), LOW);
  if (cycle.setupSlot > 0) drive(EDGE.status, '-CD_SETUP', LOW);
}

/** The master's edges up to the fall of the command. */
export function driveCommand(cycle: Cycle, drive: DrivePin): void {
  const start = commandStart(cycle);
  if (cycle.write) driveWriteData(cycle, drive);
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

/** Data steering: the master does not yet know the slave's width, so it drives the lanes of each. */
function driveWriteData(cycle: Cycle, drive: DrivePin): void {
  let value = 0;
  let driven = 0;
  for (let width = 8; width <= cycle.channelWidth; width *= 2) {
    const shift = laneShift(width, cycle.address);
    const lanes = (byteMask(cycle.offeredBytes) << shift) & byteMask(width >> 3);
    value |= (cycle.offeredData << shift) & lanes;
    driven |= lanes;
  }
  drive(EDGE.writeData, 'D', value, ~driven);
}

function statusPin(cycle: Cycle): MasterPin {
  return cycle.write ? '-S0' : '-S1';
}

function commandPin(cycle: Cycle): MasterPin {
  return cycle.kind === 'matched' ? '-MMC_CMD' : '-CMD';
}
