// Port 61h latches -IOCHCK, so a pulse is enough. But while the line stays low, no card's next error gives an NMI.
import type { IsaSession } from './session.ts';

export function tryIochck(session: IsaSession): void {
  const { bench, ledger } = session;
  const { channelCheck } = session.script;
  // A script that the card shares with its Micro Channel port may provoke what only that has.
  if (!session.pins?.pinModel.outputs.includes('-IOCHCK')) return;
  if (!channelCheck) {
    ledger.notTested('iochck', 'the card has a pin for -IOCHCK, but no script provokes it');
    return;
  }
  const { provoke, clear } = channelCheck;
  function raises(): boolean {
    session.begin(session.cases[0]);
    if (!session.runScript('iochck', () => provoke(bench))) return false;
    if (session.waitFor(() => session.rises.has('IOCHCK'))) return true;
    session.fail('iochck', session.current, '-IOCHCK low once it is provoked', 'none');
    return false;
  }

  if (!raises()) return;
  bench.restorePins();
  bench.reset();
  if (bench.channelCheck)
    session.fail('reset-drv', session.current, 'a reset to release -IOCHCK', 'the line still low');
  if (!raises() || !session.runScript('iochck', () => clear?.(bench))) return;
  if (session.waitFor(() => !bench.channelCheck))
    ledger.pass('iochck', 'the line goes low for an error, and is released');
  else if (!clear) ledger.notTested('iochck', 'the line stays low, and the script has no clear()');
  else session.fail('iochck', session.current, '-IOCHCK released once it is cleared', 'the line still low');
}
