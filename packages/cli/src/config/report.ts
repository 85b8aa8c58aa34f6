import type { Advice, Configuration, FittedCard, Mismatch, Solution } from '@mca-kit/pos-sim';
import type { LoadNote } from '@mca-kit/system';

/** What a run of `mca config` has to say, in either format. */
export interface ConfigReport {
  /** What the resolver assumed or chose. */
  readonly loadNotes?: readonly LoadNote[];
  readonly cards: readonly FittedCard[];
  readonly configuration: Configuration;
  /** How the saved CMOS differed from the system. */
  readonly mismatches: readonly Mismatch[];
  /** With --solve. */
  readonly solver?: { readonly solution: Solution; readonly advice: Advice };
  /** Without --solve, after a conflict: what the solver would find. */
  readonly outlook?: Solution['status'];
  /** The files that were written. */
  readonly written: readonly string[];
}
