import type { Adf } from '@mca-kit/adf-parser';
import {
  CardError,
  type Corner,
  type Finding,
  type LineChange,
  PinCard,
  POS2,
  type RuleName,
  TimingLog,
} from '@mca-kit/mca-bus';
import { encodePos } from '@mca-kit/pos-sim';
import { contains, nsToTicks, ticksToNs } from '@mca-kit/sim';
import type { ClaimSelector } from '../adapter/api.ts';
import { CLAIM_KINDS, type ClaimKind, FIXED_RESOURCES, itemIndex } from '../adapter/claims.ts';
import { CARD_SLOT, type CardBench, UnclaimedError } from '../bench/card-bench.ts';
import { toVcd, vcdStartTicks } from '../bench/recorder.ts';
import { type Case, type CaseClaim, casesOf, type FaultLocation } from './cases.ts';
import { Ledger } from './ledger.ts';
import { MONITOR_CHECKS } from './monitor-checks.ts';
import type { CheckId, Family, Fault, Sweep } from './report.ts';
import { Rival } from './rival.ts';
import type { VerifyScript } from './script.ts';

/** How long a card may take to follow its script. */
const RESPONSE_NS = 20e6;
/** Long enough for a line to follow the cycle that changes it. */
export const SETTLE_NS = 20_000;

/** The addresses, times and data in a finding's message. */
const DETAILS =
  /(port|address) [\dA-F]+h|an? (setup |DMA |matched memory )?(read of|write to)|[\d.]+ ns|\b[01xz]{4,}\b/g;

const WAVEFORM_EVENTS = 24;
const WAVEFORM_TAIL_NS = 5000;

export interface SessionOptions {
  readonly script?: VerifyScript;
  readonly exhaustive?: boolean;
  /** Also reports the faults that may be only the results of another, because that one may be waived. */
  readonly keepsConsequences?: boolean;
  /** Puts what the user's code threw into words, with its file and line where those are known. */
  describeError(error: unknown): string;
  /** `share` runs from 0 to 1. */
  onProgress?(doing: string, share: number): void;
}

/** One card under test: the bench, the configurations to try, and what has been found. */
export class Session {
  readonly adf: Adf;
  readonly script: VerifyScript;
  readonly cases: readonly Case[];
  readonly sweeps: Sweep[] = [];
  readonly rival: Rival;
  /** The card, if it has pins, with what has been measured on them and the corners in which it has run. */
  readonly pins: PinCard | undefined;
  log: TimingLog<Family> = new TimingLog();
  readonly corners: string[] = [];
  /** The timing of every experiment that chooses none. Undefined is the Model 80's own. */
  baseCorner: Corner | undefined;
  /** Shortens every wait for the card. */
  patienceNs: number = Number.POSITIVE_INFINITY;
  /** The part of the run's progress that the running experiment has. */
  stretch: { readonly from: number; readonly to: number } = { from: 0, to: 1 };
  /** The card's lines that have been active since the trial began. */
  readonly linesSeen: Set<LineChange['line']> = new Set();
  longestWaitNs: number = 0;
  /** The monitor's rules that the running trial trips on purpose, or judges for itself. */
  excused: readonly RuleName[] = [];
  current: Case;
  /** The claim that the running trial provokes, and so the place of what the monitor finds in it. */
  provoked: FaultLocation | undefined;
  /** The call into the script that has not yet returned. */
  step: { readonly startNs: number } | undefined;
  private awaitingWaveform: { readonly fault: Fault; readonly atNs: number }[] = [];

  constructor(
    readonly bench: CardBench,
    public ledger: Ledger,
    readonly options: SessionOptions,
  ) {
    this.adf = bench.adf;
    this.script = options.script ?? {};
    this.cases = casesOf(this.adf);
    this.current = this.cases[0];
    this.rival = new Rival(bench);
    this.pins = bench.card instanceof PinCard ? bench.card : undefined;
    this.pins?.setLog(this.log);
    bench.channel.observe({
      cycle: (cycle) => {
        if (cycle.waitTicks > 0) this.longestWaitNs = Math.max(this.longestWaitNs, cycle.waitNs);
      },
      line: ({ line, active, slot }) => {
        if (active && slot === CARD_SLOT) this.linesSeen.add(line);
      },
      finding: (finding) => this.takeFinding(finding),
    });
  }

  /** The first case, and each that differs from all before it in its numbers of I/O and memory ranges. */
  get casesWithNewRanges(): Case[] {
    const shapes = this.cases.map(({ claims }) =>
      ['io', 'mem'].map((space) => claims.filter(({ kind }) => kind === space).length).join(),
    );
    return this.cases.filter((_, index) => shapes.indexOf(shapes[index]) === index);
  }

  /** `share` is of the running experiment. */
  progress(doing: string, share: number = 0): void {
    const { from, to } = this.stretch;
    this.options.onProgress?.(doing, from + share * (to - from));
  }

  setBaseCorner(corner: Corner | undefined): void {
    this.baseCorner = corner;
    this.pins?.setCorner(corner);
  }

  /** Runs something whose faults and measurements the caller will judge. */
  apart<T>(work: () => T): { readonly result: T; readonly ledger: Ledger; readonly log: TimingLog<Family> } {
    const { ledger, log, patienceNs } = this;
    const own = { ledger: new Ledger(), log: new TimingLog<Family>() };
    this.pins?.setLog(own.log);
    Object.assign(this, own);
    try {
      const result = work();
      this.stopRecording();
      this.pins?.setCorner(this.baseCorner);
      this.pins?.setLog(log);
      return { result, ...own };
    } finally {
      Object.assign(this, { ledger, log, patienceNs });
    }
  }

  /** Resets the card and programs a configuration. An enabled card is then given to the script's `prepare`. */
  begin(testCase: Case, enabled: boolean = true, excused: readonly RuleName[] = []): void {
    this.reset();
    this.excused = excused;
    this.current = testCase;
    this.bench.program(testCase.selection, enabled);
    if (enabled) this.runScript('model', () => this.script.prepare?.(this.bench));
  }

  /** Clears card enable, and changes nothing else. */
  disable(): void {
    this.bench.writeSetup(POS2, encodePos(this.adf, this.current.selection, false)[0]);
  }

  /** Takes the card back to its state at power-on. */
  cyclePower(): void {
    this.bench.card.cyclePower?.();
    this.bench.reset();
  }

  reset(): void {
    this.bench.restorePins();
    // What a reset fails to clear would spoil the next trial, and be blamed on that.
    if (this.ledger.hasFaults('reset')) this.bench.card.cyclePower?.();
    this.bench.reset();
    this.restartRecording();
    this.linesSeen.clear();
    this.excused = [];
    this.provoked = undefined;
  }

  /** Faults with the same `cause` are shown as one. */
  fail(id: CheckId, place: FaultLocation, expected: string, seen: string, cause?: string): void {
    this.record(id, { status: 'fail', choice: place.choice, line: place.line, expected, seen }, cause);
  }

  warn(id: CheckId, place: FaultLocation, expected: string, seen: string): void {
    this.record(id, { status: 'warn', choice: place.choice, line: place.line, expected, seen });
  }

  /** Whether the condition came to hold in the time that a card has to follow its script. */
  waitFor(condition: () => boolean, limitNs: number = RESPONSE_NS): boolean {
    return this.bench.idleUntil(condition, Math.min(limitNs, this.patienceNs));
  }

  /** Returns false if the script threw, which fails the check, or needs a claim that this case does not make. */
  runScript(id: CheckId, step: () => unknown): boolean {
    this.step = { startNs: this.bench.nowNs };
    try {
      if (step() instanceof Promise) throw new Error('the bench is synchronous: a script has no async and no await');
      return true;
    } catch (error) {
      if (error instanceof CardError) throw error;
      if (error instanceof UnclaimedError) return false;
      this.fail(id, this.current, 'the script to run', this.options.describeError(error));
      return false;
    } finally {
      this.step = undefined;
    }
  }

  /** The claim of the current case that a stimulus names, if the case makes it. */
  claimFor(kind: ClaimKind, { item, index = 0 }: ClaimSelector, testCase: Case = this.current): CaseClaim | undefined {
    const owner = item === undefined || item === FIXED_RESOURCES ? undefined : itemIndex(this.adf, item);
    return testCase.claims.filter((claim) => claim.kind === kind && (item === undefined || claim.item === owner))[
      index
    ];
  }

  claims(kind: ClaimKind): CaseClaim[] {
    return this.current.claims.filter((claim) => claim.kind === kind);
  }

  /** Gives the latest faults their waveforms. */
  stopRecording(): void {
    const events = this.bench.recorder.stop();
    for (const { fault, atNs } of this.awaitingWaveform.splice(0)) {
      const untilThen = events.filter(({ atTicks }) => atTicks <= nsToTicks(atNs + WAVEFORM_TAIL_NS));
      if (untilThen.length === 0) continue;
      fault.waveform = toVcd(untilThen, WAVEFORM_EVENTS);
      fault.noticedNs = atNs - ticksToNs(vcdStartTicks(untilThen, WAVEFORM_EVENTS));
    }
  }

  restartRecording(): void {
    this.stopRecording();
    this.bench.recorder.start();
  }

  private record(id: CheckId, fault: Fault, key?: string): void {
    if (this.ledger.add(id, fault, key)) this.awaitingWaveform.push({ fault, atNs: this.bench.nowNs });
  }

  private takeFinding({ rule, severity, message, advice }: Finding): void {
    const check = MONITOR_CHECKS[rule];
    if (check === 'judged-elsewhere' || this.excused.includes(rule)) return;
    const { id, expected } = check ?? { id: 'protocol', expected: `no breach of the rule ${rule} (${advice})` };
    const { choice, line } = this.provoked ?? this.blamed();
    const status = severity === 'error' ? 'fail' : 'warn';
    // One cause trips a rule at address after address, and at slightly different times.
    const cause = `${rule} ${message.replace(DETAILS, '')}`;
    this.record(id, { status, choice, line, expected, seen: message }, cause);
  }

  /** The claim that the latest cycle fell in, or else the case. */
  private blamed(): FaultLocation {
    const { space, address } = this.bench.channel.lastCycle;
    const claims = this.claims(CLAIM_KINDS[space]);
    return claims.find((range) => contains(range, address)) ?? this.current;
  }
}
