// Faults in the open files, other than those of the ADF rules: from a compiler, a running model or Verify.
import { type Signal, signal } from '@preact/signals';
import type { Workspace } from './workspace.ts';

/** Lines and columns count from 1. Without columns it covers its line. */
export interface Finding {
  readonly file: string;
  readonly line: number;
  readonly column?: number;
  readonly endLine?: number;
  readonly endColumn?: number;
  readonly severity: 'error' | 'warning';
  readonly message: string;
  /** Another tool's name for it, such as TypeScript's number. */
  readonly code?: string;
  /** A name that `mca explain` knows. */
  readonly rule?: string;
}

/** By who found them, such as `verify`. */
export const findings: Signal<ReadonlyMap<string, readonly Finding[]>> = signal(new Map());

/** Replaces all that `owner` found before. */
export function setFindings(owner: string, found: readonly Finding[]): void {
  findings.value = new Map(findings.peek()).set(owner, found);
}

export function clearFindings(): void {
  findings.value = new Map([...findings.peek().keys()].map((owner) => [owner, []]));
}

/** One for each line of a message that starts `card.v:12: ` or `card.v:12:3: ` with the name of an open file. */
export function findingsIn({ files }: Workspace, text: string, severity: Finding['severity'] = 'error'): Finding[] {
  return text.split('\n').flatMap((row) => {
    const [, file, line, column, message] = /^\s*(.+?):(\d+)(?::(\d+))?: (.*)/.exec(row) ?? [];
    if (!files.some(({ name }) => name === file)) return [];
    return [{ file, line: Number(line), column: column ? Number(column) : undefined, severity, message }];
  });
}
