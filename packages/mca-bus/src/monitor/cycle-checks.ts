import { describeAddress, describeSlot } from '@mca-kit/sim';
import type { Answers } from '../cycles/answers.ts';
import type { Cycle } from '../cycles/cycle.ts';
import type { SetupPorts } from '../cycles/setup.ts';
import type { Monitor } from './monitor.ts';

/** The manual's timing notes allow 3.0 us, and its signal description 3.5 us. */
export const CHRDY_ADVISED_NS = 3000;
const CHRDY_LIMIT_NS = 3500;

export function checkWait(monitor: Monitor, cycle: Cycle, slot: number, waitNs: number): void {
  if (slot === 0 || waitNs <= CHRDY_ADVISED_NS) return;
  const held = Number.isFinite(waitNs) ? `for ${waitNs} ns` : 'without end';
  const message = `CD CHRDY was inactive ${held} at ${describeAddress(cycle.space, cycle.address)}`;
  monitor.report(waitNs > CHRDY_LIMIT_NS ? 'chrdy-timeout' : 'chrdy-long', slot, message);
}

/** Reports each party after the first. Two devices on the board are not the channel's concern. */
export function checkConflicts(monitor: Monitor, cycle: Cycle, answers: Answers): void {
  const parties = answers.list.slice(0, answers.count).map(({ slot }) => slot);
  const [first, ...others] = [...new Set(parties)].sort((a, b) => a - b);
  for (const slot of others) {
    // The board and a card in setup together have a rule of their own.
    if (first === 0 && slot === cycle.setupSlot) continue;
    const place = describeAddress(cycle.space, cycle.address);
    const message = `${describeSlot(first)} and ${describeSlot(slot)} both answered ${place}`;
    monitor.report('address-conflict', slot, message, `${first} ${cycle.space}`);
  }
}

export function checkSetup(monitor: Monitor, cycle: Cycle, setup: SetupPorts, accessBytes: number): void {
  const port = describeAddress('io', cycle.address);
  const parties = [
    ...(setup.boardInSetup ? ['the system board'] : []),
    ...(setup.videoInSetup ? ['the VGA'] : []),
    ...(setup.slot > 0 ? [`slot ${setup.slot}`] : []),
  ];
  if (parties.length > 1) {
    monitor.report('setup-conflict', setup.slot, `${parties.join(' and ')} were in setup together at ${port}`);
  }
  if (accessBytes > 1) {
    monitor.report('pos-word-access', setup.slot, `a ${8 * accessBytes}-bit access reached ${port} in setup`);
  }
}

/** T60. */
const SHORTEST_RESET_NS = 100e6;

export function checkResetPulse(monitor: Monitor, widthNs: number): void {
  if (widthNs >= SHORTEST_RESET_NS) return;
  monitor.report('reset-short', 0, `CHRESET was active for ${widthNs / 1000} us; the minimum is 100 ms`);
}
