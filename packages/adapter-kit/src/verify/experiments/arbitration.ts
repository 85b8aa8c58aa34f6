// Provokes each request for the channel: first alone, to see its level, then against a rival.

import { PARAMETERS, type RuleName } from '@mca-kit/mca-bus';
import { contains, formatHex } from '@mca-kit/sim';
import { ArbitrationWatch, RIVAL_LEVEL } from '../arbitration-watch.ts';
import type { Case, CaseClaim, FaultLocation } from '../cases.ts';
import type { ArbitrationStimulus } from '../script.ts';
import { SETTLE_NS, type Session } from '../session.ts';
import { tryContests } from './contest.ts';
import { provokeTransfers, tryDmaSlave } from './dma.ts';
import { listOf, requireTried } from './stimuli.ts';

/** Time for a few turns each, and for a card to finish what it has begun. */
const CONTEST_NS = 100_000;
/** Until the card has been seen, the bench cannot know whether it needs a DMA channel, or at which level. */
const UNSERVED: readonly RuleName[] = ['grant-timeout', 'arbitration-conflict'];

/** How the card asks for the channel. */
interface Request {
  readonly level: number;
  readonly isBusMaster: boolean;
}

type Turns = 'fair' | 'unfair' | 'unknown';

export function tryArbitration(session: Session): void {
  const { rival } = session;
  const watch = new ArbitrationWatch(session.bench, rival);
  const tried: CaseClaim[] = [];
  for (const stimulus of listOf(session.script.arbitration)) {
    const turns = new Map<Case, Turns>();
    // Nothing outranks level 0.
    const contested = new Set([0]);
    let triedSlave = false;
    for (const testCase of session.cases) {
      session.begin(testCase);
      session.excused = UNSERVED;
      session.provoked = session.claimFor('arb', stimulus);
      watch.restart();
      if (!session.runScript('arb-level', () => stimulus.provoke(session.bench))) continue;
      const claim = session.claimFor('arb', stimulus);
      if (claim) tried.push(claim);
      const request = judgeLevel(session, watch, claim);
      if (!request || !provokeServed(session, watch, stimulus, request)) continue;
      if (watch.bursts) turns.set(testCase, judgeTurns(watch, request));
      judgeTransfers(session, watch, claim ?? testCase);
      judgeRelease(session, watch, stimulus);
      if (provokeServed(session, watch, stimulus, request)) disableWhileRequesting(session, watch);
      if (!triedSlave && !request.isBusMaster && request.level <= RIVAL_LEVEL) {
        triedSlave = true;
        watch.restart();
        tryDmaSlave(session, stimulus, request.level, claim ?? testCase);
      }
      if (contested.has(request.level)) continue;
      contested.add(request.level);
      session.begin(testCase);
      watch.restart();
      tryContests(session, rival, request.level, claim ?? testCase, () => provokeReady(session, stimulus, request));
    }
    judgeFairness(session, turns, stimulus);
  }
  if (!session.options.keepsConsequences) withdrawConsequences(session);
  requireTried(session, 'arb', tried, ['arb-level', 'arb-contest', 'arb-release', 'burst', 'fairness']);
  const levels = [...new Set(tried.map(({ start }) => start))];
  if (levels.length > 0) session.ledger.pass('arb-level', `the card competes at level ${levels.join(', ')} as claimed`);
  if (watch.longestYieldNs !== undefined) {
    const { what, bound, ns: limitNs } = PARAMETERS.T40;
    const measuredNs = watch.longestYieldNs;
    const margin = { parameter: 'T40', what, bound, limitNs, measuredNs, marginNs: limitNs - measuredNs };
    if (session.pins)
      session.log.margins.set('T40', { ...margin, corner: session.baseCorner?.name ?? 'Model 80', pin: '-BURST' });
    session.ledger.pass('burst', `the card gives up the channel within ${watch.longestYieldNs} ns of -PREEMPT`);
  }
  watch.close();
}

function withdrawConsequences({ ledger }: Session): void {
  if (ledger.hasFaults('arb-contest')) ledger.withdrawFaults('dma-count', 'arb-contest must be mended first');
  // A card that joins too late to be counted takes the processor's grant for its own.
  if (ledger.hasFaults('protocol', 'out-of-turn the card began to drive ARB'))
    ledger.withdrawFaults('dma-select', 'protocol must be mended first');
  if (!ledger.hasFaults('dma-select')) return;
  // A card that takes a lead in the arbitration for the grant also answers setup cycles then, and bursts.
  ledger.withdrawFaults('setup-feedback', 'dma-select must be mended first');
  ledger.withdrawFaults('protocol', 'dma-select must be mended first', 'out-of-turn the card drove -BURST');
}

function judgeLevel(session: Session, watch: ArbitrationWatch, claim: CaseClaim | undefined): Request | undefined {
  session.waitFor(() => watch.level !== undefined);
  const { level } = watch;
  const describe = (at: number | undefined): string => (at === undefined ? 'no request' : `a request at level ${at}`);
  if (level !== claim?.start) {
    session.fail('arb-level', claim ?? session.current, describe(claim?.start), describe(level));
  }
  if (level === undefined) return undefined;
  session.bench.channel.idleUntil(() => watch.ranCycles, CONTEST_NS);
  return { level, isBusMaster: watch.ranCycles };
}

/** Makes the card ask, with a DMA channel ready if it needs one. */
function provokeReady(session: Session, stimulus: ArbitrationStimulus, { level, isBusMaster }: Request): boolean {
  return provokeTransfers(session, stimulus, isBusMaster ? undefined : level);
}

/** Starts again, and lets the card take turns with a rival of lower priority. */
function provokeServed(
  session: Session,
  watch: ArbitrationWatch,
  stimulus: ArbitrationStimulus,
  request: Request,
): boolean {
  session.begin(session.current);
  // A card at the processor's level has been reported, and would tie with everyone.
  if (request.level > RIVAL_LEVEL) return false;
  watch.restart(request.level === RIVAL_LEVEL ? RIVAL_LEVEL - 1 : RIVAL_LEVEL);
  if (!provokeReady(session, stimulus, request) || !session.waitFor(() => watch.level !== undefined)) return false;
  session.bench.channel.idleUntil(() => watch.winners.length >= 3, CONTEST_NS);
  return true;
}

function judgeTransfers(
  session: Session,
  { lackedFeedback, answeredMemory }: ArbitrationWatch,
  place: FaultLocation,
): void {
  // Only a warning: the transfer works, and only diagnostics look at the line.
  if (lackedFeedback) session.warn('feedback', place, '-CD SFDBK in the DMA transfers that select the card', 'none');
  if (answeredMemory === undefined || session.claims('mem').some((claim) => contains(claim, answeredMemory))) return;
  const seen = `an answer at memory ${formatHex(answeredMemory)} too (does the grant select it without M/-IO?)`;
  session.fail('memory-decode', place, 'the DMA slave to answer only the I/O cycle of a transfer', seen);
}

/** Fair is card, rival, card. Without the last, the card may only have had nothing left to do. */
function judgeTurns({ winners }: ArbitrationWatch, { level }: Request): Turns {
  if (winners[1] === 'card') return 'unfair';
  return winners[2] === 'card' && level < RIVAL_LEVEL ? 'fair' : 'unknown';
}

function judgeRelease(session: Session, watch: ArbitrationWatch, stimulus: ArbitrationStimulus): void {
  const { bench } = session;
  if (!session.runScript('arb-release', () => stimulus.clear(bench))) return;
  watch.restart();
  bench.advance(CONTEST_NS);
  watch.restart();
  if (bench.channel.idleUntil(() => watch.level !== undefined || watch.ranCycles, 5 * CONTEST_NS)) {
    const place = session.claimFor('arb', stimulus) ?? session.current;
    session.fail('arb-release', place, "no request from 100 us after the script's clear()", 'the card still asking');
  }
  session.ledger.pass('arb-release', "the card stops asking after the script's clear()");
}

/** The card may finish a transfer that it has competed for. The monitor tells if it goes on after that. */
function disableWhileRequesting(session: Session, watch: ArbitrationWatch): void {
  session.excused = ['disabled-card-active', 'grant-timeout'];
  session.disable();
  watch.restart();
  session.bench.advance(SETTLE_NS);
  session.excused = [];
  session.bench.advance(2 * CONTEST_NS);
}

/** A choice may turn fairness off, but it must not be a first choice, nor come with a level. */
function judgeFairness(session: Session, turns: ReadonlyMap<Case, Turns>, stimulus: ArbitrationStimulus): void {
  const outcomes = [...turns.values()];
  if (outcomes.length === 0) return;
  if (outcomes.includes('fair')) session.ledger.pass('fairness', 'once preempted, the card waits for its rival');
  else session.ledger.notTested('fairness', 'the card did not ask again after it was preempted by a lower priority');

  for (const [testCase, outcome] of turns) {
    const isFirst = testCase === session.cases[0];
    if (outcome !== 'unfair' || !(isFirst || testCase.subject?.arb.length)) continue;
    session.current = testCase;
    const place = session.claimFor('arb', stimulus) ?? testCase;
    const expected = 'the preempted card to wait until -PREEMPT goes inactive';
    const seen = 'it win again while a rival waited';
    if (turns.get(session.cases[0]) === 'unfair' && outcomes.includes('fair')) {
      session.warn('fairness', place, `${expected} with the first choices, as fairness is on by default`, seen);
    } else {
      session.fail('fairness', place, expected, seen);
    }
  }
}
