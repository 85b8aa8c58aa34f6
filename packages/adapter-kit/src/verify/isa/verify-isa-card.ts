import type { Adf } from '@mca-kit/adf-parser';
import { CARD_LIMITS } from '@mca-kit/isa-bus';
import { IsaBench, type IsaSubject } from '../../bench/isa-bench.ts';
import { casesOf } from '../cases.ts';
import { tryOptionRoms } from '../experiments/option-rom.ts';
import { Ledger } from '../ledger.ts';
import { ISA_CHECKS, type VerifyReport } from '../report.ts';
import { faultOfBreach, marginsOf, passTiming } from '../timing-faults.ts';
import { type Experiment, runExperiments, runVerification, type VerifyOptions } from '../verification.ts';
import { tryAenAndRefresh } from './aen.ts';
import { tryIsaCorners } from './corners.ts';
import { tryIsaDecoding } from './decode.ts';
import { tryIsaDma } from './dma.ts';
import { tryIsaInterrupts } from './interrupts.ts';
import { tryIochck } from './iochck.ts';
import { judgeJumpers, tryAliases } from './jumpers.ts';
import { tryResetDrv, tryResetInCycle } from './lines.ts';
import { tryLowSpeed } from './low-speed.ts';
import { tryNearMisses } from './near-misses.ts';
import { IsaSession } from './session.ts';
import { tryIsaByteLanes } from './widths.ts';

const EXPERIMENTS: readonly Experiment<IsaSession>[] = [
  ['addresses', 16, tryIsaDecoding],
  ['aliases', 0, tryAliases],
  ['AEN and refresh', 2, tryAenAndRefresh],
  ['byte lanes', 1, tryIsaByteLanes],
  ['option ROMs', 1, tryOptionRoms],
  ['interrupts', 4, tryIsaInterrupts],
  ['DMA', 4, tryIsaDma],
  ['-IOCHCK', 0, tryIochck],
  ['near misses', 2, tryNearMisses],
  ['resets', 0, tryResetInCycle],
  ['corners', 4, tryIsaCorners],
  ['6 MHz', 1, tryLowSpeed],
];

/** Tests a card against its ADF and the rules of the ISA bus. `adf` has no conditions left. */
export function verifyIsaCard(adf: Adf, subject: IsaSubject, options: VerifyOptions = {}): VerifyReport {
  const { machine, refusal } = subject;
  const ledger = new Ledger(ISA_CHECKS);
  const canBeSet = judgeJumpers(adf, machine, ledger, refusal);
  const bench = new IsaBench(adf, subject);
  return runVerification<IsaSession>(ledger, options, {
    open: (_, sessionOptions) => new IsaSession(bench, ledger, sessionOptions, casesOf(adf, canBeSet)),
    run(session): boolean {
      if (!canBeSet || !tryResetDrv(session)) return false;
      runExperiments(session, EXPERIMENTS);
      judgeRest(session);
      session.stopRecording();
      if (!session.pins) bench.close();
      return true;
    },
    hasCard: () => true,
    close: () => bench.close(),
    measured: (session, _, finished) => ({
      margins: session && finished ? marginsOf(session.log, CARD_LIMITS) : [],
      families: [],
      machine,
    }),
  });
}

/** What the monitor and the meter have watched throughout. */
function judgeRest({ pins, ledger, log, longestWaitNs }: IsaSession): void {
  if (!pins || pins.pinModel.outputs.includes('IOCHRDY')) {
    ledger.pass('iochrdy', longestWaitNs > 0 ? `the longest wait was ${longestWaitNs} ns` : 'no cycle was extended');
  }
  if (!pins) return;
  for (const breach of log.breaches.values())
    ledger.add(breach.ofChip ? 'chip-timing' : 'timing', faultOfBreach(breach));
  const margins = marginsOf(log, CARD_LIMITS);
  passTiming(ledger, margins, CARD_LIMITS, pins.pinModel.needs);
  if (!margins.some(({ parameter }) => parameter in CARD_LIMITS))
    ledger.notTested('timing', 'no output answered a cycle');
  if (pins.pinModel.outputs.length > 0)
    ledger.pass('bus-drive', 'the card drove SD only in its own reads, and no shared line high');
}
