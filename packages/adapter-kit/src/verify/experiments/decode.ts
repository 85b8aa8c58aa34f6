// Sweeps both address spaces in every configuration, and compares the answers with the claims.
import { contains, formatHex, type Space } from '@mca-kit/sim';
import { CLAIM_KINDS } from '../../adapter/claims.ts';
import type { Session } from '../session.ts';
import { AddressSweep, probe } from '../sweep.ts';
import { ALL_MEMORY, countCovered, LOW_MEMORY, PORTS, planSweep, type SweepPlan } from '../sweep-plan.ts';
import { passDecoding, reportSilence, reportStrays, SPACE_NOUNS } from '../sweep-report.ts';
import { reportUnclaimedLines } from './idle-lines.ts';

export function tryDecoding(session: Session): void {
  const { bench, cases } = session;
  const effort = { exhaustive: session.options.exhaustive ?? false, budget: bench.card.sweepBudget };
  for (const [index, testCase] of cases.entries()) {
    session.progress(`addresses: ${testCase.choice}`, index / cases.length);
    session.begin(testCase);
    const io = planSweep('io', cases, index, effort);
    const memory = planSweep('memory', cases, index, { ...effort, tellingMemory: bench.card.tellingMemory?.() });
    // The writes of a sweep may start a transfer for which no DMA channel is ready.
    session.excused = ['grant-timeout'];
    bench.boardRam.fitted = false;
    const [portSweep, memorySweep] = [sweepSpace(session, 'io', io), sweepSpace(session, 'memory', memory)];
    session.restartRecording();
    memorySweep.writeClaims(memory);
    portSweep.writeClaims(io);
    for (const sweep of [portSweep, memorySweep]) reportFeedback(session, sweep);
    bench.boardRam.fitted = true;
    reportUnclaimedLines(session);
    session.sweeps.push({
      choice: testCase.choice,
      ports: countCovered(io, { start: 0, end: PORTS - 1 }),
      lowMemory: countCovered(memory, { start: 0, end: LOW_MEMORY - 1 }),
      highMemory: countCovered(memory, { start: LOW_MEMORY, end: ALL_MEMORY - 1 }),
    });
  }
  passDecoding(session);
}

function sweepSpace(session: Session, space: Space, plan: SweepPlan): AddressSweep {
  const { bench } = session;
  const claims = session.claims(CLAIM_KINDS[space]);
  const sweep = new AddressSweep((address, write) => probe(bench.channel, space, address, write), space, claims);
  // What is wrong with a whole range, such as too long a wait, shows at its first address, and so gets a waveform.
  bench.recorder.start();
  for (const { start } of claims) sweep.answers(start, true);
  session.stopRecording();
  sweep.run(plan);

  reportStrays(session, sweep, claims);
  for (const claim of claims) reportSilence(session, sweep, claim);
  return sweep;
}

function reportFeedback(session: Session, sweep: AddressSweep): void {
  const address = sweep.firstWithoutFeedback;
  if (sweep.answered > 0) session.ledger.pass('feedback', 'every answer came with -CD SFDBK');
  if (address === undefined) return;
  session.restartRecording();
  for (const write of [false, true]) probe(session.bench.channel, sweep.space, address, write);
  const place = session.claims(CLAIM_KINDS[sweep.space]).find((claim) => contains(claim, address)) ?? session.current;
  session.fail(
    'feedback',
    place,
    `-CD SFDBK at ${SPACE_NOUNS[sweep.space]} ${formatHex(address)}`,
    'an answer without it',
  );
}
