// Provokes each interrupt in every configuration, and follows it through the sharing sequence of Figure 2-41.
import type { CaseClaim } from '../cases.ts';
import type { InterruptStimulus } from '../script.ts';
import { SETTLE_NS, type Session } from '../session.ts';
import { irqsSeen, reportUnclaimedLines } from './idle-lines.ts';
import { listOf, requireTried } from './stimuli.ts';

/** How long an interrupt is left unserviced: once for long, and briefly in the other configurations. */
const LONG_HOLD_NS = 5e6;

export function tryInterrupts(session: Session): void {
  const tried: CaseClaim[] = [];
  for (const stimulus of listOf(session.script.interrupt)) {
    let holdNs = LONG_HOLD_NS;
    for (const testCase of session.cases) {
      session.begin(testCase);
      if (!session.runScript('irq-level', () => stimulus.provoke(session.bench))) continue;
      const claim = session.claimFor('irq', stimulus);
      if (claim) tried.push(claim);
      const level = judgeLevel(session, claim);
      if (level === undefined) continue;
      followInterrupt(session, stimulus, level, holdNs);
      if (level === claim?.start) reportUnclaimedLines(session);
      holdNs = SETTLE_NS;
    }
  }
  requireTried(session, 'irq', tried, ['irq-level', 'irq-hold', 'irq-latch']);
  const levels = [...new Set(tried.map(({ start }) => start))];
  if (levels.length > 0) session.ledger.pass('irq-level', `the card raises IRQ ${levels.join(', ')} as claimed`);
}

/** Gives the line that the card raised, claimed or not. */
function judgeLevel(session: Session, claim: CaseClaim | undefined): number | undefined {
  session.waitFor(() => irqsSeen(session).length > 0);
  const seen = irqsSeen(session);
  const expected = claim ? `IRQ ${claim.start}` : 'no interrupt';
  const found = seen.length > 0 ? `IRQ ${seen.join(' and ')}` : 'no interrupt';
  if (found !== expected) session.fail('irq-level', claim ?? session.current, expected, found);
  if (claim && seen.length === 0) {
    for (const id of ['irq-hold', 'irq-latch'] as const) session.ledger.notTested(id, 'the card raised no interrupt');
  }
  return seen[0];
}

function followInterrupt(session: Session, stimulus: InterruptStimulus, level: number, holdNs: number): void {
  const { bench, ledger } = session;
  const place = session.claimFor('irq', stimulus) ?? session.current;
  const isActive = (): boolean => bench.activeIrqs.includes(level);

  if (bench.channel.idleUntil(() => !isActive(), holdNs)) {
    session.fail('irq-hold', place, `IRQ ${level} held until it is serviced`, 'the line released by itself');
    // Whether service releases the line is left untried.
    ledger.noteMore('irq-hold');
    ledger.notTested('irq-latch', 'the interrupt did not last');
    return;
  }
  expectLatch(session, stimulus, true);
  const isServiced = session.runScript('irq-hold', () => stimulus.clear(bench));
  if (!isServiced || !session.waitFor(() => !isActive())) {
    if (isServiced)
      session.fail('irq-hold', place, `IRQ ${level} released once it is serviced`, 'the line still active');
    if (ledger.hasFaults('irq-hold')) ledger.notTested('irq-latch', 'the interrupt was never cleared');
    return;
  }
  expectLatch(session, stimulus, false);
  ledger.pass('irq-hold', `the line is held for ${LONG_HOLD_NS / 1e6} ms unserviced, and released when serviced`);
}

function expectLatch(session: Session, stimulus: InterruptStimulus, expected: boolean): void {
  if (!stimulus.pending) {
    session.ledger.notTested('irq-latch', "the script's interrupt has no pending() to read the latch");
    return;
  }
  let pending = false;
  if (!session.runScript('irq-latch', () => (pending = stimulus.pending?.(session.bench) ?? false))) return;
  if (Boolean(pending) !== expected) {
    const place = session.claimFor('irq', stimulus) ?? session.current;
    const wanted = expected ? 'set while the interrupt is pending' : 'clear once the interrupt is serviced';
    session.fail('irq-latch', place, `the latch ${wanted}`, expected ? 'it clear' : 'it set');
  }
  session.ledger.pass('irq-latch', 'the latch reads as set while the interrupt is pending, and as clear after');
}
