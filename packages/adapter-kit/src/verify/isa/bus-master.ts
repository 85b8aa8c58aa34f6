// Lets a bus master in, and watches how long it stays and whether it waits for a slow slave.
import { counted } from '@mca-kit/sim';
import { BLOCK_NS, expectRelease, provoke, provokeUnserved, type Request } from './dma-request.ts';
import { judgeSuddenReset } from './lines.ts';
import type { IsaSession } from './session.ts';

/** Long enough for a master to need a refresh many times. */
export const MASTER_NS = 200_000;
/** Within the 2.5 us that a slave may take, and longer than any command that does not wait. */
const SLOW_SLAVE_NS = 2000;
const SLOW_CYCLES = 16;
const RESETS_AFTER_NS: readonly number[] = [200, 450, 700, 1100, 1600];

export function tryMaster(session: IsaSession, request: Request): void {
  const { bench, ledger } = session;
  const cycles = provoke(session, request, 'cascade');
  if (!cycles) return;
  if (!session.waitFor(() => cycles.length > 0, BLOCK_NS)) {
    session.fail('master-tenure', request.claim, 'a cycle of the master after its -DACK', 'none within 1 ms');
    ledger.notTested('dma-transfer', 'the master ran no cycle');
    return;
  }
  bench.advance(MASTER_NS);
  if (bench.bus.isHeldByMaster && !bench.idleUntil(() => !bench.bus.isHeldByMaster, BLOCK_NS)) {
    const seen = 'it kept for over 1 ms, in which the processor takes no interrupt';
    session.fail('master-tenure', request.claim, 'the bus back now and then', seen);
    ledger.notTested('dma-transfer', 'the master kept the bus');
    return;
  }
  ledger.pass('master-tenure', `in ${counted(cycles.length, 'cycle')}, memory never went 15 us without a refresh`);
  if (expectRelease(session, request))
    ledger.pass('dma-transfer', 'DRQ stays until -DACK, and the master stops asking when it is told to');
}

/** The board takes the bus back at once. */
export function tryResetInTenure(session: IsaSession, request: Request): void {
  if (!session.pins || session.ledger.hasFaults('reset-drv')) return;
  session.heededRules = [];
  for (const afterNs of RESETS_AFTER_NS) {
    if (!provokeUnserved(session, request)) break;
    session.pins.breakOffTenure(request.channel, afterNs);
    if (!judgeSuddenReset(session, request.claim, `${afterNs} ns after -DACK${request.channel}`)) break;
  }
  session.heededRules = undefined;
}

/** The bench's own RAM never extends a cycle. */
export function trySlowSlave(session: IsaSession, request: Request): void {
  if (!session.pins) return;
  // How long the master stays was judged with slaves that do not wait.
  session.heededRules = ['iochrdy-ignored'];
  const cycles = provoke(session, request, 'masked');
  if (cycles) {
    session.pins.extendMasterCycles(SLOW_SLAVE_NS);
    session.bench.cascade(request.channel);
    session.waitFor(() => cycles.length > SLOW_CYCLES, MASTER_NS);
  }
  session.heededRules = undefined;
}
