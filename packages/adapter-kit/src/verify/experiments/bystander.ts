// Lets another card use the channel at every level, as a bus master and as a DMA slave, while this one has no work.
import { CARD_BIT } from '../../bench/card-bench.ts';
import { RIVAL_LEVEL } from '../arbitration-watch.ts';
import { RIVAL_SLOT } from '../rival.ts';
import { SETTLE_NS, type Session } from '../session.ts';

const TURN_NS = 1000;
const BLOCK_TRANSFERS = 2;

export function tryBystander(session: Session): void {
  const { bench, rival, pins, ledger } = session;
  // A card without pins is told of no cycle but its own.
  if (!pins) return;
  session.begin(session.cases[0]);
  bench.advance(SETTLE_NS);
  if (session.linesSeen.size > 0) {
    ledger.notTested('bystander', 'the card is not idle once it is enabled');
    return;
  }
  const fail = (deed: string): void => {
    if (ledger.hasFaults('bystander')) ledger.noteMore('bystander');
    else session.fail('bystander', {}, 'an idle card to keep quiet while another has the channel', deed);
  };
  const stopWatching = bench.channel.observe({
    arbitration: ({ slots }) => {
      if (slots & CARD_BIT && !session.linesSeen.has('PREEMPT')) fail('it compete, though it had not driven -PREEMPT');
    },
    cycle: ({ master, selectedSlots }) => {
      if (master.slot === RIVAL_SLOT && selectedSlots & CARD_BIT) fail(`it answer a cycle of level ${master.level}`);
    },
  });
  const own = session.claims('arb').map(({ start }) => start);
  const levels = Array.from({ length: RIVAL_LEVEL + 1 }, (_, level) => level).filter((level) => !own.includes(level));
  const startNs = bench.nowNs;
  rival.enable();
  for (const [index, level] of levels.entries()) {
    rival.start(level);
    bench.advance(TURN_NS);
    rival.stop();
    rival.startBlock(level, BLOCK_TRANSFERS, index % 2 === 0);
    session.waitFor(() => !rival.isInBlock);
  }
  stopWatching();

  // A timer of the card's own may have run out meanwhile. It would do so on a quiet channel too.
  const [irq] = bench.activeIrqs;
  if (irq !== undefined) {
    const spentNs = bench.nowNs - startNs;
    session.begin(session.cases[0]);
    bench.advance(spentNs + 2 * SETTLE_NS);
    if (bench.activeIrqs.length === 0) fail(`IRQ ${irq} (does the card's own grant qualify -TC?)`);
  }
  ledger.pass('bystander', `the card keeps quiet while another uses the channel at ${levels.length} levels`);
}
