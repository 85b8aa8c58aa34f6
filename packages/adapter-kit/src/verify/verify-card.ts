import type { Adf } from '@mca-kit/adf-parser';
import { CardError } from '@mca-kit/mca-bus';
import { attempted } from '@mca-kit/sim';
import type { CardModel } from '../adapter/api.ts';
import { CardBench } from '../bench/card-bench.ts';
import { tryArbitration } from './experiments/arbitration.ts';
import { tryBystander } from './experiments/bystander.ts';
import { tryChannelCheck } from './experiments/channel-check.ts';
import { tryCorners } from './experiments/corners.ts';
import { tryDecoding } from './experiments/decode.ts';
import { tryDisabled } from './experiments/disabled.ts';
import { tryInterrupts } from './experiments/interrupts.ts';
import { tryByteLanes, tryReservedStatus } from './experiments/lanes.ts';
import { tryOptionRoms } from './experiments/option-rom.ts';
import { noteUnprogrammableChoices, tryId, tryReadback, tryReset } from './experiments/setup.ts';
import { isFitToTest } from './experiments/signs-of-life.ts';
import { fitOf } from './families.ts';
import { Ledger } from './ledger.ts';
import type { VerifyReport } from './report.ts';
import { Session, type SessionOptions } from './session.ts';
import { judgeTiming, marginsOf } from './timing-faults.ts';

/** Each with what it is doing, and roughly its part of the time. */
const EXPERIMENTS: readonly [doing: string, weight: number, run: (session: Session) => void][] = [
  ['corners', 8, tryCorners],
  ['byte lanes', 1, tryByteLanes],
  ['the ID', 1, tryId],
  ['reset', 1, tryReset],
  ['option bytes', 1, tryReadback],
  ['card enable', 1, tryDisabled],
  ['addresses', 16, tryDecoding],
  ['status codes', 1, tryReservedStatus],
  ['other masters', 1, tryBystander],
  ['option ROMs', 1, tryOptionRoms],
  ['interrupts', 4, tryInterrupts],
  ['arbitration', 4, tryArbitration],
  ['channel check', 1, tryChannelCheck],
  ['choices', 0, noteUnprogrammableChoices],
];

export interface VerifyOptions extends Partial<SessionOptions> {
  /** For a watchdog, which looks in while the run goes on. */
  onStart?(run: RunningVerification): void;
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
  let finished = false;
  const endEarly = (expected: string, seen: string, reason: string): void => {
    if (session) session.ledger = ledger;
    if (session) session.fail('model', session.current, expected, seen);
    else ledger.add('model', { status: 'fail', expected, seen });
    session?.stopRecording();
    ledger.withdrawPasses(reason, ['adf']);
  };
  options.onStart?.({
    session: () => session,
    abandon(seen): VerifyReport {
      endEarly('the model and its script to return', seen, 'the run ended when the model hung');
      return reportOf(ledger, session, false);
    },
  });
  try {
    card = create();
    session = new Session(new CardBench(adf, card), ledger, { ...options, describeError });
    const isFit = isFitToTest(session);
    if (isFit) runExperiments(session);
    session.stopRecording();
    if (card.authorship) card.close?.();
    finished = isFit;
  } catch (error) {
    if (card && !(error instanceof CardError)) throw error;
    const seen = describeError(error instanceof CardError ? error.cause : error);
    endEarly('the model to run without throwing', seen, 'the run ended when the model threw');
  } finally {
    // After a fault, a second one in `onEnd` says nothing new.
    attempted(() => card?.close?.());
  }
  return reportOf(ledger, session, finished);
}

function runExperiments(session: Session): void {
  const { ledger, pins } = session;
  const total = EXPERIMENTS.reduce((sum, [, weight]) => sum + weight, 0);
  let done = 0;
  for (const [doing, weight, run] of EXPERIMENTS) {
    session.stretch = { from: done / total, to: (done + weight) / total };
    done += weight;
    session.progress(doing);
    run(session);
  }
  // The last cycle is judged as the log is taken away.
  pins?.setLog(undefined);
  judgeTiming(session);
  // The monitor has watched all of that.
  const { longestWaitNs } = session;
  if (!pins || pins.pinModel.outputs.includes('CD_CHRDY')) {
    ledger.pass('chrdy', longestWaitNs > 0 ? `the longest wait was ${longestWaitNs} ns` : 'no cycle was extended');
  }
  ledger.pass('setup-feedback', 'no setup cycle had -CD SFDBK');
  ledger.pass('protocol', 'the protocol monitor found nothing else');
}

function reportOf(ledger: Ledger, session: Session | undefined, finished: boolean): VerifyReport {
  const checks = ledger.results();
  return {
    ok: checks.every(({ status }) => status !== 'fail'),
    checks,
    sweeps: session?.sweeps ?? [],
    margins: session && finished ? marginsOf(session) : [],
    corners: session?.corners ?? [],
    families: session?.pins ? fitOf(checks) : [],
    ...(!finished && { endedEarly: true }),
  };
}
