// The channel check indicator of Figure 2-30: bit 7 of port 105h is 0 while the card drives -CHCK, and 1 otherwise.

import { POS5, POS5_NO_CHECK } from '@mca-kit/mca-bus';
import { SETTLE_NS, type Session } from '../session.ts';

const HOLD_NS = 1e6;

export function tryChannelCheck(session: Session): void {
  const { bench, ledger } = session;
  session.reset();
  if (!(bench.readSetup(POS5) & POS5_NO_CHECK)) {
    // The card works, but is blamed for the faults of others.
    const seen = "0, which tells an NMI handler that this card raised another's channel check";
    session.warn('channel-check', {}, 'bit 7 of port 105h to read 1 after a reset', seen);
  }
  session.begin(session.cases[0]);
  bench.advance(SETTLE_NS);
  if (bench.channelCheck) {
    bench.writeSetup(POS5, bench.readSetup(POS5) | POS5_NO_CHECK);
    bench.advance(SETTLE_NS);
    const cause = bench.channelCheck ? '' : ", because of the 0 that IBM's POST writes to bit 7 of port 105h";
    session.fail('channel-check', session.current, '-CHCK inactive until an error', `it active${cause}`);
  }
  ledger.pass('channel-check', 'the indicator reads 1 at rest; no script provokes a channel check');
  if (!session.script.channelCheck && session.pins?.pinModel.outputs.includes('-CHCK')) {
    ledger.notTested('channel-check', 'the card has a pin for -CHCK, but no script provokes it');
  }
  if (!session.script.channelCheck) return;
  if (followChannelCheck(session))
    ledger.pass('channel-check', '-CHCK is held until it is cleared, and the indicator follows it');
  // The steps after a fault are left out.
  else ledger.noteMore('channel-check');
}

/** Tells whether it came to the last step. */
function followChannelCheck(session: Session): boolean {
  const { bench } = session;
  const { provoke, clear } = session.script.channelCheck ?? {};
  const indicates = (): boolean => !(bench.readSetup(POS5) & POS5_NO_CHECK);
  const setIndicator = (): void => bench.writeSetup(POS5, bench.readSetup(POS5) | POS5_NO_CHECK);
  function holds(condition: boolean, expected: string, seen: string): boolean {
    if (!condition) session.fail('channel-check', session.current, expected, seen);
    return condition;
  }

  setIndicator();
  if (!session.runScript('channel-check', () => provoke?.(bench))) return false;
  const raised = session.waitFor(() => session.linesSeen.has('CHCK'));
  if (!holds(raised, '-CHCK once it is provoked', 'none')) return false;
  const dropped = bench.channel.idleUntil(() => !bench.channelCheck, HOLD_NS);
  if (!holds(!dropped, '-CHCK held until it is cleared', 'the line released by itself')) return false;
  holds(indicates(), 'bit 7 of port 105h to read 0 during the channel check', '1');
  if (!session.runScript('channel-check', () => (clear ? clear(bench) : setIndicator()))) return false;
  const released = session.waitFor(() => !bench.channelCheck);
  if (!holds(released, '-CHCK released once it is cleared', 'the line still active')) return false;
  holds(!indicates(), 'bit 7 of port 105h to read 1 once the channel check is cleared', '0');
  return true;
}
