import type { Rule } from '@mca-kit/adf-parser';

/** A name or a number that some command prints, and what it means. */
export interface Topic {
  readonly id: string;
  /** Whose name it is, such as `verify check`. */
  readonly kind: string;
  readonly severity?: string;
  /** One sentence. */
  readonly summary: string;
  readonly explanation: string;
  /** Only for a rule of mca check, which has examples. */
  readonly rule?: Rule;
}

export type Meaning = readonly [summary: string, explanation: string];

export function topicsOf(kind: string, meanings: Readonly<Record<string, Meaning>>): Topic[] {
  return Object.entries(meanings).map(([id, [summary, explanation]]) => ({ id, kind, summary, explanation }));
}

/** The entries of a table, with the type of its keys. */
export function entriesOf<Key extends string, Value>(table: Readonly<Record<Key, Value>>): [Key, Value][] {
  return Object.entries(table) as [Key, Value][];
}
