// Provokes each request at every setting of the jumpers, and serves it as a DMA slave's or as a bus master's.
import type { IsaPinName } from '@mca-kit/isa-bus';
import { counted, formatHex } from '@mca-kit/sim';
import { DMA_BUFFER } from '../../bench/bench-base.ts';
import { MAX_DMA_TRANSFERS } from '../../bench/dma-block.ts';
import type { CaseClaim } from '../cases.ts';
import { listOf, requireTried } from '../experiments/stimuli.ts';
import { SETTLE_NS } from '../session-base.ts';
import { tryMaster, tryResetInTenure, trySlowSlave } from './bus-master.ts';
import { tryDmaData } from './dma-data.ts';
import {
  BLOCK_NS,
  bytesOfChannel,
  expectRelease,
  fastestTiming,
  isAsking,
  othersChannels,
  provoke,
  provokeUnserved,
  type Request,
  transferOf,
  UNSERVED_NS,
} from './dma-request.ts';
import { judgeRaisedLine, reportUnclaimedLines } from './lines.ts';
import type { IsaSession } from './session.ts';

/** Transfers that are further apart than this belong to different requests. */
const REQUEST_GAP_NS = 8000;
const MANY_TRANSFERS = 40;
const BLOCK_TRANSFERS = 3;
/** Enough to fill a FIFO. */
const MOST_DEMANDED = 2048;
const TOO_MANY = 'asks again';

export function tryIsaDma(session: IsaSession): void {
  const { bench, ledger } = session;
  const tried: CaseClaim[] = [];
  for (const stimulus of listOf(session.script.arbitration)) {
    for (const testCase of session.cases) {
      session.begin(testCase);
      const claim = session.claimFor('arb', stimulus);
      if (
        claim &&
        tried.some(({ source }) => source === claim.source) &&
        listOf(session.script.arbitration).length === 1
      )
        continue;
      session.provoked = claim;
      if (!session.runScript('dma-channel', () => stimulus.provoke(bench))) continue;
      if (claim) tried.push(claim);
      const channel = judgeRaisedLine(session, 'DRQ', claim);
      if (!claim) continue;
      if (channel === claim.start) serve(session, { ...stimulus, channel, claim });
      else ledger.notTested('dma-transfer', 'the card did not ask on the claimed channel');
    }
  }
  requireTried(session, 'arb', tried, ['dma-channel', 'dma-transfer'], 'DMA channel');
  const channels = [...new Set(tried.map(({ start }) => start))];
  if (channels.length > 0)
    ledger.pass('dma-channel', `the card asks on DRQ ${channels.join(', ')} as claimed, and drives no other`);
}

/** The card has raised DRQ, and its channel is masked. */
function serve(session: IsaSession, request: Request): void {
  const { bench, pins, ledger } = session;
  const { channel, claim } = request;
  reportUnclaimedLines(session);
  if (pins && !pins.pinModel.inputs.includes(`-DACK${channel}` as IsaPinName)) {
    session.fail('dma-channel', claim, `-DACK${channel} to reach the card with DRQ ${channel}`, 'no pin that has it');
    ledger.notTested('dma-transfer', 'the card has no -DACK');
    return;
  }
  if (bench.idleUntil(() => !isAsking(session, channel), UNSERVED_NS)) {
    session.fail('dma-transfer', claim, `DRQ ${channel} high until -DACK`, 'it fall unserved');
    return;
  }
  if (pins?.roseFromFloating(`DRQ${channel}` as IsaPinName)) {
    const seen = 'it floating, which the controller may take for a request unless the line has a pull-down';
    session.warn('dma-transfer', claim, `DRQ ${channel} driven low until the card asks`, seen);
  }
  const isMaster = bench.bus.isMasterAsking(channel);
  if (pins && !tryOthersTransfer(session, request)) return;
  bench.restorePins();
  bench.reset();
  bench.advance(SETTLE_NS);
  if (isAsking(session, channel))
    session.fail('reset-drv', claim, 'a reset to end a request', `DRQ ${channel} still high`);
  for (const step of isMaster
    ? [tryMaster, trySlowSlave, tryResetInTenure]
    : [trySlave, tryDmaData, tryFasterTiming, tryDemand, tryCount, tryTerminalCount])
    step(session, request);
}

/** Every slot sees T/C and the commands of every channel. */
function tryOthersTransfer(session: IsaSession, { channel, claim }: Request): boolean {
  const irqs = session.bench.activeIrqs.length;
  for (const other of othersChannels(session)) {
    for (const operation of ['to-memory', 'from-memory'] as const) {
      const transfer = { channel: other, operation, address: DMA_BUFFER, bytes: bytesOfChannel(other), value: 0 };
      session.pins?.probeTransfer({ ...transfer, timing: 'compatible', terminalCount: true, isOwn: false });
    }
    session.pins?.settle();
    if (isAsking(session, channel) && session.bench.activeIrqs.length === irqs) continue;
    const seen = `it ${isAsking(session, channel) ? 'interrupt' : 'stop asking'} (does its own -DACK qualify T/C and the commands?)`;
    session.fail('dma-count', claim, `the card to ignore the last transfer of channel ${other}`, seen, 'other');
    return false;
  }
  return true;
}

function trySlave(session: IsaSession, request: Request): void {
  const { channel, claim, direction, width } = request;
  const cycles = provoke(session, request, MAX_DMA_TRANSFERS);
  if (!cycles) return;
  const { pins, ledger } = session;
  if (!session.waitFor(() => cycles.length > 0)) {
    ledger.notTested('dma-transfer', 'the card did not ask again after a reset');
    return;
  }
  const bits = 8 * bytesOfChannel(channel);
  // The monitor judges a model's own width, and a design that has only eight data lines.
  if (pins && width !== undefined && width !== bits) {
    session.fail(
      'dma-transfer',
      claim,
      `a card that moves ${bits} bits, as channel ${channel} does`,
      `a script that says ${width}`,
    );
  }
  const driven = direction === 'from-card' ? pins?.lastTransfer.driven : undefined;
  if (driven !== undefined && driven !== 2 ** bits - 1) {
    const seen = driven === 0 ? 'no data' : `the bits ${formatHex((2 ** bits - 1) & ~driven)} float`;
    session.fail('dma-transfer', claim, `${bits} bits of data with -DACK${channel} and -IOR`, seen);
  }
  const isWidthKnown = !pins || pins.dataBits === 8 || width !== undefined || driven !== undefined;
  const widths = isWidthKnown ? 'the widths agree' : "the width is not tested without the script's";
  if (expectRelease(session, request))
    ledger.pass('dma-transfer', `DRQ stays until -DACK and ends when the card is told; ${widths}`);
}

function tryFasterTiming(session: IsaSession, request: Request): void {
  const { direction, dmaTiming } = request;
  if (!dmaTiming || !session.pins || session.bench.machine !== 'intel-82378') return;
  if (!provokeUnserved(session, request)) return;
  const answer = session.pins.probeTransfer(transferOf(request, fastestTiming(session, request)));
  if (direction === 'from-card' && answer.driven === 0) {
    session.fail('dma-transfer', request.claim, `data within the -IOR of a type ${dmaTiming} transfer`, 'none');
  }
}

/** In single mode DRQ has until the end of -DACK, which `tryCount` judges. */
function tryDemand(session: IsaSession, request: Request): void {
  if (!request.demandMode || !session.pins || !provokeUnserved(session, request)) return;
  if (session.pins.probeDemand(transferOf(request, fastestTiming(session, request)), MOST_DEMANDED)) return;
  session.ledger.notTested(
    'timing',
    `DRQ did not fall in ${MOST_DEMANDED} transfers, so demandMode has nothing to time`,
  );
}

function tryCount(session: IsaSession, request: Request): void {
  const { bench, ledger } = session;
  const { claim, transfers } = request;
  const cycles = transfers === undefined ? undefined : provoke(session, request, MAX_DMA_TRANSFERS);
  if (transfers === undefined || !cycles) return;
  session.waitFor(() => cycles.length > 0);
  for (
    let before = 0;
    cycles.length > before && cycles.length < transfers + MANY_TRANSFERS;
    bench.advance(REQUEST_GAP_NS)
  )
    before = cycles.length;
  const gap = cycles.findIndex(
    ({ startNs }, index) => index > 0 && startNs - cycles[index - 1].startNs > REQUEST_GAP_NS,
  );
  const count = Math.min(gap < 0 ? cycles.length : gap, transfers + MANY_TRANSFERS);
  if (count !== transfers) {
    session.fail(
      'dma-count',
      claim,
      `${counted(transfers, 'transfer')} for the request`,
      String(count),
      count > transfers ? TOO_MANY : undefined,
    );
  }
  ledger.pass('dma-count', `a request gets ${counted(transfers, 'transfer')}`);
}

/** T/C is optional. A design that has a pin for it, and is started by software, must make something of it. */
function tryTerminalCount(session: IsaSession, request: Request): void {
  const { bench, ledger } = session;
  const { channel, claim, terminalCount, transfers } = request;
  if (terminalCount === 'ignored' || !(terminalCount || session.pins?.pinModel.inputs.includes('TC'))) return;
  const pinsSet = bench.pinsSet;
  if (!provoke(session, request, BLOCK_TRANSFERS) || !session.waitFor(() => !bench.servesDma(channel), BLOCK_NS)) {
    if (terminalCount) ledger.notTested('dma-count', `the card did not take a block of ${BLOCK_TRANSFERS} transfers`);
    return;
  }
  bench.advance(SETTLE_NS);
  const andCount = transfers === undefined ? '' : `, and a request gets ${counted(transfers, 'transfer')}`;
  if (!isAsking(session, channel)) ledger.pass('dma-count', `the card stops asking at T/C${andCount}`);
  else if (terminalCount || (bench.pinsSet === pinsSet && bench.activeIrqs.length === 0)) {
    const advice = terminalCount ? '' : " (if that is meant, say terminalCount: 'ignored' in the script)";
    session.fail(
      'dma-count',
      claim,
      'no request after the transfer that has T/C',
      `DRQ ${channel} high${advice}`,
      TOO_MANY,
    );
  }
}
