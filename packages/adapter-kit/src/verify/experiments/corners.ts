// Runs a card that has pins at the legal extremes of the channel's timing.

import {
  CORNERS,
  type Corner,
  mixedCorner,
  noisyCorner,
  PARAMETERS,
  type PinCard,
  SLOW_CORNER,
  UNKNOWN_CORNER,
} from '@mca-kit/mca-bus';
import { counted } from '@mca-kit/sim';
import { CornerRun, type Need, withNeeds } from '../corners/corner-run.ts';
import { PortTrials } from '../corners/port-trials.ts';
import { trialsOf } from '../corners/trials.ts';
import { FAMILIES, type Family, type Fault } from '../report.ts';
import type { Session } from '../session.ts';
import { plotToVcd, withMatchedMemory } from '../timing-faults.ts';

const MIXTURES = 3;
const EXHAUSTIVE_MIXTURES = 40;
/** How many kinds of known noise must fail to repeat what X did, before that is put down to the simulator's caution. */
const CONFIRMATIONS = 4;

export function tryCorners(session: Session): void {
  if (session.pins) new CornerSearch(session, session.pins).run();
}

class CornerSearch {
  private readonly corners: readonly Corner[];
  /** What the card has been found to need. It gets that from then on, so that one cause is one fault. */
  private readonly needs: Need[] = [];
  private readonly faults: Map<string, Fault> = new Map();
  /** The first thing that went wrong with X. */
  private unrepeated: string | undefined;

  constructor(
    private readonly session: Session,
    private readonly card: PinCard,
  ) {
    const mixtures = Array.from({ length: session.options.exhaustive ? EXHAUSTIVE_MIXTURES : MIXTURES }, (_, index) =>
      mixedCorner(index + 1),
    );
    const isMatched = card.pinModel.outputs.includes('-MMCR');
    this.corners = [...CORNERS.filter(({ matchedMemory }) => isMatched || !matchedMemory), ...mixtures];
  }

  private get breaksLimits(): boolean {
    const { log, ledger, options } = this.session;
    if (options.keepsConsequences) return false;
    const failsSlowly = ledger.faults().some(([id, , { status }]) => id === 'protocol' && status === 'fail');
    return failsSlowly || [...log.breaches.values()].some(({ ofChip }) => !ofChip);
  }

  run(): void {
    const { session, card, corners } = this;
    const ports = new PortTrials(session);
    const runs = trialsOf(session, session.rival, ports).map((trial) => new CornerRun(session, card, trial));
    for (const [index, corner] of corners.entries()) {
      session.progress(`corner: ${corner.name}`, index / corners.length);
      for (const run of runs) this.tryCorner(run, corner);
    }
    if (session.options.keepsConsequences || (this.faults.size === 0 && !this.breaksLimits)) this.tryUnknown(runs);
    session.corners.push(...[SLOW_CORNER, ...corners, UNKNOWN_CORNER].map(({ name }) => name));

    for (const fault of this.faults.values()) session.ledger.add('corners', fault);
    if (this.breaksLimits)
      session.ledger.notTested('corners', 'the faults in timing or protocol would spoil the fast cycles');
    this.sumUp(ports);
    // The other checks are to find faults of their own, and not the results of these.
    const isSound = this.faults.size === 0 && !this.breaksLimits;
    if (!isSound) session.cyclePower();
    session.setBaseCorner(isSound ? undefined : SLOW_CORNER);
  }

  /** A pass says what it could not see. */
  private sumUp({ writes: { tried, seen } }: PortTrials): void {
    const { ledger, script, corners } = this.session;
    const usesCard = script.prepare || script.interrupt || script.arbitration || this.card.pinModel.needs?.length;
    if (tried > 0 && seen === 0 && !usesCard) {
      const advice = "let the script's prepare() check a write, or give the pin map the chip's needs";
      ledger.notTested('corners', `no port shows what is written to it; ${advice}`);
    }
    const remarks = [
      `the card works alike in ${counted(corners.length, 'corner')}`,
      seen < tried && `written data could be seen at ${seen} of ${counted(tried, 'port')}`,
      this.unrepeated && `with X outside the windows ${this.unrepeated}, which no noise repeated`,
    ];
    ledger.pass('corners', remarks.filter(Boolean).join('; '));
  }

  private tryCorner(run: CornerRun, named: Corner): void {
    const corner = withNeeds(named, this.needs);
    const { symptom, log } = run.attempt(corner);
    this.session.log.merge(log);
    if (!symptom || this.breaksLimits || this.faults.has('unexplained')) return;
    const [need, ...others] = run.diagnose(corner);
    if (!need && this.faults.size > 0 && !this.session.options.keepsConsequences) return;
    const plot = run.plot(corner, need?.id);
    const common = { status: 'fail', plot, waveform: plotToVcd(plot), families: this.familiesOf(run, corner) } as const;
    if (!need) {
      // The search ends here.
      this.session.ledger.noteMore('corners');
      const expected = `the card to work in the corner "${corner.name}" as it does with slow cycles`;
      this.faults.set('unexplained', { ...common, expected, seen: `that ${symptom}` });
      return;
    }
    const { what, bound, ns: limitNs } = PARAMETERS[need.id];
    const marginNs = -Math.abs(need.ns - limitNs);
    this.needs.push(need, ...others);
    const also = others.map(({ id, ns }) => `, with ${ns} ns of ${id}`).join('');
    this.faults.set(need.id, {
      ...common,
      timing: {
        parameter: need.id,
        what,
        bound,
        limitNs,
        measuredNs: need.ns,
        marginNs,
        corner: corner.name,
        pin: pinOf(what),
      },
      expected: `the card to work with ${need.id} (${what}) at ${limitNs} ns`,
      seen: `that it needs ${need.ns} ns${also}: in the corner "${corner.name}", ${symptom}`,
    });
  }

  /** Undefined for all. */
  private familiesOf(run: CornerRun, found: Corner): Family[] | undefined {
    if (!found.family) return undefined;
    const shows = (family: Family): boolean =>
      family === found.family ||
      this.corners.some((corner) => corner.family === family && run.attempt(withNeeds(corner, this.needs)).symptom);
    return withMatchedMemory((Object.keys(FAMILIES) as Family[]).filter(shows));
  }

  /** A simulator spreads X further than real logic would, so X only tells where to look harder with known levels. */
  private tryUnknown(runs: readonly CornerRun[]): void {
    const suspects = runs.filter((run) => {
      const { symptom, log } = run.attempt(UNKNOWN_CORNER);
      this.unrepeated ??= symptom;
      return symptom !== undefined || log.breaches.size > 0;
    });
    // An X may have lodged in a register that no reset clears.
    this.session.cyclePower();
    for (const run of suspects) {
      for (let seed = 1; seed <= CONFIRMATIONS; seed++) this.tryCorner(run, noisyCorner(seed));
    }
  }
}

/** The signal that a parameter's description names first. */
function pinOf(what: string): string {
  const name = /address|status|data|ARB\/-GNT|grant|-CD SETUP|-MMC CMD|CD CHRDY|-[A-Z]+/.exec(what)?.[0] ?? '-CMD';
  return { address: 'A', status: '-S0, -S1', data: 'D', grant: 'ARB/-GNT' }[name] ?? name;
}
