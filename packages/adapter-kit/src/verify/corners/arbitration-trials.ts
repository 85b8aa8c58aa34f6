// The trials of a card that asks for the channel.
import { describeAddress, formatHex } from '@mca-kit/sim';
import { CARD_SLOT } from '../../bench/card-bench.ts';
import { MAX_DMA_TRANSFERS } from '../../bench/dma-block.ts';
import { asksAfterBlock, countTransfers, provokeTransfers } from '../experiments/dma.ts';
import type { Rival } from '../rival.ts';
import type { ArbitrationStimulus } from '../script.ts';
import { SETTLE_NS, type Session } from '../session.ts';
import type { Notes, Trial } from './trials.ts';

const MASTER_CYCLES = 12;
const CONTESTS = 4;

export function arbitrationTrials(session: Session, rival: Rival, stimulus: ArbitrationStimulus): Trial[] {
  const testCase = session.cases.find((one) => session.claimFor('arb', stimulus, one));
  const claim = testCase && session.claimFor('arb', stimulus, testCase);
  if (!claim) return [];
  const level = claim.start;
  const isMaster = session.pins?.pinModel.outputs.includes('-CMD') ?? false;
  const provoke = (transfers: number = MAX_DMA_TRANSFERS): boolean =>
    provokeTransfers(session, stimulus, isMaster ? undefined : level, transfers);
  const runs: ((notes: Notes) => void)[] = isMaster
    ? [(notes): void => tryOwnCycles(session, provoke, notes)]
    : [
        (notes): void => tryTransfers(session, provoke, notes),
        (notes): void => tryTerminalCount(session, level, provoke, notes),
      ];
  runs.push((notes) => tryWeakerRival(session, rival, level, provoke, notes));
  return runs.map((run) => ({ testCase, run }));
}

function tryTransfers(session: Session, provoke: () => boolean, notes: Notes): void {
  const count = countTransfers(session, provoke);
  // A card that feeds a slower device may well take fewer at a time on a faster channel.
  const judge = (slow: string | number): string | undefined =>
    count > Number(slow) || (count === 0 && slow !== 0) ? `got ${count} DMA transfers, and not ${slow}` : undefined;
  notes.set('one request', { value: count, judge });
}

function tryTerminalCount(
  session: Session,
  level: number,
  provoke: (transfers: number) => boolean,
  notes: Notes,
): void {
  const asks = asksAfterBlock(session, level, provoke);
  if (asks === undefined) return;
  // A card that asks again even with slow cycles is for the check dma-count.
  const judge = (slow: string | number): string | undefined =>
    asks && !slow ? 'was still asking, and not quiet' : undefined;
  notes.set('the card after -TC', { value: Number(asks), judge });
  notes.set('the interrupt after -TC', { value: session.bench.activeIrqs.length > 0 ? 'active' : 'inactive' });
}

function tryOwnCycles(session: Session, provoke: () => boolean, notes: Notes): void {
  let count = 0;
  const stop = session.bench.channel.observe({
    cycle: ({ master, write, space, address, data }) => {
      if (master.slot !== CARD_SLOT || ++count > MASTER_CYCLES) return;
      const deed = write ? `a write of ${formatHex(data)} to` : 'a read of';
      notes.set(`the master's cycle ${count}`, { value: `${deed} ${describeAddress(space, address)}` });
    },
  });
  if (provoke() && session.waitFor(() => count > 0)) session.waitFor(() => count >= MASTER_CYCLES, SETTLE_NS);
  stop();
}

/** The rival pulls low the bits below the first in which it loses, so the card must let go and then drive again (T45A). */
function tryWeakerRival(session: Session, rival: Rival, level: number, provoke: () => boolean, notes: Notes): void {
  const firstZero = 1 << (31 - Math.clz32(~level & 0xf));
  const rivalLevel = (level | firstZero) & -firstZero;
  if (rivalLevel >= 0xf || level >= 0xf) return;
  let wins = 0;
  let later = 0;
  const stop = session.bench.channel.observe({
    arbitration: ({ slot }) => {
      if (slot === CARD_SLOT) wins++;
      if (wins > 0) later++;
    },
  });
  rival.enable();
  rival.start(rivalLevel);
  if (provoke()) session.waitFor(() => later >= CONTESTS, 1e6);
  rival.stop();
  stop();
  notes.set(`the card, against level ${rivalLevel},`, { value: wins > 0 ? 'the winner' : 'never the winner' });
}
