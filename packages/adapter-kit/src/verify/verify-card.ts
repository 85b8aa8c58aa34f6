import type { Adf } from '@mca-kit/adf-parser';
import { CardError } from '@mca-kit/mca-bus';
import type { CardModel } from '../adapter/api.ts';
import { CardBench } from '../bench/card-bench.ts';
import { tryArbitration } from './experiments/arbitration.ts';
import { tryChannelCheck } from './experiments/channel-check.ts';
import { tryDecoding } from './experiments/decode.ts';
import { tryDisabled } from './experiments/disabled.ts';
import { tryInterrupts } from './experiments/interrupts.ts';
import { tryOptionRoms } from './experiments/option-rom.ts';
import { noteUnprogrammableChoices, tryId, tryReadback, tryReset } from './experiments/setup.ts';
import { isFitToTest } from './experiments/signs-of-life.ts';
import { Ledger } from './ledger.ts';
import type { Sweep, VerifyReport } from './report.ts';
import { Session, type SessionOptions } from './session.ts';

const EXPERIMENTS: readonly ((session: Session) => void)[] = [
  tryId,
  tryReset,
  tryReadback,
  tryDisabled,
  tryDecoding,
  tryOptionRoms,
  tryInterrupts,
  tryArbitration,
  tryChannelCheck,
  noteUnprogrammableChoices,
];

export interface VerifyOptions extends Partial<SessionOptions> {
  /** For a watchdog, which looks in while the run goes on. */
  onStart?(run: RunningVerification): void;
  /** `share` runs from 0 to 1. */
  onProgress?(doing: string, share: number): void;
}

export interface RunningVerification {
  /** Undefined while the card is being created. */
  session(): Session | undefined;
  /** The report of a run whose model or script will not return. */
  abandon(seen: string): VerifyReport;
}

/** Tests a card against its ADF and IBM's design guidelines, from the bus alone. `adf` has no conditions left. */
export function verifyCard(adf: Adf, create: () => CardModel, options: VerifyOptions = {}): VerifyReport {
  const { describeError = (error) => (error instanceof Error ? error.message : String(error)) } = options;
  const ledger = new Ledger();
  let card: CardModel | undefined;
  let session: Session | undefined;
  const endEarly = (expected: string, seen: string, reason: string): void => {
    if (session) session.fail('model', session.current, expected, seen);
    else ledger.add('model', { status: 'fail', expected, seen });
    session?.stopRecording();
    ledger.withdrawPasses(reason, ['adf']);
  };
  options.onStart?.({
    session: () => session,
    abandon(seen): VerifyReport {
      endEarly('the model and its script to return', seen, 'the run ended when the model hung');
      return reportOf(ledger, session?.sweeps ?? []);
    },
  });
  try {
    card = create();
    session = new Session(new CardBench(adf, card), ledger, { ...options, describeError });
    if (isFitToTest(session)) runExperiments(session);
    session.stopRecording();
  } catch (error) {
    if (card && !(error instanceof CardError)) throw error;
    const seen = describeError(error instanceof CardError ? error.cause : error);
    endEarly('the model to run without throwing', seen, 'the run ended when the model threw');
  } finally {
    card?.close?.();
  }
  return reportOf(ledger, session?.sweeps ?? []);
}

function runExperiments(session: Session): void {
  const { ledger } = session;
  for (const experiment of EXPERIMENTS) experiment(session);
  // The monitor has watched all of that.
  const { longestWaitNs } = session;
  ledger.pass('chrdy', longestWaitNs > 0 ? `the longest wait was ${longestWaitNs} ns` : 'no cycle was extended');
  ledger.pass('setup-feedback', 'no setup cycle had -CD SFDBK');
  ledger.pass('protocol', 'the protocol monitor found nothing else');
}

function reportOf(ledger: Ledger, sweeps: readonly Sweep[]): VerifyReport {
  const checks = ledger.results();
  return {
    ok: checks.every(({ status }) => status !== 'fail'),
    checks,
    sweeps,
    margins: [],
    corners: [],
    families: [],
  };
}
