// A fault's waveform, with the limit that it broke drawn on it.
import type { Fault, Margin, Plot } from '@mca-kit/adapter-kit';
import { nsFigure } from '@mca-kit/adapter-kit/report';
import type { Dimension, Recording, TimeSpan } from '../waveform/capture.ts';
import { around, recordingOf } from '../waveform/dump.ts';
import { levelOfDigits, readVcd } from '../waveform/vcd-reader.ts';
import { rowsOf } from '../waveform/view.ts';
import { dataValidNs, type Presentation, Viewport } from '../waveform/viewport.ts';

/** Their experiments end on the cycle that shows the fault. */
const CHECKS_OF_ONE_CYCLE: readonly string[] = ['io-decode', 'memory-decode', 'feedback'];
/** The monitor notices these as the cycle begins. */
const CHECKS_OF_THE_MONITOR: readonly string[] = ['setup-feedback', 'chrdy'];
const LONGEST_WAIT_NS = 3000;
const CYCLES_BEFORE = 2;
/** A fault that is noticed longer than this after the last edge is about something that did not happen. */
const NEAR_NS = 5000;

/** The pins, and the level that they go to. Without a level it is any change. */
type Edge = readonly [pins: readonly string[], level?: '0' | '1'];

const ADDRESS: Edge = [['A']];
const SETUP: Edge = [['-CD_SETUP'], '0'];
const SETUP_END: Edge = [['-CD_SETUP'], '1'];
const STATUS: Edge = [['-S0', '-S1'], '0'];
const STATUS_END: Edge = [['-S0', '-S1'], '1'];
const [ADL, ADL_END, CMD, CMD_END, TC] = [
  [['-ADL'], '0'],
  [['-ADL'], '1'],
  [['-CMD'], '0'],
  [['-CMD'], '1'],
  [['-TC'], '0'],
] as const satisfies Edge[];

/** The two edges of each time that the system promises a card (Figures 2-52 to 2-65). */
// biome-ignore format: a table
const PROMISES: Readonly<Record<string, readonly [from: Edge, to: Edge]>> = {
  T1: [ADDRESS, STATUS], T2: [STATUS, CMD], T3: [ADDRESS, ADL], T4: [ADL, CMD], T5: [STATUS, ADL], T6: [ADL, ADL_END],
  T7: [ADL_END, STATUS_END], T8: [ADL_END, ADDRESS], T9: [CMD, ADDRESS], T10: [CMD, STATUS_END],
  T11: [[['-SBHE']], ADL_END], T12: [[['-SBHE']], CMD], T15: [ADDRESS, CMD], T16: [CMD, CMD_END], T16A: [CMD, CMD_END],
  T17: [[['D (system)']], CMD], T18: [CMD_END, [['D (system)']]], T23: [CMD, CMD], T23A: [CMD_END, CMD],
  T23B: [CMD_END, ADL], T24: [STATUS_END, STATUS], T33: [[['-BE']], CMD], T52: [TC, CMD_END], T52D: [TC, CMD_END],
  T61: [SETUP, ADL], T62: [ADL_END, SETUP_END], T63: [CMD, SETUP_END],
  T53: [CMD_END, [['-TC'], '1']],
};

/** Undefined if the fault has no waveform. Throws if that cannot be read. */
export function viewportOfFault(check: string, fault: Fault): Viewport | undefined {
  if (fault.plot) return viewportOfPlot(check, fault.plot, fault.timing);
  if (fault.waveform === undefined) return undefined;
  const { traces, notes, ...spans } = recordingOf(readVcd(fault.waveform));
  const { expected, seen, noticedNs = spans.whole.endNs } = fault;
  const before = notes.filter(({ startNs }) => startNs < noticedNs).slice(-CYCLES_BEFORE);
  const current = notes.find(({ endNs }) => endNs > noticedNs);
  // A warning of `feedback` is about a whole DMA block.
  const endsOnIt = CHECKS_OF_ONE_CYCLE.includes(check) && (check !== 'feedback' || fault.status === 'fail');
  const culprit = endsOnIt ? before.at(-1) : CHECKS_OF_THE_MONITOR.includes(check) ? current : undefined;
  const lastNs = Math.max(0, ...traces.map(({ levels }) => levels.findLast(({ atNs }) => atNs < noticedNs)?.atNs ?? 0));
  // Any other fault lies between the last thing that happened and the moment when it was noticed.
  const breach = culprit ?? { startNs: Math.min(lastNs, noticedNs), endNs: noticedNs };
  const whole = { startNs: spans.whole.startNs, endNs: Math.max(spans.whole.endNs, breach.endNs + 100) };
  const isBrief = culprit || breach.endNs - breach.startNs < NEAR_NS;
  const near = isBrief
    ? [breach, ...(!culprit && current && current.startNs - noticedNs < 100 ? [current] : [])]
    : [{ startNs: breach.startNs, endNs: breach.startNs + NEAR_NS / 5 }];
  const focus = around([...near, ...before.filter(({ endNs }) => breach.startNs - endNs < NEAR_NS)], whole);
  const recording: Recording = { whole, focus, traces, notes };
  const moving = rowsOf({ traces, trigger: 'now' });
  const answers = culprit
    ? traces.filter(({ name }) => name === (check === 'chrdy' ? 'CD_CHRDY_1' : '-CD_SFDBK_1'))
    : [];
  const lines = moving.filter(({ name }) => /^-?(IRQ|CHCK|IOCHCK)/.test(name));
  const labels = [
    `expected ${expected}; saw ${seen}`,
    `expected ${expected}`,
    `saw ${seen.replace(/ \(.*/, '')}`,
    'the fault',
  ];
  const waitNs =
    check === 'chrdy'
      ? answers[0]?.levels.find(({ atNs, value }) => atNs >= breach.startNs && !value)?.atNs
      : undefined;
  const limits: Dimension[] =
    waitNs === undefined
      ? []
      : [{ kind: 'limit', labels: ['at most 3 µs'], startNs: waitNs, endNs: waitNs + LONGEST_WAIT_NS }];
  return new Viewport(recording, {
    rows: [...new Set([...lines, ...moving.slice(0, 1), ...answers, ...moving])],
    dimensions: [...limits, { kind: 'breach', labels, startNs: breach.startNs, endNs: breach.endNs }],
    breach,
    cursorNs: (culprit && dataValidNs(recording, culprit.startNs)) ?? breach.startNs,
  });
}

/** Time 0 is the edge from which the parameter counts. */
function viewportOfPlot(check: string, plot: Plot, timing: Margin | undefined): Viewport {
  const fromNs = timing && (check === 'corners' ? tightestStart(plot, timing.parameter) : startOf(timing, plot));
  const zeroNs = fromNs ?? 0;
  const traces = plot.signals.map(({ name, bits, changes }) => ({
    name,
    bits,
    levels: changes.map(({ ns, level }, index) =>
      levelOfDigits(level, bits, index ? ns - zeroNs : Number.NEGATIVE_INFINITY),
    ),
  }));
  const whole = { startNs: plot.fromNs - zeroNs, endNs: plot.toNs - zeroNs };
  const drawn = timing && fromNs !== undefined ? drawLimit(timing, check === 'corners') : {};
  const focus =
    check === 'corners' && drawn.dimensions
      ? around([...drawn.dimensions, { startNs: -100, endNs: 100 }], whole)
      : whole;
  const cursorNs = drawn.breach ? timing?.measuredNs : whole.startNs;
  return new Viewport({ whole, focus, traces, notes: [] }, { rows: traces, ...drawn, cursorNs });
}

/** A long plot has lost its first mark. The last is the pin's own edge. */
function startOf({ parameter, measuredNs }: Margin, { marks }: Plot): number | undefined {
  if (marks[0]?.label.startsWith(`${parameter} `)) return marks[0].ns;
  return marks.length > 0 ? marks[marks.length - 1].ns - measuredNs : undefined;
}

/** Where the system keeps its promise most narrowly. */
function tightestStart({ signals }: Plot, parameter: string): number | undefined {
  if (!Object.hasOwn(PROMISES, parameter)) return undefined;
  const [starts, ends] = PROMISES[parameter].map(([pins, wanted]) =>
    signals
      .filter(({ name }) => pins.includes(name))
      .flatMap(({ changes }) =>
        changes.filter(
          ({ level }, index) => index > 0 && level !== changes[index - 1].level && (wanted ?? level) === level,
        ),
      )
      .map(({ ns }) => ns),
  );
  const isOneEdge = PROMISES[parameter][0] === PROMISES[parameter][1];
  const gapAfter = (ns: number): number => Math.min(...ends.filter((end) => (isOneEdge ? end > ns : end >= ns))) - ns;
  return starts.filter((ns) => Number.isFinite(gapAfter(ns))).sort((a, b) => gapAfter(a) - gapAfter(b))[0];
}

function drawLimit(timing: Margin, isPromise: boolean): Pick<Presentation, 'dimensions' | 'breach'> {
  const { parameter, bound, limitNs, measuredNs, marginNs } = timing;
  const limit = `${bound === 'min' ? 'at least' : 'at most'} ${nsFigure(limitNs)} ns`;
  const [measured, miss] = [`${nsFigure(measuredNs)} ns`, `${nsFigure(-marginNs)} ns`];
  const limits = isPromise
    ? [`${parameter}: the manual promises ${limit}`, `${parameter}: ${limit}`]
    : [`${parameter}: ${limit}`];
  const breaches = isPromise
    ? [`the card needs ${measured}`]
    : [`${measured}, which is ${miss} too ${bound === 'min' ? 'short' : 'long'}`, measured];
  const breach: TimeSpan = { startNs: Math.min(limitNs, measuredNs), endNs: Math.max(limitNs, measuredNs) };
  return {
    dimensions: [
      { kind: 'limit', labels: limits, startNs: 0, endNs: limitNs },
      { kind: 'breach', labels: breaches, startNs: 0, endNs: measuredNs },
    ],
    breach,
  };
}
