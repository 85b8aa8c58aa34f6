// The AMI-386XT at 6 MHz. What a design counts in SYSCLKs takes a third longer there, and so does a master's due wait.
import { AT_6_MHZ, slowTimings } from '@mca-kit/at/timings';
import { SLOW_ISA_CORNER } from '@mca-kit/isa-bus';
import { TimingLog } from '@mca-kit/sim';
import { listOf } from '../experiments/stimuli.ts';
import { MASTER_NS } from './bus-master.ts';
import { provoke } from './dma-request.ts';
import { everyPort, type IsaSession } from './session.ts';

const NAME = '6 MHz';

export function tryLowSpeed(session: IsaSession): void {
  const { bench, pins, ledger, log } = session;
  if (bench.machine !== 'ami-386xt' || !pins) return;
  const { outputs } = pins.pinModel;
  const countsWaits = pins.hasSysclk && outputs.includes('IOCHRDY') && !ledger.hasFaults('iochrdy');
  const isMaster = outputs.includes('-MASTER') && !ledger.hasFaults('master-tenure') && log.breaches.size === 0;
  bench.timings = slowTimings(AT_6_MHZ);
  session.corner = { ...SLOW_ISA_CORNER, name: NAME };
  session.heededRules = ['iochrdy-timeout', 'master-holds-refresh'];
  if (isMaster) serveMasters(session);
  // A slave's limits are for cycles at full speed.
  session.log = new TimingLog();
  if (countsWaits) useEveryAddress(session);
  bench.timings = undefined;
  Object.assign(session, { log, corner: SLOW_ISA_CORNER, heededRules: undefined });
}

function serveMasters(session: IsaSession): void {
  for (const testCase of session.casesWithNewRanges) {
    session.current = testCase;
    for (const stimulus of listOf(session.script.arbitration)) {
      const claim = session.claimFor('arb', stimulus);
      const cycles = claim && provoke(session, { ...stimulus, claim, channel: claim.start }, 'cascade');
      if (cycles && session.waitFor(() => cycles.length > 0)) session.bench.advance(MASTER_NS);
    }
  }
}

function useEveryAddress(session: IsaSession): void {
  for (const testCase of session.casesWithNewRanges) {
    session.begin(testCase);
    const ports = everyPort(session).map((address) => ({ space: 'io', address }) as const);
    for (const { space, address } of [...session.places(), ...ports]) {
      for (const write of [false, true]) session.touch(space, address, write);
    }
  }
}
