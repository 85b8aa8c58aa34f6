// What a card is put through in each corner. A trial only notes what it sees: the slow corner says what is right.
import { formatId } from '@mca-kit/adf-parser';
import { type Corner, POS2, type RuleName } from '@mca-kit/mca-bus';
import { encodePos } from '@mca-kit/pos-sim';
import { formatHex } from '@mca-kit/sim';
import type { Case } from '../cases.ts';
import { listOf } from '../experiments/stimuli.ts';
import type { Rival } from '../rival.ts';
import type { InterruptStimulus } from '../script.ts';
import type { Session } from '../session.ts';
import { arbitrationTrials } from './arbitration-trials.ts';
import type { PortTrials } from './port-trials.ts';

export interface TrialNote {
  readonly value: string | number;
  /** Says what is wrong with this value, if anything. Absent: it must be the same as in the slow corner. */
  judge?(slow: string | number): string | undefined;
}

/** By what was looked at, such as `the ID`. */
export type Notes = Map<string, TrialNote>;

export interface Trial {
  readonly testCase: Case;
  /** Runs on the card as `Session.begin` leaves it. */
  run(notes: Notes, corner: Corner): void;
}

/** What patterns in a control register, or a request that nothing serves, may set off. */
export const STRAY_REQUESTS: readonly RuleName[] = [
  'grant-timeout',
  'burst-timeout',
  'arbitration-conflict',
  'processor-starved',
  'chrdy-long',
];

export function trialsOf(session: Session, rival: Rival, ports: PortTrials): Trial[] {
  const { cases, script } = session;
  const [first] = cases;
  // A choice may switch on a range that the first choices lack, such as a ROM.
  const rangesOf = ({ claims }: Case): number => claims.filter(({ kind }) => kind === 'io' || kind === 'mem').length;
  const widest = cases.reduce((best, other) => (rangesOf(other) > rangesOf(best) ? other : best));
  const on = (testCase: Case, run: (session: Session, notes: Notes) => void): Trial => ({
    testCase,
    run: (notes) => run(session, notes),
  });
  const { channelCheck } = script;
  return [
    on(cases[cases.length - 1], trySetup),
    { testCase: widest, run: (notes, corner) => ports.run(notes, corner) },
    ...listOf(script.interrupt).map((stimulus) => on(first, (_, notes) => tryInterrupt(session, stimulus, notes))),
    ...listOf(script.arbitration).flatMap((stimulus) => arbitrationTrials(session, rival, stimulus)),
    ...(channelCheck ? [on(first, (_, notes) => tryChannelCheck(session, channelCheck.provoke, notes))] : []),
  ];
}

function trySetup({ bench, adf, current }: Session, notes: Notes): void {
  notes.set('the ID', { value: formatId(bench.readIdWhenReady()) });
  for (const [index, written] of encodePos(adf, current.selection, true).slice(0, 4).entries()) {
    const set = current.setters.flatMap(({ settings }) => settings.pos).filter((pos) => pos.index === index);
    const mask = set.reduce((bits, pos) => bits | pos.mask, index === 0 ? 1 : 0);
    const value = formatHex(bench.readSetup(POS2 + index) & mask);
    if (mask) notes.set(`port 10${POS2 + index}h, written with ${formatHex(written)},`, { value });
  }
}

function tryInterrupt(session: Session, stimulus: InterruptStimulus, notes: Notes): void {
  const { bench } = session;
  function noteState(when: string): void {
    notes.set(`the interrupt ${when}`, { value: bench.activeIrqs.map((level) => `IRQ ${level}`).join() || 'inactive' });
    session.runScript('irq-latch', () =>
      notes.set(`the pending latch ${when}`, { value: stimulus.pending?.(bench) ? 'set' : 'clear' }),
    );
  }
  if (!session.runScript('irq-level', () => stimulus.provoke(bench))) return;
  session.waitFor(() => bench.activeIrqs.length > 0);
  noteState('once provoked');
  if (!session.runScript('irq-hold', () => stimulus.clear(bench))) return;
  session.waitFor(() => bench.activeIrqs.length === 0);
  noteState('once serviced');
}

function tryChannelCheck(session: Session, provoke: (bench: Session['bench']) => void, notes: Notes): void {
  const { bench } = session;
  if (!session.runScript('channel-check', () => provoke(bench))) return;
  notes.set('-CHCK once provoked', { value: session.waitFor(() => bench.channelCheck) ? 'active' : 'inactive' });
}
