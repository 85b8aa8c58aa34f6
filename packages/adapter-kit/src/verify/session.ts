import { type Corner, type Finding, type LineChange, PinCard, POS2, type RuleName, TimingLog } from '@mca-kit/mca-bus';
import { encodePos } from '@mca-kit/pos-sim';
import { CARD_SLOT, type CardBench } from '../bench/card-bench.ts';
import { type Case, casesOf } from './cases.ts';
import { Ledger } from './ledger.ts';
import { MONITOR_CHECKS } from './monitor-checks.ts';
import type { Family } from './report.ts';
import { Rival } from './rival.ts';
import { SessionBase, type SessionOptions } from './session-base.ts';

export { SETTLE_NS, type SessionOptions } from './session-base.ts';

/** One card under test on the Micro Channel. */
export class Session extends SessionBase<CardBench> {
  readonly rival: Rival;
  /** The card, if it has pins, with what has been measured on them and the corners in which it has run. */
  readonly pins: PinCard | undefined;
  log: TimingLog<Family> = new TimingLog();
  /** The timing of every experiment that chooses none. Undefined is the Model 80's own. */
  baseCorner: Corner | undefined;
  /** The card's lines that have been active since the trial began. */
  readonly linesSeen: Set<LineChange['line']> = new Set();
  /** The monitor's rules that the running trial trips on purpose, or judges for itself. */
  excused: readonly RuleName[] = [];

  constructor(bench: CardBench, ledger: Ledger, options: SessionOptions) {
    super(bench, ledger, options, casesOf(bench.adf));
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

  get hasCostlyCycles(): boolean {
    return this.bench.card.sweepBudget !== undefined;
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

  private takeFinding(finding: Finding): void {
    const check = MONITOR_CHECKS[finding.rule];
    if (!this.excused.includes(finding.rule)) this.recordFinding(finding, check, this.bench.channel.lastCycle);
  }
}
