import type { Diagnostic, Remark } from './diagnostic.ts';
import { MAX_DIAGNOSTICS_PER_RULE } from './limits.ts';

/** Collects diagnostics, and only counts those beyond a rule's limit. No rule can crowd out another. */
export class DiagnosticList<T extends Remark = Diagnostic> {
  private readonly kept: T[] = [];
  private readonly counts: Map<string, number> = new Map();
  /** The index of the last kept diagnostic of each rule that reached the limit. */
  private readonly lastKept: Map<string, number> = new Map();

  add(diagnostic: T): void {
    const count = (this.counts.get(diagnostic.rule) ?? 0) + 1;
    this.counts.set(diagnostic.rule, count);
    if (count === MAX_DIAGNOSTICS_PER_RULE) this.lastKept.set(diagnostic.rule, this.kept.length);
    if (count <= MAX_DIAGNOSTICS_PER_RULE) this.kept.push(diagnostic);
  }

  has(rule: string): boolean {
    return this.counts.has(rule);
  }

  inFileOrder(): T[] {
    const diagnostics = [...this.kept];
    for (const [rule, index] of this.lastKept) {
      const unlisted = (this.counts.get(rule) ?? 0) - MAX_DIAGNOSTICS_PER_RULE;
      const last = diagnostics[index];
      if (unlisted > 0) diagnostics[index] = { ...last, message: `${last.message} (${unlisted} more are not listed)` };
    }
    return diagnostics.sort((a, b) => a.source.start - b.source.start);
  }
}
