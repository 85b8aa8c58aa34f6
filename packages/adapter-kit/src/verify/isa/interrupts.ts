// Provokes each interrupt at every setting of the jumpers. The 8259 takes a rising edge, and needs the line high until
// it is acknowledged.
import type { IsaPinName } from '@mca-kit/isa-bus';
import { ISA_PORT_MASK, tenBitPorts } from '@mca-kit/pos-sim';
import { contains, describeAddress, sequence } from '@mca-kit/sim';
import type { CaseClaim } from '../cases.ts';
import { listOf, requireTried } from '../experiments/stimuli.ts';
import { placesOf } from '../registers.ts';
import type { InterruptStimulus } from '../script.ts';
import { SETTLE_NS } from '../session-base.ts';
import { othersChannels } from './dma-request.ts';
import { judgeRaisedLine, reportUnclaimedLines } from './lines.ts';
import type { IsaSession } from './session.ts';

/** How long an interrupt is left unserviced: once for long, and briefly at the other settings. */
const LONG_HOLD_NS = 5e6;

export function tryIsaInterrupts(session: IsaSession): void {
  const { bench, ledger } = session;
  const tried: CaseClaim[] = [];
  for (const stimulus of listOf(session.script.interrupt)) {
    let holdNs = LONG_HOLD_NS;
    for (const testCase of session.cases) {
      session.begin(testCase);
      const claim = session.claimFor('irq', stimulus);
      const wasHigh = claim !== undefined && bench.activeIrqs.includes(claim.start);
      session.rises.clear();
      if (!session.runScript('irq-level', () => stimulus.provoke(bench))) continue;
      if (claim) tried.push(claim);
      if (claim && wasHigh && !session.waitFor(() => session.risen('IRQ').length > 0, holdNs)) {
        session.fail(
          'irq-edge',
          claim,
          `a rising edge on IRQ ${claim.start}`,
          'the line high from the start (is it active low, as on the Micro Channel?)',
        );
        ledger.notTested('irq-level', 'the line never rose');
        continue;
      }
      const level = judgeRaisedLine(session, 'IRQ', claim);
      if (level === undefined) {
        if (claim) ledger.notTested('irq-edge', 'the card raised no interrupt');
        continue;
      }
      if (level === claim?.start) reportUnclaimedLines(session);
      followInterrupt(session, stimulus, level, holdNs);
      holdNs = SETTLE_NS;
    }
  }
  requireTried(session, 'irq', tried, ['irq-level', 'irq-edge']);
  const levels = [...new Set(tried.map(({ start }) => start))];
  if (levels.length > 0)
    ledger.pass('irq-level', `the card raises IRQ ${levels.join(', ')} as claimed, and drives no other`);
}

/** A read that clears the interrupt may be decoded more loosely than the data that it gives, and then shows in no sweep. */
function foreignReadThatLowers(session: IsaSession, level: number): string | undefined {
  const { pins, bench, ledger } = session;
  if (!pins || ledger.hasFaults('io-decode') || ledger.hasFaults('aen')) return undefined;
  const claims = session.claims('io').map(tenBitPorts);
  const [channel] = othersChannels(session);
  const hasFallen = (): boolean => !bench.activeIrqs.includes(level) || session.rises.has(`IRQ${level}`);
  session.rises.clear();
  for (const { address } of placesOf(session.claims('io'), () => 1)) {
    for (const port of sequence(0, 9).map((bit) => address ^ (1 << bit))) {
      if (claims.some((claim) => contains(claim, port & ISA_PORT_MASK))) continue;
      session.touch('io', port);
      if (hasFallen()) return `a read of ${describeAddress('io', port)}, which is not the card's`;
    }
    pins.probeTransfer({ channel, address, operation: 'to-memory', bytes: 1, timing: 'compatible', isOwn: false });
    if (hasFallen())
      return `another channel's transfer to ${describeAddress('memory', address)} (does AEN qualify the read?)`;
  }
  return undefined;
}

function followInterrupt(session: IsaSession, stimulus: InterruptStimulus, level: number, holdNs: number): void {
  const { bench, ledger } = session;
  const place = session.claimFor('irq', stimulus) ?? session.current;
  const isHigh = (): boolean => bench.activeIrqs.includes(level);
  const fail = (expected: string, seen: string): void => {
    session.fail('irq-edge', place, expected, seen);
    // The later steps are left untried.
    ledger.noteMore('irq-edge');
  };
  if (bench.idleUntil(() => !isHigh(), holdNs)) {
    fail(`IRQ ${level} high until it is serviced`, 'it fall by itself, which gives IRQ 7 if the processor is late');
    return;
  }
  const foreign = holdNs === LONG_HOLD_NS && foreignReadThatLowers(session, level);
  if (foreign) {
    fail(`IRQ ${level} high until it is serviced`, `it fall in ${foreign}`);
    return;
  }
  if (!session.runScript('irq-edge', () => stimulus.clear(bench))) return;
  if (!session.waitFor(() => !isHigh())) {
    fail(`IRQ ${level} to fall once it is serviced`, 'the line still high, so that the next interrupt has no edge');
    return;
  }
  bench.advance(SETTLE_NS);
  if (!session.runScript('irq-edge', () => stimulus.provoke(bench))) return;
  if (!session.waitFor(isHigh)) {
    fail(`IRQ ${level} to rise again for the next interrupt`, 'no edge');
    return;
  }
  if (session.pins?.roseFromFloating(`IRQ${level}` as IsaPinName)) {
    const seen = 'it rise from floating, which is no edge unless the card has a pull-down (if it has, waive this)';
    session.fail('irq-edge', place, `IRQ ${level} driven low before it rises`, seen);
  }
  ledger.pass(
    'irq-edge',
    `the line rises, stays high for ${LONG_HOLD_NS / 1e6} ms unserviced, falls when serviced, and rises again`,
  );
  bench.restorePins();
  bench.reset();
  if (isHigh()) session.warn('reset-drv', place, 'a reset to clear a pending interrupt', `IRQ ${level} still high`);
}
