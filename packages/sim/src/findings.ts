// The bookkeeping that the monitors of all buses share.

/** CS and EIP of an instruction. */
export interface CodeLocation {
  readonly cs: number;
  readonly eip: number;
}

interface Breach<Rule extends string> {
  readonly rule: Rule;
  readonly severity: 'error' | 'warning';
  /** When it first happened. */
  readonly timeNs: number;
  /** What was seen the first time. */
  readonly message: string;
  /** What to change. */
  readonly advice: string;
}

/** A breach of a bus's rules. */
export interface BusFinding<Rule extends string = string> extends Breach<Rule> {
  /** Absent when no card is involved. */
  readonly slot?: number;
  /** Where the processor was the first time. Absent on a bus that has no processor. */
  readonly location?: CodeLocation;
  readonly count: number;
}

/** Keeps the first breach of a rule by a slot about a subject, and counts the others. Returns this occurrence. */
export function noteFinding<Rule extends string>(
  found: Map<string, BusFinding<Rule>>,
  { message, ...breach }: Breach<Rule>,
  slot: number,
  location: CodeLocation | undefined,
  subject: string | number,
): BusFinding<Rule> {
  const key = `${breach.rule} ${slot} ${subject}`;
  const occurrence = { ...breach, ...(slot > 0 && { slot }), ...(location && { location }), message, count: 1 };
  const first = found.get(key);
  found.set(key, first ? { ...first, count: first.count + 1 } : occurrence);
  return occurrence;
}
