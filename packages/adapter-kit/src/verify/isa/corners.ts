// Runs a card with pins at the least times that the bus gives, and finds the time that it needs if it fails there.
import {
  cornerOfBoard,
  FAST_ISA_CORNERS,
  GIVEN_LIMITS,
  type GivenId,
  type IsaCorner,
  LATE_DATA_CORNER,
  SLOW_ISA_CORNER,
} from '@mca-kit/isa-bus';
import { counted, describeAddress, formatHex, joined, type Limit, TimingLog } from '@mca-kit/sim';
import type { Case } from '../cases.ts';
import { listOf } from '../experiments/stimuli.ts';
import { Ledger } from '../ledger.ts';
import { type DataPlace, isRegister, PATTERNS, read, sizeMask, write } from '../registers.ts';
import type { Fault } from '../report.ts';
import { SETTLE_NS } from '../session-base.ts';
import { plotToVcd } from '../timing-faults.ts';
import type { IsaSession } from './session.ts';

/** Each run starts a different time after the reset, so that what runs by itself is not taken for an answer. */
const LEADS_NS: readonly number[] = [0, 3370, 41_130, 17_710];
const SCRIPT_INTERRUPT = "the script's interrupt";
const PLOT_NS = 2500;
const LATE_DATA: Pick<Limit, 'parameter' | 'what' | 'limitNs'> = {
  parameter: 't20a',
  what: "any master's write data to its command",
  limitNs: LATE_DATA_CORNER.ns.t10a,
};
const SIGNALS: Readonly<Record<string, string>> = { t4: 'BALE', t5: 'LA', t6: 'SA', t7: 'the command', t10: 'SD' };

/** What one place gave, for each pattern in turn. */
interface Series {
  readonly place?: DataPlace;
  readonly kind: 'at once' | 'later' | 'output' | 'script';
  readonly what: string;
  readonly values: number[];
}

type Behaviour = Map<string, Series>;

/** The bits of each series that must be as in the slow corner. */
interface Expectation extends Series {
  readonly key: string;
  readonly mask: number;
}

export function tryIsaCorners(session: IsaSession): void {
  const { ledger, bench, options } = session;
  if (!session.pins) return;
  const corners = [...FAST_ISA_CORNERS, cornerOfBoard(bench.bus.timings), LATE_DATA_CORNER];
  session.corners.push(SLOW_ISA_CORNER.name, ...corners.map(({ name }) => name));
  const observed = new Set<DataPlace['address']>();
  let [hasReads, hasInterrupt] = [false, false];
  for (const testCase of session.casesWithNewRanges) {
    session.begin(testCase);
    const trial = new CornerTrial(session, testCase, session.places());
    for (const { place, values } of trial.expected) if (place && new Set(values).size > 1) observed.add(place.address);
    hasReads ||= trial.expected.some(({ kind, values }) => kind === 'later' && new Set(values).size === 1);
    hasInterrupt ||= trial.expected.some(({ what }) => what.startsWith(SCRIPT_INTERRUPT));
    const failing = corners.filter((corner) => trial.symptomIn(corner, session.log) !== undefined);
    const isSlow = [...session.log.breaches.values()].some(({ ofChip }) => !ofChip);
    if (failing.length === 0) continue;
    if (isSlow && !options.keepsConsequences) ledger.notTested('corners', 'timing must be mended first');
    else trial.explain(failing[0]);
  }
  const compared = [
    ...(observed.size > 0 ? [`writes at ${counted(observed.size, 'place')}`] : []),
    ...(hasReads ? ['steady reads'] : []),
    ...(hasInterrupt ? [SCRIPT_INTERRUPT] : []),
  ];
  const takesWrites = session.pins?.pinModel.inputs.some((name) => /^-(IO|S?MEM)W$/.test(name));
  // Reads alone say nothing of a card that also takes writes.
  if (observed.size === 0 && !hasInterrupt && (takesWrites || !hasReads))
    ledger.notTested('corners', 'no port reads back, and no output shows a write; let the script use the card');
  ledger.pass(
    'corners',
    `the card does the same in ${counted(session.corners.length, 'corner')}, in ${joined(compared)}`,
  );
}

class CornerTrial {
  expected: Expectation[];

  constructor(
    private readonly session: IsaSession,
    private readonly testCase: Case,
    private readonly places: readonly DataPlace[],
  ) {
    this.expected = expectationsOf(this.run(SLOW_ISA_CORNER, 0));
    this.dropUnsteady(1);
  }

  /** The first thing that goes otherwise than in the slow corner, whenever the run starts. */
  symptomIn(corner: IsaCorner, log?: TimingLog): string | undefined {
    const first = this.run(corner, 0, log);
    if (this.differences(first).length === 0) return undefined;
    this.dropUnsteady(2);
    this.dropUnsteady(3);
    // A fault of timing may show only at one phase of the card's clock, so a second failure anywhere confirms it.
    const [wrong] = this.differences(first);
    if (!wrong || [1, 2, 3].every((lead) => this.differences(this.run(corner, lead)).length === 0)) return undefined;
    const { key, what, values, mask, kind } = wrong;
    const given = first.get(key)?.values ?? [];
    const index = values.findIndex((value, at) => ((value ^ given[at]) & mask) !== 0);
    if (kind === 'script') return `${what} went otherwise than with slow cycles`;
    const written = `after ${formatHex((PATTERNS[index] & sizeMask(wrong.place?.size ?? 1)) >>> 0, 2)} was written`;
    return `${what} ${formatHex(given[index], 2)} and not ${formatHex(values[index], 2)}, ${written}`;
  }

  /** Finds the one time that, made longer, cures it, and how long that must be. */
  explain(corner: IsaCorner): void {
    const symptom = this.symptomIn(corner);
    const { session, testCase } = this;
    const plot = session.pins?.plotLatest(PLOT_NS + SETTLE_NS);
    const worksWith = (id: GivenId, ns: number): boolean =>
      this.differences(this.run({ name: corner.name, ns: { ...corner.ns, [id]: ns } }, 0)).length === 0;
    const id = (Object.keys(GIVEN_LIMITS) as GivenId[]).find((each) => worksWith(each, SLOW_ISA_CORNER.ns[each]));
    const isLateData = corner === LATE_DATA_CORNER;
    // The 82378 promises more for the processor's own writes. The AMI manuals promise nothing.
    const status = isLateData && session.bench.machine === 'intel-82378' ? 'warn' : 'fail';
    const fault: Fault = {
      ...{ status, choice: testCase.choice, line: testCase.line },
      expected: 'the card to work at the least times that the bus gives',
      seen: `${symptom}, in the corner "${corner.name}"`,
      waveform: this.waveformOf(corner) ?? (plot && plotToVcd(plot)),
    };
    if (!id) {
      session.ledger.add('corners', fault);
      return;
    }
    let [failing, working] = [corner.ns[id], SLOW_ISA_CORNER.ns[id]];
    while (working - failing > 1) {
      const middle = Math.floor((failing + working) / 2);
      if (worksWith(id, middle)) working = middle;
      else failing = middle;
    }
    const { parameter, what, limitNs } = isLateData ? LATE_DATA : GIVEN_LIMITS[id];
    const where = { corner: corner.name, pin: SIGNALS[id.slice(0, -1)] };
    const timing = {
      parameter,
      what,
      bound: 'min',
      limitNs,
      measuredNs: working,
      marginNs: limitNs - working,
      ...where,
    } as const;
    const expected = `the card to work with ${limitNs} ns for ${parameter} (${what})`;
    const hint = isLateData ? ' (take write data as the command ends, not as it starts)' : '';
    const seen = `${fault.seen}; it needs ${working} ns${hint}`;
    session.ledger.add('corners', { ...fault, expected, seen, timing }, parameter);
  }

  /** A write and a read of the first place that goes wrong. */
  private waveformOf(corner: IsaCorner): string | undefined {
    const { session } = this;
    const place = this.differences(this.run(corner, 0))[0]?.place;
    if (!place) return undefined;
    return this.apart(corner, new TimingLog(), () => {
      write(session.bench, place, PATTERNS[0]);
      read(session.bench, place);
      const plot = session.pins?.plotLatest(PLOT_NS);
      return plot && plotToVcd(plot);
    });
  }

  private differences(behaviour: Behaviour): Expectation[] {
    return this.expected.filter(({ key, values, mask }) =>
      values.some((value, index) => ((value ^ (behaviour.get(key)?.values[index] ?? ~value)) & mask) !== 0),
    );
  }

  private dropUnsteady(lead: number): void {
    const unsteady = this.differences(this.run(SLOW_ISA_CORNER, lead));
    this.expected = this.expected.filter((each) => !unsteady.includes(each));
  }

  /** What goes wrong in here is judged by what it does to the card's behaviour. */
  private apart<T>(corner: IsaCorner, log: TimingLog, work: () => T): T {
    const { session } = this;
    const before = { ledger: session.ledger, log: session.log, corner: session.corner, heededRules: undefined };
    Object.assign(session, { ledger: new Ledger(), log, corner, heededRules: [] });
    session.bench.boardRam.fitted = !this.places.some(
      ({ space, address }) => space === 'memory' && address < session.bench.ram.length,
    );
    try {
      session.begin(this.testCase);
      return work();
    } finally {
      Object.assign(session, before);
      session.bench.boardRam.fitted = true;
    }
  }

  private run(corner: IsaCorner, lead: number, log: TimingLog = new TimingLog()): Behaviour {
    const { session } = this;
    const { bench } = session;
    const behaviour: Behaviour = new Map();
    function note(series: Omit<Series, 'values'>, value: number): void {
      const key = `${series.kind} ${series.what}`;
      behaviour.set(key, { ...series, values: [...(behaviour.get(key)?.values ?? []), value] });
    }
    return this.apart(corner, log, () => {
      bench.advance(LEADS_NS[lead]);
      if (session.script.prepare)
        note({ kind: 'script', what: "the script's prepare()" }, Number(session.ledger.hasFaults('model')));
      for (const [index, { provoke, clear }] of listOf(session.script.interrupt).entries()) {
        const what = `${SCRIPT_INTERRUPT}${index > 0 ? ` ${index + 1}` : ''}`;
        const rises =
          session.runScript('model', () => provoke(bench)) && session.waitFor(() => bench.activeIrqs.length > 0);
        const falls =
          rises &&
          session.runScript('model', () => clear(bench)) &&
          session.waitFor(() => bench.activeIrqs.length === 0);
        if (rises || corner !== SLOW_ISA_CORNER) note({ kind: 'script', what }, Number(rises) + Number(falls));
      }
      const sampler = session.pins?.outputSampler();
      for (const place of this.places) {
        const where = describeAddress(place.space, place.address);
        for (const pattern of PATTERNS) {
          write(bench, place, ~pattern);
          write(bench, place, pattern);
          note({ place, kind: 'at once', what: `${where} read` }, read(bench, place));
          // A status may take its time to follow a write.
          bench.advance(SETTLE_NS);
          const levels = sampler?.sample() ?? [];
          for (const [index, name] of sampler?.names.entries() ?? []) {
            note(
              { place, kind: 'output', what: `${name}, by ${where}, was` },
              (levels[2 * index] | levels[2 * index + 1]) >>> 0,
            );
          }
          read(bench, place);
          note({ place, kind: 'later', what: `${where} read` }, read(bench, place));
        }
      }
      return behaviour;
    });
  }
}

/** Bits that read back as they were written or show so on an output, and a value that never changes. */
function expectationsOf(slow: Behaviour): Expectation[] {
  return [...slow].flatMap(([key, series]) => {
    const { kind, values, place } = series;
    const isSteady = new Set(values).size === 1;
    const following =
      values.reduce((bits, value, index) => bits & ~(value ^ PATTERNS[index]), sizeMask(place?.size ?? 1)) >>> 0;
    const isFloating = isSteady && values[0] === sizeMask(place?.size ?? 1);
    let mask = 0;
    if (kind === 'script' || (kind === 'later' && isSteady && !isFloating)) mask = -1;
    else if (isRegister(following)) mask = following;
    return mask === 0 ? [] : { ...series, key, mask };
  });
}
