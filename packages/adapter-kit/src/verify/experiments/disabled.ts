// Tempts a disabled card to act. The protocol monitor is the judge.

import { CARD_ENABLE } from '@mca-kit/adf-parser';
import { POS2 } from '@mca-kit/mca-bus';
import type { Case, CaseClaim } from '../cases.ts';
import type { CheckId } from '../report.ts';
import type { Stimulus } from '../script.ts';
import { SETTLE_NS, type Session } from '../session.ts';
import { probe } from '../sweep.ts';
import { listOf } from './stimuli.ts';

export function tryDisabled(session: Session): void {
  const { bench, cases, script } = session;
  const everyClaim = cases.flatMap(({ claims }) => claims);
  session.reset();
  // A card that comes out of reset enabled fails the check `reset`.
  if (!(bench.readSetup(POS2) & CARD_ENABLE)) probeEnds(session, everyClaim);
  for (const testCase of cases) {
    session.begin(testCase, false);
    probeEnds(session, testCase.claims);
  }

  // Each interrupt line has a driver of its own to gate.
  const irqCases = cases.filter(({ subject }, index) => index === 0 || subject?.irq.length);
  const raised = listOf(script.interrupt).flatMap((stimulus) =>
    irqCases.map((testCase) => disableProvoked(session, testCase, 'irq-level', stimulus)),
  );
  if (script.channelCheck) raised.push(disableProvoked(session, cases[0], 'channel-check', script.channelCheck));
  const shown = [
    everyClaim.some(({ kind }) => kind === 'io' || kind === 'mem')
      ? 'answers none of its addresses'
      : 'stays off the channel',
    ...(raised.includes(true) ? ['drops the lines that the script provokes'] : []),
  ];
  session.ledger.pass('disabled', `a disabled card ${shown.join(', and ')}`);
}

/** Returns whether the card had raised a line. */
function disableProvoked(session: Session, testCase: Case, id: CheckId, stimulus: Omit<Stimulus, 'clear'>): boolean {
  const { bench } = session;
  session.begin(testCase);
  if (id === 'irq-level') session.provoked = session.claimFor('irq', stimulus);
  if (!session.runScript(id, () => stimulus.provoke(bench))) return false;
  const raised = session.waitFor(() => bench.activeIrqs.length > 0 || bench.channelCheck);
  session.disable();
  bench.advance(SETTLE_NS);
  return raised;
}

function probeEnds({ bench }: Session, claims: readonly CaseClaim[]): void {
  for (const { kind, start, end } of claims) {
    if (kind !== 'io' && kind !== 'mem') continue;
    for (const address of [start, end]) probe(bench.channel, kind === 'io' ? 'io' : 'memory', address);
  }
}
