// One run of `verify`, on either bus: from the making of the card to the report, however the run ends.
import { attempted, CardError, messageOf } from '@mca-kit/sim';
import type { Ledger } from './ledger.ts';
import type { CheckResult, VerifyReport } from './report.ts';
import type { SessionBase, SessionOptions } from './session-base.ts';

export interface VerifyOptions extends Partial<SessionOptions> {
  /** For a watchdog, which looks in while the run goes on. */
  onStart?(run: RunningVerification): void;
}

export interface RunningVerification {
  /** Undefined while the card is being created. */
  session(): SessionBase | undefined;
  /** The report of a run whose model or script will not return. */
  abandon(seen: string): VerifyReport;
}

/** What it is doing, and roughly its part of the time. */
export type Experiment<Session> = readonly [doing: string, weight: number, run: (session: Session) => void];

interface Steps<Session> {
  open(ledger: Ledger, options: SessionOptions): Session;
  /** Gives false if it ended early. */
  run(session: Session): boolean;
  /** Until there is a card, whatever is thrown is the model's. */
  hasCard(): boolean;
  close(): void;
  measured(
    session: Session | undefined,
    checks: readonly CheckResult[],
    finished: boolean,
  ): Pick<VerifyReport, 'margins' | 'families' | 'machine'>;
}

export function runVerification<Session extends SessionBase>(
  ledger: Ledger,
  options: VerifyOptions,
  steps: Steps<Session>,
): VerifyReport {
  const { describeError = messageOf } = options;
  let session: Session | undefined;
  const endEarly = (expected: string, seen: string, reason: string): void => {
    if (session) session.ledger = ledger;
    if (session) session.fail('model', session.current, expected, seen);
    else ledger.add('model', { status: 'fail', expected, seen });
    session?.stopRecording();
    ledger.withdrawPasses(reason, ['adf']);
  };
  const report = (finished: boolean): VerifyReport => {
    const checks = ledger.results();
    const { margins, families, ...rest } = steps.measured(session, checks, finished);
    const ok = checks.every(({ status }) => status !== 'fail');
    const [sweeps, corners] = [session?.sweeps ?? [], session?.corners ?? []];
    return { ok, checks, sweeps, margins, corners, families, ...rest, ...(!finished && { endedEarly: true }) };
  };
  options.onStart?.({
    session: () => session,
    abandon(seen): VerifyReport {
      endEarly('the model and its script to return', seen, 'the run ended when the model hung');
      return report(false);
    },
  });
  let finished = false;
  try {
    session = steps.open(ledger, { ...options, describeError });
    finished = steps.run(session);
  } catch (error) {
    if (steps.hasCard() && !(error instanceof CardError)) throw error;
    const seen = describeError(error instanceof CardError ? error.cause : error);
    endEarly('the model to run without throwing', seen, 'the run ended when the model threw');
  } finally {
    // After a fault, a second one in `onEnd` says nothing new.
    attempted(() => steps.close());
  }
  return report(finished);
}

export function runExperiments<Session extends SessionBase>(
  session: Session,
  experiments: readonly Experiment<Session>[],
): void {
  const total = experiments.reduce((sum, [, weight]) => sum + weight, 0);
  let done = 0;
  for (const [doing, weight, run] of experiments) {
    session.stretch = { from: done / total, to: (done + weight) / total };
    done += weight;
    session.progress(doing);
    run(session);
  }
}
