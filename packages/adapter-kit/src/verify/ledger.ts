import { CHECKS, type CheckId, type CheckResult, type Fault, STATUSES } from './report.ts';

const FAULTS_KEPT = 16;
const FAULTS_IN_MESSAGE = 4;

interface Entry {
  passed?: string;
  untested?: string;
  hasMore?: boolean;
  readonly faults: Map<string, Fault>;
}

/** One line for each of the first faults. */
export function faultSummary(faults: readonly Fault[]): string {
  const lines = faults.slice(0, FAULTS_IN_MESSAGE).map(({ choice, line, expected, seen }) => {
    const place = [choice, line && `ADF line ${line}`].filter(Boolean).join(', ');
    return `${place && `${place}: `}expected ${expected}; saw ${seen}`;
  });
  if (faults.length > FAULTS_IN_MESSAGE) lines.push(`and ${faults.length - FAULTS_IN_MESSAGE} more`);
  return lines.join('\n');
}

/** The same for one fault at each address of a range, and in each choice of an item. */
function variantOf({ choice = '', seen }: Fault): string {
  return `${choice.split(' = ')[0]} ${seen.replace(/(port|address) [\dA-F]+h/g, '')}`;
}

/** Gathers what the experiments find. The worst news about a check gives its status. */
export class Ledger {
  private readonly entries: Map<CheckId, Entry> = new Map();

  /** `checks` gives the order of the results. */
  constructor(private readonly checks: Partial<Record<CheckId, string>> = CHECKS) {}

  pass(id: CheckId, message: string): void {
    this.entry(id).passed = message;
  }

  notTested(id: CheckId, reason: string): void {
    this.entry(id).untested ??= reason;
  }

  /** Returns false for a fault whose key is known already, or that is one too many. */
  add(id: CheckId, fault: Fault, key: string = `${fault.expected} ${fault.seen}`): boolean {
    const entry = this.entry(id);
    const first = entry.faults.get(key);
    const kept = first
      ? [first, ...(first.alike ?? [])]
      : [...entry.faults.values()].filter(({ status }) => status === fault.status);
    if (first && kept.some((other) => variantOf(other) === variantOf(fault))) return false;
    if (kept.length >= FAULTS_KEPT) entry.hasMore = true;
    else if (first) first.alike = [...kept.slice(1), fault];
    else entry.faults.set(key, fault);
    return entry.faults.get(key) === fault;
  }

  /** Some faults of this check are not listed one by one. */
  noteMore(id: CheckId): void {
    this.entry(id).hasMore = true;
  }

  faults(): [id: CheckId, key: string, fault: Fault][] {
    return [...this.entries].flatMap(([id, { faults }]) =>
      [...faults].map(([key, fault]): [CheckId, string, Fault] => [id, key, fault]),
    );
  }

  /** For faults that are only the results of another's: all of a check's, or those whose keys begin so. */
  withdrawFaults(id: CheckId, reason: string, keyStart: string = ''): void {
    for (const key of this.keysOf(id, keyStart)) {
      this.entry(id).faults.delete(key);
      this.notTested(id, reason);
    }
  }

  hasFaults(id: CheckId, keyStart: string = ''): boolean {
    return this.keysOf(id, keyStart).length > 0;
  }

  private keysOf(id: CheckId, keyStart: string): string[] {
    return [...(this.entries.get(id)?.faults.keys() ?? [])].filter((key) => key.startsWith(keyStart));
  }

  /** For a run that ended early: what has looked right so far is not proved. */
  withdrawPasses(reason: string, kept: readonly CheckId[]): void {
    for (const id of this.entries.keys()) if (!kept.includes(id)) this.notTested(id, reason);
  }

  results(): CheckResult[] {
    return (Object.keys(this.checks) as CheckId[]).flatMap((id) => {
      const entry = this.entries.get(id);
      return entry ? resultOf(id, entry) : [];
    });
  }

  private entry(id: CheckId): Entry {
    const entry = this.entries.get(id) ?? { faults: new Map() };
    this.entries.set(id, entry);
    return entry;
  }
}

function resultOf(id: CheckId, { passed = '', untested, hasMore, faults: found }: Entry): CheckResult {
  const faults = [...found.values()].sort((a, b) => STATUSES.indexOf(a.status) - STATUSES.indexOf(b.status));
  if (faults.length > 0) return { id, status: faults[0].status, message: faultSummary(faults), faults, hasMore };
  if (untested !== undefined) return { id, status: 'not-tested', message: `not tested: ${untested}`, faults };
  return { id, status: 'pass', message: passed, faults };
}
