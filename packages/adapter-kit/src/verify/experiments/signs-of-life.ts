// Faults that would fail every other check and bury their own cause. Most come from a wrong pin map.
import { CARD_ENABLE, formatId } from '@mca-kit/adf-parser';
import { type PinCard, POS2, SLOW_CORNER } from '@mca-kit/mca-bus';
import { NO_CARD } from '@mca-kit/pos-sim';
import type { CheckId } from '../report.ts';
import { UNUSED_PORT } from '../rival.ts';
import type { Session } from '../session.ts';
import { probe } from '../sweep.ts';
import { judgeTiming } from '../timing-faults.ts';
import { findWrongPolarity } from './polarity.ts';

const ARBITRARY_ADDRESS = 0xa5c396;
const BASIC_CHECKS: readonly CheckId[] = ['id', 'reset', 'pos-readback', 'disabled', 'io-decode', 'memory-decode'];

/** Reports why, if the card is not. */
export function isFitToTest(session: Session): boolean {
  const { pins } = session;
  session.setBaseCorner(SLOW_CORNER);
  const reason = (pins && findWrongPolarity(session, pins)) ?? findStuckLine(session) ?? findEmptySlot(session);
  if (pins && !reason) chooseReset(session, pins);
  if (reason) for (const id of BASIC_CHECKS) session.ledger.notTested(id, reason);
  return reason === undefined;
}

/** The bench's CHRESET is far shorter than T60 promises, and a card must not be blamed for that. */
function chooseReset(session: Session, card: PinCard): void {
  const { bench } = session;
  function isReset(full: boolean): boolean {
    card.setFullReset(false);
    session.reset();
    bench.program(session.cases[0].selection, true);
    card.setFullReset(full);
    bench.reset();
    bench.readIdWhenReady();
    return !(bench.readSetup(POS2) & CARD_ENABLE);
  }
  if (card.pinModel.inputs.includes('CHRESET'))
    card.setFullReset(session.apart(() => !isReset(false) && isReset(true)).result);
}

function findStuckLine(session: Session): string | undefined {
  session.reset();
  const { channel } = session.bench;
  if (probe(channel, 'memory', ARBITRARY_ADDRESS) === 'none') return undefined;
  const answer = probe(channel, 'io', UNUSED_PORT);
  if (answer === 'none') return undefined;
  const line = answer === 'with-feedback' ? '-CD SFDBK' : channel.lastCycle.waitNs > 0 ? 'CD CHRDY' : 'D';
  const seen = `${line} driven at unrelated addresses in both spaces (does the pin map give its polarity?)`;
  session.fail('disabled', {}, 'a card that has been reset to stay off the channel', seen);
  return 'the card answers every cycle';
}

function findEmptySlot(session: Session): string | undefined {
  const { bench, adf } = session;
  if (bench.readIdWhenReady() !== NO_CARD) return undefined;
  session.pins?.setLog(session.log);
  if (session.log.breaches.size > 0) {
    judgeTiming(session);
    return 'the card gives its ID at the wrong time';
  }
  const seen = 'FFFF, as from an empty slot (are -CD SETUP, CHRESET, the status and the address mapped and latched?)';
  session.fail('id', { line: adf.idSource?.line }, `the ID ${formatId(adf.id)} after a reset`, seen);
  return 'the card answers no setup cycle';
}
