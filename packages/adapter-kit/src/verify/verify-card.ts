import type { Adf } from '@mca-kit/adf-parser';
import { PARAMETERS } from '@mca-kit/mca-bus';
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
import { Session } from './session.ts';
import { judgeTiming, marginsOf } from './timing-faults.ts';
import { type Experiment, runExperiments, runVerification, type VerifyOptions } from './verification.ts';

export type { RunningVerification, VerifyOptions } from './verification.ts';

const EXPERIMENTS: readonly Experiment<Session>[] = [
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

/** Tests a card against its ADF and IBM's design guidelines, from the bus alone. `adf` has no conditions left. */
export function verifyCard(adf: Adf, create: () => CardModel, options: VerifyOptions = {}): VerifyReport {
  let card: CardModel | undefined;
  return runVerification<Session>(new Ledger(), options, {
    open(ledger, sessionOptions): Session {
      card = create();
      return new Session(new CardBench(adf, card), ledger, sessionOptions);
    },
    run(session): boolean {
      const isFit = isFitToTest(session);
      if (isFit) testFitCard(session);
      session.stopRecording();
      if (card?.authorship) card.close?.();
      return isFit;
    },
    hasCard: () => card !== undefined,
    close: () => card?.close?.(),
    measured: (session, checks, finished) => ({
      margins: session && finished ? marginsOf(session.log, PARAMETERS) : [],
      families: session?.pins ? fitOf(checks) : [],
    }),
  });
}

function testFitCard(session: Session): void {
  const { ledger, pins } = session;
  runExperiments(session, EXPERIMENTS);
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
