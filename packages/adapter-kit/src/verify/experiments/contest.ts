// Has the card ask for the channel while a rival holds each higher priority in turn (Figure 2-43).

import { binaryDigits } from '@mca-kit/sim';
import { CARD_BIT } from '../../bench/card-bench.ts';
import type { FaultLocation } from '../cases.ts';
import { RIVAL_SLOT, type Rival } from '../rival.ts';
import type { Session } from '../session.ts';

/** Far longer than the rival's turn, after which a card that is asking must compete. */
const TURN_NS = 100_000;
const PATIENT_CONTESTS = 100;

/** `provoke` makes the card ask at this level, and tells whether it could. */
export function tryContests(
  session: Session,
  rival: Rival,
  level: number,
  place: FaultLocation,
  provoke: () => boolean,
): void {
  const { channel } = session.bench;
  let rivalLevel = 0;
  let contests = 0;
  let provoking = true;
  const stopWatching = channel.observe({
    arbitration: ({ rounds, slot, slots }) => {
      if (slots === CARD_BIT || !(slots & CARD_BIT)) return;
      // A script may wait for the card's first transfer.
      if (++contests >= PATIENT_CONTESTS && provoking) rival.stop();
      if (slot === RIVAL_SLOT) return;
      const seen = `ARB3-ARB0 settle at ${binaryDigits(rounds[rounds.length - 1], 4)}`;
      const expected = `the card at level ${level} to withdraw before level ${rivalLevel}`;
      session.fail('arb-contest', place, expected, seen, `level ${level}`);
    },
    cycle: ({ master, selectedSlots }) => {
      if (master.slot !== RIVAL_SLOT || !(selectedSlots & CARD_BIT)) return;
      session.fail('arb-contest', place, 'the card to keep out of the cycles of the winner', 'it answer one');
    },
  });

  // With the rival first, the processor runs only during arbitration, and that is when the card learns of its work.
  rival.enable();
  rival.start(rivalLevel);
  const provoked = provoke();
  provoking = false;
  rival.start(rivalLevel);
  let competed = provoked && session.waitFor(() => contests > 0);
  // A level changes between arbitrations, and the winner's cycle is over once the next has been counted.
  while (competed && rivalLevel < level) {
    const before = contests;
    competed = channel.idleUntil(() => contests > before + 1, TURN_NS);
    if (++rivalLevel < level) rival.start(rivalLevel);
  }
  rival.stop();
  stopWatching();
  if (competed) session.ledger.pass('arb-contest', 'the card withdraws before every higher priority');
  else session.ledger.notTested('arb-contest', 'the card stopped asking while a higher priority had the channel');
}
