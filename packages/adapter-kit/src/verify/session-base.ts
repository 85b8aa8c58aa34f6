import type { Adf } from '@mca-kit/adf-parser';
import { type BusFinding, CardError, contains, nsToTicks, type Space, ticksToNs } from '@mca-kit/sim';
import type { ClaimSelector } from '../adapter/api.ts';
import { CLAIM_KINDS, type ClaimKind, FIXED_RESOURCES, itemIndex } from '../adapter/claims.ts';
import { type BenchBase, UnclaimedError } from '../bench/bench-base.ts';
import { vcdStartTicks } from '../bench/recorder.ts';
import type { Case, CaseClaim, FaultLocation } from './cases.ts';
import type { Ledger } from './ledger.ts';
import type { MonitorCheck } from './monitor-checks.ts';
import type { CheckId, Fault, Sweep } from './report.ts';
import type { VerifyScript } from './script.ts';

/** How long a card may take to follow its script. */
const RESPONSE_NS = 20e6;
/** Long enough for a line to follow the cycle that changes it. */
export const SETTLE_NS = 20_000;

/** The addresses, times and data in a finding's message. */
const DETAILS =
  /(port|address) [\dA-F]+h|an? (setup |DMA |matched memory )?(read of|write to)|[\d.]+ [nu]s|\b[01xz]{4,}\b/g;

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

/** One card under test, on any bus: the bench, the configurations to try, and what has been found. */
export abstract class SessionBase<TestBench extends BenchBase = BenchBase> {
  /** As in a logic simulator. */
  abstract readonly hasCostlyCycles: boolean;
  readonly adf: Adf;
  readonly script: VerifyScript;
  readonly sweeps: Sweep[] = [];
  readonly corners: string[] = [];
  longestWaitNs: number = 0;
  /** Shortens every wait for the card. */
  patienceNs: number = Number.POSITIVE_INFINITY;
  /** The part of the run's progress that the running experiment has. */
  stretch: { readonly from: number; readonly to: number } = { from: 0, to: 1 };
  current: Case;
  /** The claim that the running trial provokes, and so the place of what the monitor finds in it. */
  provoked: FaultLocation | undefined;
  /** The call into the script that has not yet returned. */
  step: { readonly startNs: number } | undefined;
  private awaitingWaveform: { readonly fault: Fault; readonly atNs: number }[] = [];

  constructor(
    readonly bench: TestBench,
    public ledger: Ledger,
    readonly options: SessionOptions,
    readonly cases: readonly Case[],
  ) {
    this.adf = bench.adf;
    this.script = options.script ?? {};
    this.current = cases[0];
  }

  /** Resets the card and configures it, and gives it to the script's `prepare`. */
  abstract begin(testCase: Case): void;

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
      fault.waveform = this.bench.recorder.toVcd(untilThen, WAVEFORM_EVENTS);
      fault.noticedNs = atNs - ticksToNs(vcdStartTicks(untilThen, WAVEFORM_EVENTS));
    }
  }

  restartRecording(): void {
    this.stopRecording();
    this.bench.recorder.start();
  }

  protected record(id: CheckId, fault: Fault, key?: string): void {
    if (this.ledger.add(id, fault, key)) this.keepWaveform(fault);
  }

  protected keepWaveform(fault: Fault): void {
    this.awaitingWaveform.push({ fault, atNs: this.bench.recordedNs });
  }

  /** The finding belongs to the claim that was provoked, or to the one that the latest cycle fell in, or to the case. */
  protected recordFinding(
    { rule, severity, message, advice }: BusFinding,
    check: MonitorCheck | undefined,
    { space, address }: { readonly space: Space; readonly address: number },
  ): void {
    if (check === 'judged-elsewhere') return;
    const { id, expected } = check ?? { id: 'protocol', expected: `no breach of the rule ${rule} (${advice})` };
    const claim = this.claims(CLAIM_KINDS[space]).find((range) => contains(range, address));
    const { choice, line } = this.provoked ?? claim ?? this.current;
    const status = severity === 'error' ? 'fail' : 'warn';
    // One cause trips a rule at address after address, and at slightly different times.
    const cause = `${rule} ${message.replace(DETAILS, '')}`;
    this.record(id, { status, choice, line, expected, seen: message }, cause);
  }
}
