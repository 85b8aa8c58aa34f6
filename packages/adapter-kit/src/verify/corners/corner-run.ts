// Runs one trial in corner after corner, and finds the parameter that is behind a failure.
import {
  ADAPTER_SETUP_PORT,
  CARD_SETUP,
  type Corner,
  eased,
  type Family,
  GIVEN_PARAMETERS,
  PARAMETERS,
  type ParameterId,
  type PinCard,
  type Plot,
  POS_BASE,
  POS2,
  SLOW_CORNER,
  SLOWER_CORNER,
  type TimingLog,
} from '@mca-kit/mca-bus';
import { CARD_SLOT } from '../../bench/card-bench.ts';
import type { Ledger } from '../ledger.ts';
import { followingBits, PATTERNS, portsOf } from '../registers.ts';
import type { Session } from '../session.ts';
import { type Notes, STRAY_REQUESTS, type Trial } from './trials.ts';

/** A card that took some time in the slow corner is given this many times as much in the others. */
const PATIENCE = 4;
const LEAST_PATIENCE_NS = 200_000;
/** Easing these also spaces the cycles out, for which T23A is the better name. */
const SPACING: readonly ParameterId[] = ['T17', 'T18', 'T9', 'T10', 'T25'];
/** When a bus master gets its read data. */
const MASTER_DATA: readonly ParameterId[] = ['T20', 'T28D', 'T29S'];
const PLOT_NS = 450;

interface Outcome {
  readonly notes: Notes;
  readonly ledger: Ledger;
  readonly log: TimingLog<Family>;
}

export interface Attempt {
  /** The first thing that went otherwise than in the slow corner. */
  readonly symptom: string | undefined;
  readonly log: TimingLog<Family>;
}

/** What the card must be given, where the manual promises less. */
export interface Need {
  readonly id: ParameterId;
  readonly ns: number;
}

export function withNeeds(corner: Corner, needs: readonly Need[]): Corner {
  return needs.reduce((easier, { id, ns }) => eased(easier, id, ns), corner);
}

export class CornerRun {
  private readonly slow: Outcome;
  private readonly patienceNs: number;

  /** Runs the trial in the slow corner. What is found there is wrong at any timing, and goes to the session's ledger. */
  constructor(
    private readonly session: Session,
    private readonly card: PinCard,
    private readonly trial: Trial,
  ) {
    const startNs = session.bench.nowNs;
    this.slow = this.run(SLOW_CORNER, Number.POSITIVE_INFINITY);
    this.patienceNs = Math.max(LEAST_PATIENCE_NS, PATIENCE * (session.bench.nowNs - startNs));
    const slower = this.run(SLOWER_CORNER, this.patienceNs);
    for (const [what, { value }] of this.slow.notes)
      if (slower.notes.get(what)?.value !== value) this.slow.notes.delete(what);
    for (const { ledger, log } of [this.slow, slower]) {
      for (const [id, key, fault] of ledger.faults()) session.ledger.add(id, fault, key);
      session.log.merge(log);
    }
  }

  attempt(corner: Corner): Attempt {
    const outcome = this.run(corner, this.patienceNs);
    return { symptom: this.symptomOf(outcome), log: outcome.log };
  }

  /** What the card must be given for the symptom to go. It is one parameter, unless no one is enough. */
  diagnose(corner: Corner): Need[] {
    const ids = GIVEN_PARAMETERS.filter((id) => corner.matchedMemory || !id.includes('FC'));
    // Of the parameters that cure it by themselves, the one that needs least added.
    let best: Need | undefined;
    for (const id of ids) best = this.leastCure(corner, id, best && Math.abs(best.ns - corner.ns[best.id]) - 1) ?? best;
    if (best) return [best];

    let needs: Need[] = ids.map((id) => ({ id, ns: SLOW_CORNER.ns[id] }));
    const without = (id: ParameterId): Need[] => needs.filter((need) => need.id !== id);
    if (this.attempt(withNeeds(corner, needs)).symptom) return [];
    for (const id of [...SPACING, ...ids.toReversed()])
      if (!this.attempt(withNeeds(corner, without(id))).symptom) needs = without(id);
    for (const [index, need] of needs.entries())
      needs[index] = this.leastCure(withNeeds(corner, without(need.id)), need.id) ?? need;
    return needs;
  }

  private leastCure(corner: Corner, id: ParameterId, mostNs: number = Number.POSITIVE_INFINITY): Need | undefined {
    const sign = PARAMETERS[id].bound === 'min' ? 1 : -1;
    const cures = (addedNs: number): boolean =>
      !this.attempt(eased(corner, id, corner.ns[id] + sign * addedNs)).symptom;
    let enough = Math.min(sign * (SLOW_CORNER.ns[id] - corner.ns[id]), mostNs);
    if (enough <= 0 || !cures(enough)) return undefined;
    for (let tooLittle = 0; enough - tooLittle > 1; ) {
      const middle = Math.floor((enough + tooLittle) / 2);
      if (cures(middle)) enough = middle;
      else tooLittle = middle;
    }
    return { id, ns: corner.ns[id] + sign * enough };
  }

  /** The card's pins in this corner, where the parameter shows. */
  plot(corner: Corner, id: ParameterId | undefined): Plot {
    const { session, card, trial } = this;
    const { bench } = session;
    const figure = id && PARAMETERS[id].figure;
    let plot: Plot | undefined;
    let hasMoved = false;
    // A trial in which the card has the channel is drawn up to the grant that follows its transfer.
    const stopWatching = bench.channel.observe({
      cycle: ({ master, terminalCount }) => {
        hasMoved ||= master.slot === CARD_SLOT && (terminalCount || figure !== PARAMETERS.T52.figure);
      },
      arbitration: () => {
        if (!hasMoved) return;
        const data = id && MASTER_DATA.includes(id) ? (['D'] as const) : [];
        plot ??= card.plotLatest(2 * PLOT_NS, ['ARB/-GNT', '-TC', 'CHRDYRTN', '-PREEMPT', ...data]);
      },
    });
    this.run(corner, this.patienceNs);
    stopWatching();
    return (
      plot ??
      session.apart(() => {
        card.setCorner(corner);
        session.begin(trial.testCase, true, STRAY_REQUESTS);
        const ports = figure === PARAMETERS.T61.figure ? [] : portsOf(session);
        const [port] = id?.includes('FC') ? ports.filter(({ space }) => space === 'memory') : ports;
        if (port) followingBits(bench.channel, port, PATTERNS.slice(0, 1));
        else {
          // The write that would end setup is slow, and would fill the plot.
          bench.writeIo(ADAPTER_SETUP_PORT, CARD_SETUP | (CARD_SLOT - 1));
          bench.readIo(POS_BASE + POS2);
        }
        card.finishCycle();
        const latest = card.plotLatest(port ? 1.5 * PLOT_NS : 2 * PLOT_NS, [
          '-ADL',
          'D',
          '-CD_SETUP',
          ...(id === 'T12' ? (['-SBHE'] as const) : []),
          ...(id === 'T33' ? (['-BE'] as const) : []),
        ]);
        if (!port) bench.writeIo(ADAPTER_SETUP_PORT, 0);
        return latest;
      }).result
    );
  }

  private run(corner: Corner, patienceNs: number): Outcome {
    const { session, card, trial } = this;
    const notes: Notes = new Map();
    const { ledger, log } = session.apart(() => {
      card.setCorner(corner);
      session.patienceNs = patienceNs;
      session.begin(trial.testCase, true, STRAY_REQUESTS);
      trial.run(notes, corner);
      // What the trial has set going must not run on into the next.
      session.bench.reset();
    });
    return { notes, ledger, log };
  }

  private symptomOf({ notes, ledger }: Outcome): string | undefined {
    for (const [what, slow] of this.slow.notes) {
      const note = notes.get(what);
      const wrong = note?.judge
        ? note.judge(slow.value)
        : note && note.value !== slow.value && `was ${note.value}, and not ${slow.value}`;
      if (wrong) return `${what} ${wrong}`;
    }
    const known = new Set(this.session.ledger.faults().map(([, key]) => key));
    const fault = ledger.faults().find(([, key, { status }]) => status === 'fail' && !known.has(key))?.[2];
    if (fault) return fault.expected === 'the script to run' ? `the script failed: ${fault.seen}` : fault.seen;
    const missing = [...this.slow.notes.keys()].find((what) => !notes.has(what));
    return missing && `${missing} was never reached`;
  }
}
