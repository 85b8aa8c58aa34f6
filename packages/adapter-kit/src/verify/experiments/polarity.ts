// Finds a pin that the pin map has upside down: an output by its level at rest, and an input by inverting it.
import { CARD_ENABLE } from '@mca-kit/adf-parser';
import { type PinCard, type PinName, POS2 } from '@mca-kit/mca-bus';
import { STRAY_REQUESTS } from '../corners/trials.ts';
import { followingBits, isRegister, portsOf } from '../registers.ts';
import type { ArbitrationStimulus } from '../script.ts';
import { SETTLE_NS, type Session } from '../session.ts';
import { asksAfterBlock, countTransfers, provokeTransfers } from './dma.ts';
import { listOf } from './stimuli.ts';

const DECODED_INPUTS: readonly PinName[] = [
  'CHRESET',
  '-CD_SETUP',
  '-CMD',
  '-ADL',
  'M/-IO',
  '-S1',
  '-S0',
  'A',
  'MADE24',
  '-REFRESH',
];

/** An input, and what the card does only when that is inverted. */
type Inverted = readonly [input: PinName, deed: string];

/** Gives the reason for ending the run, if it finds one. */
export function findWrongPolarity(session: Session, card: PinCard): string | undefined {
  const { bench, ledger } = session;
  const { result } = session.apart(() => {
    session.reset();
    bench.advance(SETTLE_NS);
    const outputs = card.activeOutputs.filter((name) => name !== 'D');
    const decoded = findCure(card, DECODED_INPUTS, () => answers(session));
    if (decoded) return { input: [decoded, 'take its setup and answer at its addresses'] as const, outputs: [] };
    if (outputs.length > 0) return { input: undefined, outputs };
    return { input: findInvertedLanes(session, card) ?? findInvertedGrant(session, card), outputs };
  });
  const shown = (name: PinName): string => name.replaceAll('_', ' ');
  for (const name of result.outputs) {
    const seen = 'it active (does the pin map give its polarity, and does card enable gate it?)';
    session.fail('polarity', {}, `${shown(name)} inactive on a quiet channel after a reset`, seen);
  }
  if (result.input) {
    const [name, deed] = result.input;
    const seen = `that it does so only with ${shown(name)} inverted (does the pin map give its polarity?)`;
    session.fail('polarity', {}, `the card to ${deed}`, seen);
  }
  ledger.pass('polarity', 'no output is active at rest');
  return ledger.hasFaults('polarity') ? 'a pin has the wrong polarity' : undefined;
}

function withInverted<T>(card: PinCard, name: PinName, work: () => T): T {
  card.invertInput(name);
  const result = work();
  card.invertInput(undefined);
  return result;
}

/** The input whose inversion makes the card work, if it does not work as it is. */
function findCure(card: PinCard, names: readonly PinName[], works: () => boolean): PinName | undefined {
  const suspects = names.filter((name) => card.pinModel.inputs.includes(name));
  if (suspects.length === 0 || works()) return undefined;
  return suspects.find((name) => withInverted(card, name, works));
}

function answers(session: Session): boolean {
  const { bench, adf } = session;
  session.reset();
  if (bench.readIdWhenReady() !== adf.id) return false;
  session.begin(session.cases[0]);
  const answering = new Set(portsOf(session).map(({ claim }) => claim));
  const ranges = [...session.claims('io'), ...session.claims('mem')];
  return (bench.readSetup(POS2) & CARD_ENABLE) !== 0 && ranges.every((claim) => answering.has(claim));
}

/** With its enables inverted a wide register seems only to be a narrower one, which no other check would object to. */
function findInvertedLanes(session: Session, card: PinCard): Inverted | undefined {
  const { channel } = session.bench;
  const suspects = (['-SBHE', '-BE'] as const).filter((name) => card.pinModel.inputs.includes(name));
  if (suspects.length === 0) return undefined;
  for (const testCase of session.casesWithNewRanges) {
    session.begin(testCase, true, STRAY_REQUESTS);
    for (const port of portsOf(session).filter(({ size }) => size > 1)) {
      const gainsBits = (name: PinName): boolean => {
        const plain = followingBits(channel, port);
        const inverted = withInverted(card, name, () => followingBits(channel, port));
        return (plain & ~inverted) === 0 && isRegister((inverted & ~plain) >>> 0);
      };
      // A register that the card itself steps might do so once.
      const name = suspects.find((suspect) => gainsBits(suspect) && gainsBits(suspect));
      if (name) return [name, `store all of a ${8 * port.size}-bit write`];
    }
  }
  return undefined;
}

function findInvertedGrant(session: Session, card: PinCard): Inverted | undefined {
  const isMaster = card.pinModel.outputs.includes('-CMD');
  function find(stimulus: ArbitrationStimulus): Inverted | undefined {
    const testCase = session.cases.find((one) => session.claimFor('arb', stimulus, one));
    const level = testCase && session.claimFor('arb', stimulus, testCase)?.start;
    if (!testCase || level === undefined) return undefined;
    const provoke = (transfers?: number): boolean =>
      provokeTransfers(session, stimulus, isMaster ? undefined : level, transfers);
    const cleanly = (work: () => boolean) => (): boolean => {
      const { result, ledger } = session.apart(() => {
        session.begin(testCase, true, STRAY_REQUESTS);
        const worked = work();
        session.bench.reset();
        return worked;
      });
      return result && !ledger.faults().some(([, , { status }]) => status === 'fail');
    };
    const moves = cleanly(() => countTransfers(session, provoke, 2) > 0);
    if (findCure(card, ['ARB/-GNT'], moves)) return ['ARB/-GNT', 'win the channel and use it'];
    const takesBlock = cleanly(() => asksAfterBlock(session, level, provoke) === false);
    return !isMaster && findCure(card, ['-TC'], takesBlock) ? ['-TC', 'take a DMA block to its end'] : undefined;
  }
  return listOf(session.script.arbitration).reduce<Inverted | undefined>((found, one) => found ?? find(one), undefined);
}
