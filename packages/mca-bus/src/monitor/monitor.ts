import { type Clock, noteFinding } from '@mca-kit/sim';
import type { Observers } from '../observer.ts';
import { type CodeLocation, type Finding, MONITOR_RULES, type RuleName } from './rules.ts';

/**
 * Keeps the findings. Repeats of one rule by one slot about one subject (the other party, or a signal) are counted,
 * not kept. Those subjects are few, so a run of any length holds a bounded number.
 */
export class Monitor {
  /** @internal A machine says where its processor is. */
  locate: () => CodeLocation | undefined = () => undefined;
  private readonly found: Map<string, Finding> = new Map();

  /** @internal */
  constructor(
    private readonly clock: Clock,
    private readonly observers: Observers,
  ) {}

  /** In the order of their first occurrence. */
  get findings(): Finding[] {
    return [...this.found.values()];
  }

  get hasErrors(): boolean {
    return this.findings.some((finding) => finding.severity === 'error');
  }

  clear(): void {
    this.found.clear();
  }

  /** @internal Slot 0 stands for the system board. */
  report(rule: RuleName, slot: number, message: string, subject: string | number = ''): void {
    const breach = { rule, ...MONITOR_RULES[rule], timeNs: this.clock.nowNs, message };
    const occurrence = noteFinding(this.found, breach, slot, this.locate(), subject);
    for (const observer of this.observers.list) observer.finding?.(occurrence);
  }
}
