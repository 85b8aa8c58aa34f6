// A fault's waveform, with the limit that it broke drawn on it.
import type { Fault, Margin, Plot } from '@mca-kit/adapter-kit';
import { nsFigure } from '@mca-kit/adapter-kit/report';
import type { Dimension, Recording, TimeSpan } from '../waveform/capture.ts';
import { around, recordingOf } from '../waveform/dump.ts';
import { levelOfDigits, readVcd } from '../waveform/vcd-reader.ts';
import { rowsOf } from '../waveform/view.ts';
import { dataValidNs, type Presentation, Viewport } from '../waveform/viewport.ts';
import { startOfPromise } from './promises.ts';

/** Their experiments end on the cycle that shows the fault. */
const CHECKS_OF_ONE_CYCLE: readonly string[] = ['io-decode', 'memory-decode', 'feedback'];
/** The monitor notices these as the cycle begins. */
const CHECKS_OF_THE_MONITOR: readonly string[] = ['setup-feedback', 'chrdy'];
const LONGEST_WAIT_NS = 3000;
const CYCLES_BEFORE = 2;
/** A fault that is noticed longer than this after the last edge is about something that did not happen. */
const NEAR_NS = 5000;

/** Undefined if the fault has no waveform. Throws if that cannot be read. */
export function viewportOfFault(check: string, fault: Fault): Viewport | undefined {
  if (fault.plot) return viewportOfPlot(check, fault.plot, fault.timing);
  if (fault.waveform === undefined) return undefined;
  const { traces, notes, ...spans } = recordingOf(readVcd(fault.waveform));
  const promisedNs = check === 'corners' && fault.timing ? startOfPromise(traces, fault.timing) : undefined;
  if (fault.timing && promisedNs !== undefined)
    return viewportOfLimit({ traces, whole: spans.whole }, fault.timing, promisedNs, true);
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
function viewportOfLimit(
  { traces, whole }: Pick<Recording, 'traces' | 'whole'>,
  timing: Margin,
  zeroNs: number,
  isPromise: boolean,
): Viewport {
  const rows = traces.map((trace) => ({
    ...trace,
    levels: trace.levels.map((level) => ({ ...level, atNs: level.atNs - zeroNs })),
  }));
  const span = { startNs: whole.startNs - zeroNs, endNs: whole.endNs - zeroNs };
  const { dimensions = [], breach } = drawLimit(timing, isPromise);
  const focus = isPromise ? around([...dimensions, { startNs: -100, endNs: 100 }], span) : span;
  const presentation = { rows, dimensions, breach, cursorNs: timing.measuredNs };
  return new Viewport({ whole: span, focus, traces: rows, notes: [] }, presentation);
}

function viewportOfPlot(check: string, plot: Plot, timing: Margin | undefined): Viewport {
  const traces = plot.signals.map(({ name, bits, changes }) => ({
    name,
    bits,
    levels: changes.map(({ ns, level }, index) => levelOfDigits(level, bits, index ? ns : Number.NEGATIVE_INFINITY)),
  }));
  const whole = { startNs: plot.fromNs, endNs: plot.toNs };
  const isPromise = check === 'corners';
  const zeroNs = timing && (isPromise ? startOfPromise(traces, timing) : startOf(timing, plot));
  if (timing && zeroNs !== undefined) return viewportOfLimit({ traces, whole }, timing, zeroNs, isPromise);
  return new Viewport({ whole, focus: whole, traces, notes: [] }, { rows: traces, cursorNs: whole.startNs });
}

/** A long plot has lost its first mark. The last is the pin's own edge. */
function startOf({ parameter, measuredNs }: Margin, { marks }: Plot): number | undefined {
  if (marks[0]?.label.startsWith(`${parameter} `)) return marks[0].ns;
  return marks.length > 0 ? marks[marks.length - 1].ns - measuredNs : undefined;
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
