// Works out a corner's edges once, so that a cycle needs only additions.
import { nsToTicks } from '@mca-kit/sim';
import { PARAMETERS, type ParameterId } from '../cycles/parameters.ts';
import type { Corner } from './corners.ts';

/**
 * A line that is promised from an edge, or until one, is given this much more. Logic with no delays would otherwise
 * see the two in either order.
 */
export const TIE_TICKS = 1;

export const LIMIT_TICKS = inTicks((id) => PARAMETERS[id].ns);

/** One kind of cycle. Edges are ticks from the valid address, and the rest are lengths. */
export interface CycleEdges {
  readonly matched: boolean;
  readonly status: number;
  readonly latch: number;
  readonly latchEnd: number;
  readonly command: number;
  readonly highByte: number;
  readonly byteEnables: number;
  readonly setup: number;
  readonly setupEnd: number;
  readonly statusEnd: number;
  readonly addressEnd: number;
  readonly width: number;
  readonly extendedWidth: number;
  /** The least from the release of CD CHRDY to the end of the command. */
  readonly afterReady: number;
  /** How long before the end of the command the next address may come. */
  readonly overlap: number;
  readonly dataSetup: number;
  readonly dataHold: number;
}

export interface CyclePlan {
  readonly corner: Corner;
  readonly ticks: Readonly<Record<ParameterId, number>>;
  readonly basic: CycleEdges;
  readonly matched: CycleEdges;
  /** A basic cycle that began as a matched one would, and waited for -MMCR in vain. */
  readonly declined: CycleEdges;
}

type Ticks = CyclePlan['ticks'];

/** A trial may go back and forth between two corners at every port. */
const PLANS: WeakMap<Corner, CyclePlan> = new WeakMap();

export function planCycles(corner: Corner): CyclePlan {
  const plan = PLANS.get(corner) ?? workOut(corner);
  PLANS.set(corner, plan);
  return plan;
}

function workOut(corner: Corner): CyclePlan {
  const ticks = inTicks((id) => corner.ns[id]);
  const matched = matchedEdges(ticks, corner);
  const waiting: Ticks = {
    ...ticks,
    T1: matched.status,
    T3: Math.max(ticks.T3, LIMIT_TICKS.t6FC + TIE_TICKS),
    T11: Number.POSITIVE_INFINITY,
    T33: Number.POSITIVE_INFINITY,
    T4: corner.family === '250ns' ? LIMIT_TICKS.T4 : ticks.T4,
  };
  const declined = basicEdges(waiting, { ...corner, earlyStatus: true });
  return { corner, ticks, basic: basicEdges(ticks, corner), matched, declined };
}

function inTicks(nsOf: (id: ParameterId) => number): Record<ParameterId, number> {
  const ids = Object.keys(PARAMETERS) as ParameterId[];
  return Object.fromEntries(ids.map((id) => [id, nsToTicks(nsOf(id))])) as Record<ParameterId, number>;
}

function basicEdges(t: Ticks, { earlyStatus, earlyLatch }: Corner): CycleEdges {
  const command = Math.max(t.T15, t.T1 + t.T2, t.T3 + t.T4, t.T1 + t.T5 + t.T4);
  const latch = earlyLatch ? Math.max(t.T3, t.T1 + t.T5) : command - t.T4;
  const status = earlyStatus ? t.T1 : Math.min(command - t.T2, latch - t.T5);
  const latchEnd = latch + t.T6;
  const statusEnd = Math.max(command + t.T10, latchEnd + t.T7);
  // The read data is due, and must be taken, before the next address goes out.
  const overlap = clamp(Math.min(command - t.T23A, status + t.T25), t.T16 - LIMIT_TICKS.T20);
  return {
    matched: false,
    status,
    latch,
    latchEnd,
    command,
    highByte: Math.max(0, Math.min(command - t.T12, latchEnd - t.T11) - TIE_TICKS),
    byteEnables: Math.max(0, command - t.T33),
    setup: Math.max(0, latch - t.T61),
    setupEnd: Math.max(command + t.T63, latchEnd + t.T62),
    statusEnd,
    addressEnd: Math.max(command + t.T9, latchEnd + t.T8, statusEnd) + TIE_TICKS,
    width: t.T16,
    extendedWidth: Math.max(t.T16, t.T16A),
    afterReady: LIMIT_TICKS.T29S + Math.max(overlap, t.T16A - LIMIT_TICKS.T16A),
    overlap,
    dataSetup: t.T17 + TIE_TICKS,
    dataHold: t.T18 + TIE_TICKS,
  };
}

function matchedEdges(t: Ticks, { earlyStatus }: Corner): CycleEdges {
  const command = Math.max(t.t8FC, t.t1FC + t.t2FC);
  const status = earlyStatus ? t.t1FC : command - t.t2FC;
  const statusEnd = command + t.t4FC;
  return {
    matched: true,
    status,
    latch: command,
    latchEnd: command,
    command,
    highByte: 0,
    byteEnables: 0,
    setup: 0,
    setupEnd: 0,
    statusEnd,
    addressEnd: command + t.t3FC + TIE_TICKS,
    width: t.t9FC,
    extendedWidth: Math.max(t.t9FC, t.t9FCE),
    afterReady: t.t22FC,
    overlap: clamp(Math.min(command - t.t25FC, status), t.t9FC - LIMIT_TICKS.t13FC),
    dataSetup: t.t10FC + TIE_TICKS,
    dataHold: t.t11FC + TIE_TICKS,
  };
}

function clamp(overlap: number, most: number): number {
  return Math.max(TIE_TICKS, Math.min(overlap, most));
}
