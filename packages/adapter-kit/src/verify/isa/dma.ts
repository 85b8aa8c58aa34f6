// Provokes each request at every setting of the jumpers, and serves it as a DMA slave's or as a bus master's.
import { type DmaTiming, ISA_DMA_CHANNELS, type IsaCycle, type IsaPinName } from '@mca-kit/isa-bus';
import { counted, formatHex } from '@mca-kit/sim';
import { CARD_SLOT, DMA_BUFFER } from '../../bench/bench-base.ts';
import { MAX_DMA_TRANSFERS } from '../../bench/dma-block.ts';
import type { CaseClaim } from '../cases.ts';
import { listOf, requireTried } from '../experiments/stimuli.ts';
import type { ArbitrationStimulus } from '../script.ts';
import { SETTLE_NS } from '../session-base.ts';
import { judgeRaisedLine, reportUnclaimedLines } from './lines.ts';
import type { IsaSession } from './session.ts';

/** How long a request is left waiting, and how long it may outlast the script's `clear`. */
const UNSERVED_NS = 100_000;
/** Transfers that are further apart than this belong to different requests. */
const REQUEST_GAP_NS = 8000;
const MANY_TRANSFERS = 40;
const BLOCK_TRANSFERS = 3;
const BLOCK_NS = 1e6;
/** Long enough for a master to need a refresh many times. */
const MASTER_NS = 200_000;
const TOO_MANY = 'asks again';
const TIMINGS: Readonly<Record<string, DmaTiming>> = { A: 'A', B: 'B', F: 'burst' };

interface Request extends ArbitrationStimulus {
  readonly channel: number;
  readonly claim: CaseClaim;
}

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
  const isMaster = bench.bus.isMasterAsking(channel);
  if (pins && !tryOthersTransfer(session, request)) return;
  bench.restorePins();
  bench.reset();
  bench.advance(SETTLE_NS);
  if (isAsking(session, channel))
    session.fail('reset-drv', claim, 'a reset to end a request', `DRQ ${channel} still high`);
  for (const step of isMaster ? [tryMaster] : [trySlave, tryFasterTiming, tryCount, tryTerminalCount])
    step(session, request);
}

function isAsking({ bench }: IsaSession, channel: number): boolean {
  return (bench.bus.drqLines & (1 << channel)) !== 0;
}

/** Every slot sees T/C and the commands of every channel. */
function tryOthersTransfer(session: IsaSession, { channel, claim }: Request): boolean {
  const claimed = session.claims('arb').map(({ start }) => start);
  const irqs = session.bench.activeIrqs.length;
  for (const other of ISA_DMA_CHANNELS.filter((each) => !claimed.includes(each))) {
    for (const operation of ['to-memory', 'from-memory'] as const) {
      const transfer = { channel: other, operation, address: DMA_BUFFER, bytes: other < 4 ? 1 : 2, value: 0 };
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

/** Starts afresh, and makes the card ask with its channel ready for so many transfers. Gives the cycles that it then gets. */
function provoke(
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

function expectRelease(session: IsaSession, { channel, claim, clear }: Request): boolean {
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

function trySlave(session: IsaSession, request: Request): void {
  const { channel, claim, direction, width } = request;
  const cycles = provoke(session, request, MAX_DMA_TRANSFERS);
  if (!cycles) return;
  const { pins, ledger } = session;
  if (!session.waitFor(() => cycles.length > 0)) {
    ledger.notTested('dma-transfer', 'the card did not ask again after a reset');
    return;
  }
  const bits = channel < 4 ? 8 : 16;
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
  const { channel, direction, dmaTiming } = request;
  if (!dmaTiming || !session.pins || session.bench.machine !== 'intel-82378') return;
  if (!provoke(session, request, 'masked') || !session.waitFor(() => isAsking(session, channel))) return;
  const toMemory = direction === 'from-card';
  const answer = session.pins.probeTransfer({
    ...{ channel, address: DMA_BUFFER, bytes: channel < 4 ? 1 : 2, timing: TIMINGS[dmaTiming], isOwn: true },
    ...(toMemory ? { operation: 'to-memory' } : { operation: 'from-memory', value: 0 }),
  });
  if (toMemory && answer.driven === 0) {
    session.fail('dma-transfer', request.claim, `data within the -IOR of a type ${dmaTiming} transfer`, 'none');
  }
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

function tryMaster(session: IsaSession, request: Request): void {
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
