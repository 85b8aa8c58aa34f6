import { constants } from 'node:os';

/** The input has findings: errors, conflicts, failed checks or an unmet `--expect`. */
export const EXIT_FINDINGS = 1;

/** Wrong usage, or input that cannot be opened. */
export const EXIT_USAGE = 2;

/** Ends the command with exit code 2. The message goes to stderr, with no stack trace. */
export class UsageError extends Error {}

/** Sets exit code 1, unless something worse has happened. */
export function failWithFindings(): void {
  process.exitCode ||= EXIT_FINDINGS;
}

/** As a shell reports a program that the signal killed. */
export function exitCodeAfter(signal: NodeJS.Signals): number {
  return 128 + constants.signals[signal];
}
