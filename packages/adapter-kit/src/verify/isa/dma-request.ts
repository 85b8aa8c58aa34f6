// What the trials of a DMA slave and of a bus master share.
import { type DmaTiming, ISA_DMA_CHANNELS, type IsaCycle, type PlayedTransfer } from '@mca-kit/isa-bus';
import { CARD_SLOT, DMA_BUFFER } from '../../bench/bench-base.ts';
import type { CaseClaim } from '../cases.ts';
import type { ArbitrationStimulus } from '../script.ts';
import { SETTLE_NS } from '../session-base.ts';
import type { IsaSession } from './session.ts';

/** How long a request is left waiting, and how long it may outlast the script's `clear`. */
export const UNSERVED_NS = 100_000;
export const BLOCK_NS = 1e6;

export interface Request extends ArbitrationStimulus {
  readonly channel: number;
  readonly claim: CaseClaim;
}

export function isAsking({ bench }: IsaSession, channel: number): boolean {
  return (bench.bus.drqLines & (1 << channel)) !== 0;
}

export function bytesOfChannel(channel: number): number {
  return channel < 4 ? 1 : 2;
}

/** Only the 82378 has a data sheet for the faster timings. */
export function fastestTiming({ bench }: IsaSession, { dmaTiming }: Request): DmaTiming {
  if (!dmaTiming || bench.machine !== 'intel-82378') return 'compatible';
  return dmaTiming === 'F' ? 'burst' : dmaTiming;
}

export function transferOf({ channel, direction }: Request, timing: DmaTiming): PlayedTransfer {
  return {
    ...{ channel, address: DMA_BUFFER, bytes: bytesOfChannel(channel), timing, isOwn: true },
    ...(direction === 'from-card' ? { operation: 'to-memory' } : { operation: 'from-memory', value: 0 }),
  };
}

export function othersChannels(session: IsaSession): number[] {
  return ISA_DMA_CHANNELS.filter((channel) => !session.claims('arb').some(({ start }) => start === channel));
}

/** Starts afresh, and makes the card ask with its channel ready for so many transfers. Gives the cycles that it then gets. */
export function provoke(
  session: IsaSession,
  request: Request,
  transfers: number | 'cascade' | 'masked',
): IsaCycle[] | undefined {
  const { bench } = session;
  const { channel: level, claim, direction, width = 8 } = request;
  session.begin(session.current);
  session.provoked = claim;
  const cycles: IsaCycle[] = [];
  bench.bus.observe({ cycle: (cycle) => void (cycle.master.slot === CARD_SLOT && cycles.push(cycle.copy())) });
  if (transfers === 'cascade') bench.cascade(level);
  else if (transfers !== 'masked')
    bench.startDma({ level, toCard: direction !== 'from-card', width, port: 0, address: DMA_BUFFER, transfers });
  return session.runScript('dma-channel', () => request.provoke(bench)) ? cycles : undefined;
}

/** Makes the card ask with its channel masked, so that a trial can play the transfers on its pins. */
export function provokeUnserved(session: IsaSession, request: Request): boolean {
  return provoke(session, request, 'masked') !== undefined && session.waitFor(() => isAsking(session, request.channel));
}

export function expectRelease(session: IsaSession, { channel, claim, clear }: Request): boolean {
  const { bench } = session;
  if (!session.runScript('dma-transfer', () => clear(bench))) return false;
  bench.advance(UNSERVED_NS);
  session.rises.clear();
  if (!bench.idleUntil(() => isAsking(session, channel) || session.rises.has(`DRQ${channel}`), SETTLE_NS)) return true;
  session.fail(
    'dma-transfer',
    claim,
    `DRQ ${channel} low within 100 us of the script's clear()`,
    'the card still asking',
  );
  return false;
}
