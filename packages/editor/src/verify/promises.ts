// Where on a waveform the system keeps a promise that is not enough for a card.
import type { Margin } from '@mca-kit/adapter-kit';
import type { SignalTrace } from '../waveform/capture.ts';

/** The pins, and the level that they go to. Without a level it is any change. */
type Edge = readonly [pins: readonly string[], level?: 0 | 1];

function pulse(...pins: string[]): readonly [start: Edge, end: Edge] {
  return [
    [pins, 0],
    [pins, 1],
  ];
}

const ADDRESS: Edge = [['A']];
/** What the card is given: a slave's write data, or a master's read data. */
const DATA: Edge = [['D_system']];
const [SETUP, SETUP_END] = pulse('-CD_SETUP');
const [STATUS, STATUS_END] = pulse('-S0', '-S1');
const [ADL, ADL_END] = pulse('-ADL');
const [CMD, CMD_END] = pulse('-CMD');
const [MMC, MMC_END] = pulse('-MMC_CMD');
const [TC, TC_END] = pulse('-TC');
const [GRANT, ARBITRATE] = pulse('ARB/-GNT');
const [, READY] = pulse('CHRDYRTN', 'CD_CHRDY', 'IOCHRDY');

const SA: Edge = [['SA']];
const LA: Edge = [['LA']];
const SD: Edge = [['SD_system']];
const [BALE_END, BALE] = pulse('BALE');
const [COMMAND, COMMAND_END] = pulse('-IOR', '-IOW', '-MEMR', '-MEMW', '-SMEMR', '-SMEMW');

/**
 * The two edges of each time that the system promises a card: Figures 2-52 to 2-68, and then those of ISA. T13, T26 and
 * T27 end on a slave's pins, which a bus master's waveform does not have.
 */
// biome-ignore format: a table
export const PROMISES: Readonly<Record<string, readonly [from: Edge, to: Edge]>> = {
  T1: [ADDRESS, STATUS], T2: [STATUS, CMD], T3: [ADDRESS, ADL], T4: [ADL, CMD], T5: [STATUS, ADL], T6: [ADL, ADL_END],
  T9: [CMD, ADDRESS], T10: [CMD, STATUS_END], T12: [[['-SBHE']], CMD], T15: [ADDRESS, CMD], T16: [CMD, CMD_END],
  T16A: [CMD, CMD_END], T17: [DATA, CMD], T18: [CMD_END, DATA], T23A: [CMD_END, CMD], T23B: [CMD_END, ADL],
  T24: [STATUS_END, STATUS], T25: [STATUS, CMD_END], T33: [[['-BE']], CMD], T41: [CMD_END, ARBITRATE], T43B: [GRANT, CMD],
  T44: [ARBITRATE, GRANT], T52: [TC, CMD_END], T52D: [TC, CMD_END], T53: [CMD_END, TC_END], T61: [SETUP, ADL],
  T63: [CMD, SETUP_END],

  T20: [CMD, DATA], T28D: [CMD, DATA], T29S: [READY, DATA],

  t2FC: [STATUS, MMC], t3FC: [MMC, ADDRESS], t4FC: [MMC, STATUS_END], t8FC: [ADDRESS, MMC], t9FC: [MMC, MMC_END],
  t9FCE: [MMC, MMC_END], t10FC: [DATA, MMC], t11FC: [MMC_END, DATA], t22FC: [READY, MMC_END], t25FC: [MMC_END, MMC],

  t4a: [BALE, BALE_END], t5b: [BALE_END, LA], t5c: [LA, COMMAND], t5d: [LA, COMMAND], t6a: [SA, COMMAND],
  t6c: [SA, COMMAND], t6d: [SA, BALE_END], t6e: [COMMAND_END, SA], t7a: [COMMAND, COMMAND_END], t7b: [COMMAND, COMMAND_END],
  t7c: [COMMAND, COMMAND_END], t7d: [COMMAND, COMMAND_END], t7e: [COMMAND, COMMAND_END], t7f: [COMMAND_END, COMMAND],
  t7h: [COMMAND_END, COMMAND], t7i: [READY, COMMAND_END], t10a: [SD, COMMAND], t10b: [COMMAND_END, SD],
};

/**
 * The first edge of the pair that comes nearest to the limit. Undefined if no pair gives the card less than it needs,
 * since the limit would then be drawn on a cycle that is not at fault.
 */
export function startOfPromise(traces: readonly SignalTrace[], timing: Margin): number | undefined {
  const { parameter, bound, limitNs, measuredNs } = timing;
  if (!Object.hasOwn(PROMISES, parameter)) return undefined;
  const [starts, ends] = PROMISES[parameter].map((edge) => timesOf(traces, edge));
  const isTooTight = (ns: number): boolean => (bound === 'min' ? ns < measuredNs : ns > measuredNs);
  const pairs = starts.flatMap((startNs) =>
    ends
      .filter((endNs) => endNs >= startNs && isTooTight(endNs - startNs))
      .map((endNs) => ({ startNs, offNs: Math.abs(endNs - startNs - limitNs) })),
  );
  return pairs.sort((a, b) => a.offNs - b.offNs).find(({ offNs }) => offNs <= Math.abs(measuredNs - limitNs))?.startNs;
}

function timesOf(traces: readonly SignalTrace[], [pins, wanted]: Edge): number[] {
  // A plot has `-CMD (card)` where a VCD file has `-CMD_card`.
  const pinOf = (name: string): string => name.replace(/ \(?(\w+)\)?/g, '_$1').replace(/_card$/, '');
  return traces
    .filter(({ name }) => pins.includes(pinOf(name)))
    .flatMap(({ levels }) => {
      // A line that nothing drives is pulled up.
      const states = levels.map(({ value, floating, unknown }) =>
        wanted === undefined ? `${value} ${floating} ${unknown}` : value | floating,
      );
      return levels.flatMap(({ atNs }, index) =>
        index > 0 && states[index] !== states[index - 1] && (wanted ?? states[index]) === states[index] ? atNs : [],
      );
    });
}
