import { nsToTicks } from '@mca-kit/sim';
import type { ChannelSpec } from '../board.ts';

/**
 * The one timing table. It gives each cycle its duration, and places the edges that traces and pin-level cards see.
 * Times are ticks from the moment the address is valid. Each lies inside the manual's limit, named beside it.
 */

export type CycleKind = 'default' | 'synchronous' | 'asynchronous' | 'matched' | 'setup' | 'refresh';

export const EDGE = {
  status: nsToTicks(15), // T1, t1FC: 10 or more
  matchedRequest: nsToTicks(40), // t6FC: 55 or less
  notReady: nsToTicks(40), // T26: 60 or less; T27: within 30 of status
  selected: nsToTicks(45), // T13, t5FC: 55 or less; T14, t7FC: 60 or less
  latch: nsToTicks(45), // T3: 45 or more
  writeData: nsToTicks(45), // T17, t10FC: before the command
  matchedCommand: nsToTicks(100), // t8FC: 100 or more
} as const;

export const DELAY = {
  statusHold: nsToTicks(35), // T10: 30 or more; t4FC: 25 or more
  synchronousRelease: nsToTicks(30), // T28: 30 or less
  readData: nsToTicks(35), // T20, t13FC: 60 or less
  synchronousReadData: nsToTicks(150), // T28D: 160 or less
  readDataAfterReady: nsToTicks(40), // T29S: 60 or less; t21FC: 45 or less
  commandAfterReady: nsToTicks(60), // T29S gives the slave this long
  matchedCommandAfterReady: nsToTicks(65), // t22FC: 65 or more
  dataHold: nsToTicks(30), // T18, t11FC: 30 or more; T22, t15FC: 40 or less
  terminalCountHold: nsToTicks(15), // T53: 10 or more
  burstRelease: nsToTicks(20), // T54: 30 or less; T55: 40 or less
  burstSetup: nsToTicks(35), // T56: 35 or more
  recovery: nsToTicks(30), // T41: 30 or more from the end of a transfer to arbitration
  settling: nsToTicks(45), // T45 to T47: 50 or less
  afterGrant: nsToTicks(30), // T42, T43: 50 or less; T43B for a bus master
  leaveInactive: nsToTicks(50), // T42A: 20 or more
} as const;

const MIN_COMMAND_TICKS: number = nsToTicks(90); // T16
const MIN_EXTENDED_COMMAND_TICKS: number = nsToTicks(190); // T16A
const MATCHED_CLOCKS = 3;

/** How one kind of master paces its cycles, in ticks. */
export interface Pace {
  readonly clock: number;
  readonly defaultCycle: number;
  /** The shortest extended cycle, and a setup cycle: 300 ns or more. */
  readonly extendedCycle: number;
  readonly boardIoCycle: number;
  readonly boardMemoryCycle: number;
  /** When -CMD falls. T15: 85 or more. */
  readonly command: number;
}

const COMMAND_TICKS: number = nsToTicks(90);

export function processorPace(spec: ChannelSpec): Pace {
  return {
    clock: nsToTicks(spec.clockNs),
    defaultCycle: nsToTicks(spec.defaultCycleNs),
    extendedCycle: nsToTicks(spec.extendedCycleNs),
    boardIoCycle: nsToTicks(spec.boardIoCycleNs),
    boardMemoryCycle: nsToTicks(spec.boardMemoryCycleNs),
    command: COMMAND_TICKS,
  };
}

/** The DMA controller's first cycle starts at the grant, so -CMD waits for T43B. */
export const DMA_PACE: Pace = {
  clock: nsToTicks(125),
  defaultCycle: nsToTicks(250),
  extendedCycle: nsToTicks(375),
  boardIoCycle: nsToTicks(500),
  boardMemoryCycle: nsToTicks(375),
  command: nsToTicks(115),
};

/** A bus master runs the fastest cycles that the channel allows. */
export const BUS_MASTER_PACE: Pace = {
  ...DMA_PACE,
  clock: nsToTicks(25),
  defaultCycle: nsToTicks(200),
  extendedCycle: nsToTicks(300),
  command: COMMAND_TICKS,
};

/** A refresh holds ARB/-GNT high, and ends with one memory read. */
export const REFRESH = { duration: nsToTicks(625), cycleStart: nsToTicks(250), cycle: nsToTicks(375) } as const;

/** What decides the edges of a cycle. */
export interface CycleShape {
  kind: CycleKind;
  pace: Pace;
  /** How long CD CHRDY is inactive. */
  waitTicks: number;
  durationTicks: number;
  /** A time-out ended it before its command was over. */
  cutOff: boolean;
}

export function commandStart(shape: CycleShape): number {
  return shape.kind === 'matched' ? EDGE.matchedCommand : shape.pace.command;
}

/** When CD CHRDY returns. A slave may not release it before the command (T28). */
export function readyAt(shape: CycleShape): number {
  return Math.max(EDGE.notReady + shape.waitTicks, commandStart(shape));
}

export function statusEnd(shape: CycleShape): number {
  const earliest = commandStart(shape) + DELAY.statusHold;
  if (shape.cutOff) return Math.min(earliest, shape.durationTicks);
  // t19FC: the wait states of a matched memory cycle stretch the status too.
  return shape.kind === 'matched' ? Math.max(earliest, readyAt(shape)) : earliest;
}

export function commandEnd(shape: CycleShape): number {
  if (shape.kind === 'matched' || shape.cutOff) return shape.durationTicks;
  const extended = shape.waitTicks > 0 || shape.kind === 'setup';
  const earliest = commandStart(shape) + (extended ? MIN_EXTENDED_COMMAND_TICKS : MIN_COMMAND_TICKS);
  return Math.max(earliest, shape.durationTicks - DELAY.recovery);
}

export function readDataAt(shape: CycleShape): number {
  const earliest = commandStart(shape) + DELAY.readData;
  if (shape.waitTicks === 0) return earliest;
  if (shape.kind === 'synchronous') return commandStart(shape) + DELAY.synchronousReadData;
  return Math.max(earliest, readyAt(shape) + DELAY.readDataAfterReady);
}

/** The duration of a cycle that no slave extends. */
export function shortestCycle(kind: CycleKind, pace: Pace): number {
  if (kind === 'matched') return MATCHED_CLOCKS * pace.clock;
  return kind === 'setup' ? pace.extendedCycle : pace.defaultCycle;
}

/** Stretches a cycle for a slave that holds CD CHRDY inactive. */
export function extendCycle(shape: CycleShape, waitTicks: number): void {
  shape.waitTicks = waitTicks;
  const { pace } = shape;
  const ready = readyAt(shape);
  if (shape.kind === 'matched') {
    const oneWait = (MATCHED_CLOCKS + 1) * pace.clock;
    shape.durationTicks = Math.max(oneWait, wholeClocks(ready + DELAY.matchedCommandAfterReady, pace));
    return;
  }
  if (shape.kind !== 'setup') {
    shape.kind = ready <= pace.command + DELAY.synchronousRelease ? 'synchronous' : 'asynchronous';
  }
  const needed = Math.max(pace.extendedCycle, ready + DELAY.commandAfterReady + DELAY.recovery);
  shape.durationTicks = Math.max(shape.durationTicks, wholeClocks(needed, pace));
}

function wholeClocks(ticks: number, pace: Pace): number {
  return Math.ceil(ticks / pace.clock) * pace.clock;
}
