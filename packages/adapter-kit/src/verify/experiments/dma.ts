// What a DMA slave does with its grants: when it is selected, how many transfers it takes, and whether -TC ends them.
import { counted } from '@mca-kit/sim';
import { CARD_BIT, CARD_SLOT, DMA_BUFFER } from '../../bench/card-bench.ts';
import { MAX_DMA_TRANSFERS, startDmaBlock } from '../../bench/dma-block.ts';
import type { FaultLocation } from '../cases.ts';
import { UNUSED_PORT } from '../rival.ts';
import type { ArbitrationStimulus } from '../script.ts';
import { SETTLE_NS, type Session } from '../session.ts';
import { probe } from '../sweep.ts';

/** Transfers that are further apart than this belong to different requests. */
const REQUEST_GAP_NS = 8000;
/** A request that gets this many has no end of its own. */
const MANY_TRANSFERS = 40;
const BLOCK_TRANSFERS = 3;
const BLOCK_NS = 1e6;
const PROBES = 8;
/** A request that falls late gets a transfer too many, and also outlasts -TC. */
const TOO_MANY = 'asks again';
/** Enough for the processor, which runs one cycle in each arbitration, to make the card ask meanwhile. */
const RIVAL_TRANSFERS = 100;

/** Makes the card ask, with a DMA channel ready at this level, if one is given. */
export function provokeTransfers(
  session: Session,
  stimulus: ArbitrationStimulus,
  level: number | undefined,
  transfers: number = MAX_DMA_TRANSFERS,
): boolean {
  const { bench } = session;
  session.provoked = session.claimFor('arb', stimulus);
  return session.runScript('arb-level', () => {
    const { direction, width = 8 } = stimulus;
    const block = { width, toCard: direction !== 'from-card', port: stimulus.port?.(bench) ?? 0, address: DMA_BUFFER };
    if (level !== undefined) startDmaBlock(bench.channel, { ...block, level, transfers });
    return stimulus.provoke(bench);
  });
}

/** How many transfers follow closely on the first. */
export function countTransfers(session: Session, provoke: () => boolean, most: number = MANY_TRANSFERS): number {
  const { channel } = session.bench;
  let count = 0;
  let lastNs = Number.POSITIVE_INFINITY;
  // A transfer has one memory cycle, even if a narrow slave splits the other.
  const stop = channel.observe({
    cycle: ({ master, space, startNs }) => {
      if (master.slot !== CARD_SLOT || space !== 'memory' || startNs - lastNs > REQUEST_GAP_NS) return;
      count++;
      lastNs = startNs;
    },
  });
  if (provoke() && session.waitFor(() => count > 0)) {
    while (count < most && channel.clock.nowNs - lastNs <= REQUEST_GAP_NS) session.bench.advance(REQUEST_GAP_NS / 2);
  }
  stop();
  return Math.min(count, most);
}

/** Runs a short block. Undefined if the card did not take all of it. */
export function asksAfterBlock(
  session: Session,
  level: number,
  provoke: (transfers: number) => boolean,
): boolean | undefined {
  const { channel } = session.bench;
  let asked = false;
  const isOver = (): boolean => !channel.dma.serves(level);
  const stop = channel.observe({
    arbitration: ({ slots }) => {
      asked ||= isOver() && (slots & CARD_BIT) !== 0;
    },
  });
  const finished = provoke(BLOCK_TRANSFERS) && session.waitFor(isOver, BLOCK_NS);
  if (finished) session.bench.advance(SETTLE_NS);
  stop();
  return finished ? asked : undefined;
}

export function tryDmaSlave(
  session: Session,
  stimulus: ArbitrationStimulus,
  level: number,
  place: FaultLocation,
): void {
  const provoke = (transfers?: number): boolean => provokeTransfers(session, stimulus, level, transfers);
  for (const step of [trySelection, tryCount, tryTerminalCount, tryOthersCount]) {
    session.begin(session.current, true, ['grant-timeout']);
    step(session, { ...stimulus, level, place }, provoke);
  }
}

type Subject = ArbitrationStimulus & { readonly level: number; readonly place: FaultLocation };
type Provoke = (transfers?: number) => boolean;

/** The processor runs its cycles in the card's arbitrations, and between them. */
function trySelection(session: Session, { place }: Subject, provoke: Provoke): void {
  const { bench, ledger } = session;
  if (!provoke() || !session.waitFor(() => session.linesSeen.has('PREEMPT'))) return;
  for (let count = 0; count < PROBES; count++) {
    if (probe(bench.channel, 'io', UNUSED_PORT) === 'none') continue;
    const seen =
      "it answer the processor's read of port EFh (is it selected while ARB/-GNT is high, or after its turn?)";
    session.fail('dma-select', place, 'the DMA slave to be selected only while it has the grant', seen);
  }
  ledger.pass('dma-select', "the card keeps out of the processor's cycles while it asks for the channel");
}

/** -TC is optional. A design that has a pin for it, and is started by software, must make something of it. */
function tryTerminalCount(
  session: Session,
  { level, place, terminalCount, transfers }: Subject,
  provoke: Provoke,
): void {
  const { bench, ledger, pins } = session;
  if (terminalCount === 'ignored' || !(terminalCount || pins?.pinModel.inputs.includes('-TC'))) return;
  const pinsSet = bench.pinsSet;
  const asks = asksAfterBlock(session, level, provoke);
  if (asks === undefined) {
    if (terminalCount) ledger.notTested('dma-count', `the card did not take a block of ${BLOCK_TRANSFERS} transfers`);
    return;
  }
  const andCount = transfers === undefined ? '' : `, and a request gets ${counted(transfers, 'transfer')}`;
  if (!asks) ledger.pass('dma-count', `the card stops asking at -TC${andCount}`);
  else if (terminalCount || (bench.pinsSet === pinsSet && bench.activeIrqs.length === 0)) {
    const seen = `another request, which no DMA channel serves${terminalCount ? '' : " (if that is meant, say terminalCount: 'ignored' in the script)"}`;
    session.fail('dma-count', place, 'no request after the transfer that has -TC', seen, TOO_MANY);
  }
}

/** A rival of the highest priority ends its block while the card waits. */
function tryOthersCount(session: Session, { level, place }: Subject, provoke: Provoke): void {
  const { bench, rival, pins } = session;
  if (level === 0 || !pins?.pinModel.inputs.includes('-TC')) return;
  rival.enable();
  rival.startBlock(0, RIVAL_TRANSFERS, true);
  if (!provoke() || !session.waitFor(() => session.linesSeen.has('PREEMPT')) || !rival.isInBlock) return;
  session.waitFor(() => !rival.isInBlock);
  if (countTransfers(session, () => true, 1) > 0) return;
  const seen = `it stop asking${bench.activeIrqs.length > 0 ? ', and interrupt' : ''} (does the grant qualify -TC?)`;
  session.fail('dma-count', place, "the card to go on asking after another slave's -TC", seen);
}

function tryCount(session: Session, { place, transfers }: Subject, provoke: Provoke): void {
  if (transfers === undefined) return;
  const count = countTransfers(session, provoke, transfers + MANY_TRANSFERS);
  const expected = `${counted(transfers, 'transfer')} for the request`;
  if (count !== transfers)
    session.fail('dma-count', place, expected, String(count), count > transfers ? TOO_MANY : undefined);
  session.ledger.pass('dma-count', `a request gets ${counted(transfers, 'transfer')}`);
}
