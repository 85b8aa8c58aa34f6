// What IBM's Set Configuration program of 1989 does with a file, as the diagnostics tell it.
import { check } from './check.ts';
import type { Diagnostic } from './diagnostic.ts';
import type { ParsedAdf } from './parse.ts';
import { SYNTAX_SEVERITIES } from './syntax/faults.ts';

/** False for an error after which the model may lack, or only guess at, something that the author wrote. */
export function leavesModelWhole({ rule, severity, setup }: Diagnostic): boolean {
  return severity !== 'error' || setup === undefined || !Object.hasOwn(SYNTAX_SEVERITIES, rule);
}

/** The first finding at which the program refuses the file or hangs; undefined if it reads the file. */
export function setupStop(parsed: ParsedAdf, fileName?: string): Diagnostic | undefined {
  return check(parsed, { dialect: '1989', fileName }).find(({ setup }) => setup !== undefined);
}
