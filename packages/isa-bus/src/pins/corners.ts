// The timings at which a card with pins is run.
import type { IsaTimings } from '../spec.ts';
import { CARD_LIMITS, GIVEN_LIMITS, type GivenId } from './limits.ts';

export interface IsaCorner {
  readonly name: string;
  readonly ns: Readonly<Record<GivenId, number>>;
}

/** As t5b, this keeps LA steady until the next cycle. */
export const LA_HELD_NS = 1500;

const LEAST = Object.fromEntries(
  Object.entries(GIVEN_LIMITS).map(([id, { limitNs }]) => [id, limitNs]),
) as IsaCorner['ns'];

/** What a card does here is taken as right. */
export const SLOW_ISA_CORNER: IsaCorner = {
  name: 'slow',
  ns: {
    ...{ t7d: 900, t7b: 900, t7a: 900, t7e: 900, t7c: 900, t7i: 400, t10b: 200, t10a: 200, t6e: 200 },
    ...{ t5b: LA_HELD_NS, t7h: 500, t7f: 500, t6c: 300, t6a: 300, t5d: 550, t5c: 550, t6d: 150, t4a: 150 },
  },
};

export const FAST_ISA_CORNERS: readonly IsaCorner[] = [
  { name: 'shortest cycle', ns: LEAST },
  // Only with LA steady can one memory command follow another so soon.
  { name: 'least recovery', ns: { ...LEAST, t5b: LA_HELD_NS } },
];

/** The 82378 itself gives write data before the command, but lets any other master give it this late (t20a). */
export const LATE_DATA_CORNER: IsaCorner = {
  name: 'late write data',
  ns: { ...SLOW_ISA_CORNER.ns, t10a: -CARD_LIMITS.t20a.limitNs },
};

/** Stretches the commands to fill the board's own cycles. */
export function cornerOfBoard(timings: IsaTimings): IsaCorner {
  const width = (id: GivenId, cycleNs: number): number => Math.max(LEAST[id], cycleNs - 1.5 * timings.sysclkNs);
  const widths = {
    t7d: width('t7d', timings.io8Ns),
    t7b: width('t7b', timings.io16Ns),
    t7a: width('t7a', timings.memory16Ns),
    t7e: width('t7e', timings.zeroWait8Ns),
    t7c: width('t7c', timings.zeroWait16Ns),
  };
  return { name: "the board's own", ns: { ...LEAST, ...widths } };
}
