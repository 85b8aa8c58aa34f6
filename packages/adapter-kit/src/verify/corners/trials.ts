// What a card is put through in each corner. A trial only notes what it sees: the slow corner says what is right.
import { formatId } from '@mca-kit/adf-parser';
import { POS2, type RuleName } from '@mca-kit/mca-bus';
import { encodePos } from '@mca-kit/pos-sim';
import { describeAddress, formatHex } from '@mca-kit/sim';
import type { Case } from '../cases.ts';
import { listOf } from '../experiments/stimuli.ts';
import { type CardPort, followingBits, isRegister, PATTERNS, portsOf, read, write } from '../registers.ts';
import { type Rival, UNUSED_PORT } from '../rival.ts';
import type { InterruptStimulus } from '../script.ts';
import type { Session } from '../session.ts';
import { arbitrationTrials } from './arbitration-trials.ts';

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
  run(notes: Notes): void;
}

/** What patterns in a control register, or a request that nothing serves, may set off. */
export const STRAY_REQUESTS: readonly RuleName[] = [
  'grant-timeout',
  'burst-timeout',
  'arbitration-conflict',
  'processor-starved',
  'chrdy-long',
];

/** An unsteady read counts only when it is seen again and again. */
const READS = 3;

export function trialsOf(session: Session, rival: Rival): Trial[] {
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
    on(widest, tryRegisters),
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

function tryRegisters(session: Session, notes: Notes): void {
  const { channel } = session.bench;
  for (const port of portsOf(session)) {
    const place = describeAddress(port.space, port.address);
    notes.set(`the size and feedback of ${place}`, { value: `${8 * port.size} bits, ${port.feedback}` });
    const following = followingBits(channel, port);
    notes.set(place, { value: following, judge: (slow) => judgeRegister(Number(slow), following, port) });
    if (isRegister(following)) tryNeighbours(session, port, following, notes);
    const values = new Set(Array.from({ length: READS }, () => read(channel, port)));
    if (port.space === 'memory' && following === 0)
      notes.set(`what ${place} reads`, { value: [...values].map((value) => formatHex(value)).join(' and ') });
  }
}

function judgeRegister(slow: number, following: number, { size }: CardPort): string | undefined {
  const lost = (slow & ~following) >>> 0;
  return isRegister(slow) && lost
    ? `does not read back what was written (bits ${formatHex(lost, 2 * size)})`
    : undefined;
}

/** A register must keep its value while cycles for others, and for its other bytes, come close before and after. */
function tryNeighbours({ bench: { channel } }: Session, port: CardPort, mask: number, notes: Notes): void {
  const place = describeAddress(port.space, port.address);
  const values = PATTERNS.map((pattern) => {
    channel.readIo(UNUSED_PORT);
    write(channel, port, pattern);
    channel.writeIo(UNUSED_PORT, ~pattern & 0xff);
    channel.readIo(UNUSED_PORT);
    if (port.size > 1) write(channel, { ...port, address: port.address + (pattern & 1), size: 1 }, 0x96);
    return formatHex((read(channel, port) & mask) >>> 0);
  });
  notes.set(`${place}, between other cycles,`, { value: values.join(', ') });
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
