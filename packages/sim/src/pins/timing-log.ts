import { TICKS_PER_NS } from '../clock.ts';
import { type Plot, roundedNs } from './plot.ts';

/** A limit of the manual's, or a need of a chip behind the card. */
export interface Limit {
  readonly parameter: string;
  readonly what: string;
  readonly bound: 'min' | 'max';
  readonly limitNs: number;
  /** Limits that one slow path breaks together have the same cause. */
  readonly cause: string;
  readonly ofChip: boolean;
}

/** One parameter at its worst. */
export interface Margin {
  /** The manual's number, such as `T20`, or a need from the pin map, such as `YM3812 write: pulse`. */
  readonly parameter: string;
  /** Such as `-CMD to read data`. */
  readonly what: string;
  readonly bound: 'min' | 'max';
  readonly limitNs: number;
  /** What the card did. In a fault of the check `corners`: what the card needs, where the manual promises the limit. */
  readonly measuredNs: number;
  /** Negative outside the limit. */
  readonly marginNs: number;
  readonly corner: string;
  readonly pin: string;
}

/** The worst that one cause did. */
export interface Breach<Family = never> {
  readonly margin: Margin;
  readonly ofChip: boolean;
  /** In which cycle, and what may be behind it. */
  readonly detail: string;
  readonly plot: Plot;
  /** The families of the corners in which it showed. Undefined stands for all. */
  readonly families: Set<Family | undefined>;
}

/** Negative outside the limit. */
export function marginNsOf({ bound, limitNs }: Limit, measuredNs: number): number {
  return roundedNs(TICKS_PER_NS * (bound === 'min' ? measuredNs - limitNs : limitNs - measuredNs));
}

/** What has been measured on a card's pins. */
export class TimingLog<Family = never> {
  /** By parameter. */
  readonly margins: Map<string, Margin> = new Map();
  /** By cause. */
  readonly breaches: Map<string, Breach<Family>> = new Map();

  isWorst(parameter: string, marginNs: number): boolean {
    return marginNs < (this.margins.get(parameter)?.marginNs ?? Number.POSITIVE_INFINITY);
  }

  /** `describe` is called only for the worst so far. */
  addBreach(
    { cause, ofChip }: Limit,
    margin: Margin,
    family: Family | undefined,
    describe: () => Pick<Breach, 'detail' | 'plot'>,
  ): void {
    const known = this.breaches.get(cause);
    const families = (known?.families ?? new Set<Family | undefined>()).add(family);
    if (!known || margin.marginNs < known.margin.marginNs)
      this.breaches.set(cause, { margin, ofChip, families, ...describe() });
  }

  merge({ margins, breaches }: TimingLog<Family>): void {
    for (const [parameter, margin] of margins)
      if (this.isWorst(parameter, margin.marginNs)) this.margins.set(parameter, margin);
    for (const [cause, breach] of breaches) {
      const known = this.breaches.get(cause) ?? breach;
      const worse = breach.margin.marginNs < known.margin.marginNs ? breach : known;
      this.breaches.set(cause, { ...worse, families: new Set([...known.families, ...breach.families]) });
    }
  }
}
