// What `verify` says of a card, once the results of its experiments have been weighed.
import {
  CHECKS,
  type CheckResult,
  type FamilyFit,
  type Fault,
  ISA_CHECKS,
  type VerifyReport,
} from '../verify/report.ts';

/** What each check asks of a card. */
export const RULES_OF_CHECKS = {
  ...CHECKS,
  ...ISA_CHECKS,
  engine: 'A Verilog design runs as it is written, and has no combinational loop',
  waivers: 'Every waiver fits exactly one finding',
} as const;

/**
 * Why a check that found nothing, or nothing but what is waived, is no pass. The model follows the ADF; `defineAdapter`
 * does that part for the model; the card has nothing of the kind; or every finding is waived.
 */
export type Basis = 'follows-adf' | 'kit' | 'no-subject' | 'waived';

export interface WaivedFault extends Fault {
  readonly reason: string;
}

export interface JudgedCheck extends Omit<CheckResult, 'id'> {
  readonly id: keyof typeof RULES_OF_CHECKS;
  /** Only with the status `not-tested`. */
  readonly basis?: Basis;
  /** These are not among `faults`. */
  readonly waived?: readonly WaivedFault[];
}

/** A file that looks like part of a design. */
export interface DesignFile {
  readonly path: string;
  /** Such as `Verilog` or `pin map`. */
  readonly kind: string;
}

export interface TestedModel {
  /** `TypeScript`, `JavaScript`, `Verilog`, `VHDL` or `stock card`. */
  readonly kind: string;
  /** For a stock card, its name. */
  readonly files: readonly string[];
  readonly pinMap?: string;
  readonly script?: string;
}

/** Design files near the ADF that were not run, and what would run them. */
export interface UntestedFiles {
  readonly files: readonly DesignFile[];
  /** Sentences, and commands or JSON, which start with two spaces. */
  readonly advice: readonly string[];
}

export interface JudgedFamily extends FamilyFit {
  readonly models: string;
  /** What would make the card unfit, if it were not waived. */
  readonly waived: readonly string[];
}

export interface Verdict extends Omit<VerifyReport, 'ok' | 'checks' | 'families'> {
  readonly checks: readonly JudgedCheck[];
  readonly families: readonly JudgedFamily[];
}

export interface CardVerdict extends Verdict {
  /** Every slot that holds this design. */
  readonly slots: readonly number[];
  readonly id: string;
  readonly name: string;
  /** The ADF's path. */
  readonly adf: string;
  /** Absent if only the ADF was checked. */
  readonly model?: TestedModel;
  readonly untested?: UntestedFiles;
  /** Where its waivers are, or would be. A stock card has no such place. */
  readonly waiverFile?: string;
  /** The file of each fault whose waveform was saved. */
  readonly waveforms?: ReadonlyMap<Fault, string>;
}

export function isFailure({ status }: JudgedCheck, strict: boolean): boolean {
  return status === 'fail' || (strict && status === 'warn');
}

export function allPass(cards: readonly Verdict[], strict: boolean): boolean {
  return !cards.some(({ checks }) => checks.some((check) => isFailure(check, strict)));
}
