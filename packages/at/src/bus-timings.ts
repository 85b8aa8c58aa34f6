// How long each board's slot cycles last. It is an entry point of its own, so that a test bench need not load the boards.
import { AT_TIMINGS, type IsaTimings } from '@mca-kit/isa-bus';
import type { IsaMachineName } from '@mca-kit/machines';

export const BCLK_NS = 125;

export const ENTERPRISE_TIMINGS: IsaTimings = {
  sysclkNs: BCLK_NS,
  io8Ns: 6 * BCLK_NS,
  io16Ns: 3 * BCLK_NS,
  memory8Ns: 6 * BCLK_NS,
  memory16Ns: 3 * BCLK_NS,
  zeroWait8Ns: 4 * BCLK_NS,
  zeroWait16Ns: 2 * BCLK_NS,
  eisaNs: 2 * BCLK_NS,
  refreshNs: 5 * BCLK_NS,
  dmaNs: { compatible: 8 * BCLK_NS, A: 6 * BCLK_NS, B: 4 * BCLK_NS, burst: BCLK_NS },
  dmaStartNs: BCLK_NS,
  dmaClockNs: BCLK_NS,
};

/** The 82378's, for a period of SYSCLK, before its registers add recovery times and posting. */
export function sioTimings(clock: number): IsaTimings {
  return {
    sysclkNs: clock,
    io8Ns: 6 * clock,
    io16Ns: 3 * clock,
    memory8Ns: 6 * clock,
    memory16Ns: 3 * clock,
    zeroWait8Ns: 3 * clock,
    zeroWait16Ns: 2 * clock,
    refreshNs: 5 * clock,
    dmaNs: { compatible: 8 * clock, A: 6 * clock, B: 5 * clock, burst: 3 * clock },
    dmaStartNs: clock,
    dmaClockNs: 2 * clock,
    dmaRequestDelayNs: 8 * clock,
  };
}

/** A low speed of the AMI-386XT. */
export interface LowSpeed {
  /** Three clocks, which is a cycle with one wait state. */
  readonly cycleNs: number;
  readonly refreshNs: number;
  readonly dmaNs: number;
}

export const CLOCKS_IN_SLOW_CYCLE = 3;
export const AT_6_MHZ: LowSpeed = { cycleNs: 500, refreshNs: 833, dmaNs: 1660 };
export const AT_8_MHZ: LowSpeed = { cycleNs: 375, refreshNs: 625, dmaNs: 1250 };

export function slowTimings({ cycleNs, refreshNs, dmaNs }: LowSpeed): IsaTimings {
  const clockNs = cycleNs / CLOCKS_IN_SLOW_CYCLE;
  return {
    sysclkNs: clockNs,
    io8Ns: 2 * cycleNs,
    io16Ns: cycleNs,
    memory8Ns: 2 * cycleNs,
    memory16Ns: cycleNs,
    zeroWait8Ns: 4 * clockNs,
    zeroWait16Ns: 2 * clockNs,
    refreshNs,
    dmaNs: { compatible: dmaNs },
    dmaStartNs: 0,
    dmaClockNs: 2 * clockNs,
  };
}

/** At full speed. */
export const BUS_TIMINGS: Readonly<Record<IsaMachineName, IsaTimings>> = {
  'ami-386xt': AT_TIMINGS,
  'ami-enterprise': ENTERPRISE_TIMINGS,
  'intel-82378': sioTimings(120),
};
