import type { SourceRange } from '@mca-kit/adf-parser';
import type { Claimant } from '../claims.ts';
import type { Configuration } from '../configuration.ts';
import type { ConfigureOptions } from '../system.ts';

export interface SolveOptions extends ConfigureOptions {}

/** A field to change in Change Configuration. */
export interface Change {
  /** 0 is the system board. */
  readonly slot: number;
  readonly itemIndex: number;
  readonly prompt: string;
  readonly from: string;
  readonly to: string;
}

/** An item, or a card's FixedResources. Only a pinned item has a `choice`. */
export interface BlamedItem extends Claimant {
  readonly source?: SourceRange;
}

interface Verdict {
  /** What IBM's program makes of the system. It knows nothing of pins. */
  readonly firstFit: Configuration;
  /** The solution; where none was found, what `configure` gives. */
  readonly configuration: Configuration;
}

/** A card without a usable ADF, or in a slot that it does not fit, stays disabled even so. */
export interface Solved extends Verdict {
  readonly status: 'solved';
  readonly changes: readonly Change[];
  readonly featuresOff: number;
  /** The number of IRQ lines that more than one item uses. */
  readonly sharedIrqs: number;
  /** False when the budget ran out before a better solution could be ruled out. */
  readonly optimal: boolean;
}

export interface Impossible extends Verdict {
  readonly status: 'impossible';
  /** A minimal conflicting set: remove any one item and the rest fit. */
  readonly blamed: readonly BlamedItem[];
  /** False when the budget ran out before `blamed` was as small as that. */
  readonly minimal: boolean;
  readonly explanation: string;
}

/** The budget ran out. A solution may or may not exist. */
export interface Undecided extends Verdict {
  readonly status: 'undecided';
}

export type Solution = Solved | Impossible | Undecided;
