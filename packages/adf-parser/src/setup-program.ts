// What IBM's Set Configuration program of 1989 does with a file, as the diagnostics tell it.
import { check } from './check.ts';
import type { Diagnostic } from './diagnostic.ts';
import { applyFixes } from './fix.ts';
import type { ParsedAdf } from './parse.ts';
import { SETUP_RULES } from './rules/table.ts';
import { SYNTAX_SEVERITIES } from './syntax/faults.ts';

const SETUP_RULE_IDS: readonly string[] = SETUP_RULES.map(({ id }) => id);

/** False for an error after which the model may lack, or only guess at, something that the author wrote. */
export function leavesModelWhole({ rule, severity, setup }: Diagnostic): boolean {
  return severity !== 'error' || setup === undefined || !Object.hasOwn(SYNTAX_SEVERITIES, rule);
}

/** The first finding at which the program refuses the file or hangs; undefined if it reads the file. */
export function setupStop(parsed: ParsedAdf, fileName?: string): Diagnostic | undefined {
  return check(parsed, { dialect: '1989', fileName }).find(({ setup }) => setup !== undefined);
}

function isAboutReading({ rule, severity, setup }: Diagnostic): boolean {
  if (Object.hasOwn(SYNTAX_SEVERITIES, rule)) return severity === 'error';
  return (setup !== undefined && SETUP_RULE_IDS.includes(rule)) || rule === 'foreign-code-page';
}

/** What any command that reads a file should tell: the signs that it is misread, here or by the Setup program. */
export function setupFindings(parsed: ParsedAdf): Diagnostic[] {
  return check(parsed).filter(isAboutReading);
}

export interface MendedAdf {
  readonly parsed: ParsedAdf;
  /** The findings that are gone, with their places in the original. */
  readonly mended: readonly Diagnostic[];
  /** The `setupFindings` of the result. */
  readonly remaining: readonly Diagnostic[];
}

/** Makes the safe fixes for what the program refuses or hangs on, and no others. The model stays as it was. */
export function mendForSetup(original: ParsedAdf): MendedAdf {
  const found = setupFindings(original);
  const canMend = found.some(({ fix }) => fix?.safe) && found.every(leavesModelWhole);
  if (!canMend) return { parsed: original, mended: [], remaining: found };
  const { parsed } = applyFixes(original, { select: SETUP_RULE_IDS });
  const remaining = setupFindings(parsed);
  const mended = found.filter(({ rule, fix }) => fix?.safe && !remaining.some((left) => left.rule === rule));
  return { parsed, mended, remaining };
}
