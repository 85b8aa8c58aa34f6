// All that the page takes from a card's worker. The limits are far above what the kit's own code sends.
import { FAMILIES, type Fault, MAX_DISK_BYTES, type Margin, type Plot, STATUSES } from '@mca-kit/adapter-kit';
import {
  type CardVerdict,
  type JudgedCheck,
  type JudgedFamily,
  RULES_OF_CHECKS,
  type TestedModel,
  type WaivedFault,
} from '@mca-kit/adapter-kit/report';
import type { Frame } from '@mca-kit/chips';
import { MAX_IMAGE_BYTES } from '@mca-kit/diskette';
import { ISA_RULES } from '@mca-kit/isa-bus';
import { ISA_MACHINES } from '@mca-kit/machines';
import { type CodeLocation, MONITOR_RULES } from '@mca-kit/mca-bus';
import type { ConsoleAnswer, ConsoleLine } from '../console/answer.ts';
import type { LogEntry, Snapshot } from '../machine/runner.ts';
import type { Annotation, Capture, Level, SignalTrace, TimeSpan } from '../waveform/capture.ts';
import { TRIGGERS } from '../waveform/triggers.ts';
import type { ImageWrite } from '../workspace/images.ts';
import type { Blame } from './card-failure.ts';
import {
  type Calls,
  MAX_FINDINGS,
  MAX_OUTPUT_LINES,
  type News,
  type OutputLine,
  type Started,
  type Suspect,
  type WorkerStop,
} from './protocol.ts';
import {
  arrayUpTo,
  fields,
  flag,
  integerIn,
  keyOf,
  listUpTo,
  nothing,
  numberIn,
  oneOf,
  optional,
  type Shape,
  satisfying,
  textUpTo,
} from './shape.ts';

const MAX_STATE_BYTES = 2 ** 30;
const MAX_PIXELS_A_SIDE = 4096;
/** Ten seconds of it. */
const MAX_SAMPLES = 441_000;

export const sentence: Shape<string> = textUpTo(4000);
const name = textUpTo(400);
const vcdText = textUpTo(16_000_000);
const count = integerIn(0, Number.MAX_SAFE_INTEGER);
const word = integerIn(-(2 ** 31), 2 ** 32 - 1);
const bits = integerIn(0, 32);
const slot = integerIn(0, 8);
const line = integerIn(0, 10_000_000);
const time = numberIn(-1e16, 1e16);
/** A wait that never ended has no figure. */
const timeOrNever = numberIn(Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY);

const BLAME = { slot: optional(slot), file: optional(name), line: optional(line) };
const SPAN = { startNs: time, endNs: time };

const capture = fields<Capture>({
  trigger: keyOf(TRIGGERS),
  triggerSeconds: time,
  whole: fields<TimeSpan>(SPAN),
  focus: fields<TimeSpan>(SPAN),
  slot: optional(slot),
  traces: listUpTo(
    200,
    fields<SignalTrace>({
      name,
      bits,
      levels: satisfying(
        listUpTo(
          100_000,
          fields<Level>({
            atNs: timeOrNever,
            value: word,
            floating: word,
            unknown: optional(word),
            text: optional(name),
          }),
        ),
        (levels) => levels[0]?.atNs === Number.NEGATIVE_INFINITY,
        'a level at rest',
      ),
    }),
  ),
  notes: listUpTo(
    20_000,
    fields<Annotation>({
      ...SPAN,
      kind: oneOf(['cycle', 'setup', 'arbitration', 'refresh', 'finding']),
      labels: listUpTo(8, name),
    }),
  ),
  vcd: vcdText,
});

const frame = satisfying(
  fields<Frame>({
    width: integerIn(1, MAX_PIXELS_A_SIDE),
    height: integerIn(1, MAX_PIXELS_A_SIDE),
    rgba: arrayUpTo<Frame['rgba']>(4 * MAX_PIXELS_A_SIDE ** 2, Uint8ClampedArray),
  }),
  ({ width, height, rgba }) => rgba.length === 4 * width * height,
  'four bytes for each pixel',
);

const finding = fields<Snapshot['findings'][number]>({
  rule: keyOf({ ...MONITOR_RULES, ...ISA_RULES }),
  severity: oneOf(['error', 'warning']),
  timeNs: time,
  slot: optional(slot),
  location: optional(fields<CodeLocation>({ cs: word, eip: word })),
  message: sentence,
  advice: sentence,
  count,
});

const snapshot = fields<Snapshot>({
  seconds: time,
  frame: optional(frame),
  screenText: textUpTo(70_000),
  findings: listUpTo(MAX_FINDINGS, finding),
  log: listUpTo(1000, fields<LogEntry>({ tone: oneOf(['error', 'info', 'good']), text: sentence })),
  newCaptures: listUpTo(32, capture),
  waiting: listUpTo(32, keyOf(TRIGGERS)),
});

const margin = fields<Margin>({
  parameter: name,
  what: name,
  bound: oneOf(['min', 'max']),
  limitNs: timeOrNever,
  measuredNs: timeOrNever,
  marginNs: timeOrNever,
  corner: name,
  pin: name,
});

const change = fields<Plot['signals'][number]['changes'][number]>({ ns: time, level: textUpTo(32) });
const plot = fields<Plot>({
  fromNs: time,
  toNs: time,
  signals: listUpTo(100, fields<Plot['signals'][number]>({ name, bits, changes: listUpTo(10_000, change) })),
  marks: listUpTo(100, fields<Plot['marks'][number]>({ ns: time, label: name })),
});

const FAULT = {
  status: oneOf(['fail', 'warn']),
  choice: optional(sentence),
  line: optional(line),
  expected: sentence,
  seen: sentence,
  timing: optional(margin),
  families: optional(listUpTo(8, keyOf(FAMILIES))),
  plot: optional(plot),
  // Only waivers need these, and they have been applied.
  alike: () => undefined,
  waveform: optional(vcdText),
  noticedNs: optional(time),
};

const check = fields<JudgedCheck>({
  id: keyOf(RULES_OF_CHECKS),
  status: oneOf(STATUSES),
  message: sentence,
  faults: listUpTo(2000, fields<Fault>(FAULT)),
  hasMore: optional(flag),
  basis: optional(oneOf(['follows-adf', 'kit', 'no-subject', 'waived'])),
  waived: optional(listUpTo(2000, fields<WaivedFault>({ ...FAULT, reason: sentence }))),
});

const verdict = fields<CardVerdict>({
  slots: listUpTo(8, slot),
  id: name,
  name,
  adf: name,
  model: optional(
    fields<TestedModel>({ kind: name, files: listUpTo(200, name), pinMap: optional(name), script: optional(name) }),
  ),
  untested: () => undefined,
  waiverFile: optional(name),
  waveforms: () => undefined,
  checks: satisfying(
    listUpTo(100, check),
    (checks) => checks.flatMap(({ faults, waived = [] }) => [...faults, ...waived]).length <= 4000,
    'fewer faults',
  ),
  sweeps: listUpTo(
    10_000,
    fields<CardVerdict['sweeps'][number]>({ choice: sentence, ports: count, lowMemory: count, highMemory: count }),
  ),
  margins: listUpTo(1000, margin),
  corners: listUpTo(100, name),
  families: listUpTo(
    8,
    fields<JudgedFamily>({
      family: keyOf(FAMILIES),
      verdict: oneOf(['fit', 'unfit']),
      reasons: listUpTo(1000, sentence),
      models: name,
      waived: listUpTo(1000, sentence),
    }),
  ),
  endedEarly: optional(flag),
  machine: optional(keyOf(ISA_MACHINES)),
});

const consoleAnswer = fields<ConsoleAnswer>({
  lines: listUpTo(
    5000,
    fields<ConsoleLine>({ tone: oneOf(['plain', 'table', 'warning', 'error']), text: sentence, rule: optional(name) }),
  ),
  capture: optional(capture),
  suggestions: optional(listUpTo(100, name)),
});

export const REPLIES: { readonly [Method in keyof Calls]: Shape<ReturnType<Calls[Method]>> } = {
  verify: verdict,
  openConsole: nothing,
  runLine: consoleAnswer,
  powerOn: fields<Started>({ savedDiskette: optional(arrayUpTo(MAX_IMAGE_BYTES, Uint8Array)) }),
  adoptDiskette: nothing,
  start: nothing,
  pause: nothing,
  powerOff: nothing,
  saveState: arrayUpTo(MAX_STATE_BYTES, Uint8Array),
  snapshot,
  pressKey: nothing,
  releaseKey: nothing,
  releaseAllKeys: nothing,
  pressResetKeys: nothing,
  type: nothing,
  changeDiskette: nothing,
  arm: nothing,
};

export const NEWS: { readonly [Kind in keyof News]: Shape<News[Kind]> } = {
  alive: () => undefined,
  suspect: fields<Suspect>({ ...BLAME, title: sentence }),
  stopped: fields<WorkerStop>({
    kind: oneOf(['load', 'threw', 'hung']),
    message: sentence,
    blame: fields<Blame>(BLAME),
    verdict: optional(verdict),
  }),
  progress: fields<News['progress']>({ doing: name, share: numberIn(0, 1) }),
  output: listUpTo(MAX_OUTPUT_LINES, fields<OutputLine>({ slot, text: textUpTo(1000) })),
  writes: listUpTo(
    1_000_000,
    fields<ImageWrite>({ imageId: count, offset: count, bytes: arrayUpTo(MAX_DISK_BYTES, Uint8Array) }),
  ),
  sound: arrayUpTo(MAX_SAMPLES, Int16Array),
};
