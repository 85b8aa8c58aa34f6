import { type Clock, type CodeLocation, noteFinding } from '@mca-kit/sim';
import type { IsaObservers } from '../observer.ts';
import { ISA_RULES, type IsaFinding, type IsaRuleName } from './rules.ts';

/** Keeps the findings. Repeats of one rule by one slot about one subject are counted, not kept. */
export class IsaMonitor {
  /** @internal A machine says where its processor is. */
  locate: () => CodeLocation | undefined = () => undefined;
  private readonly found: Map<string, IsaFinding> = new Map();

  /** @internal */
  constructor(
    private readonly clock: Clock,
    private readonly observers: IsaObservers,
  ) {}

  /** In the order of their first occurrence. */
  get findings(): IsaFinding[] {
    return [...this.found.values()];
  }

  get hasErrors(): boolean {
    return this.findings.some(({ severity }) => severity === 'error');
  }

  clear(): void {
    this.found.clear();
  }

  /** @internal Slot 0 stands for the system board. */
  report(rule: IsaRuleName, slot: number, message: string, subject: string | number = ''): void {
    const breach = { rule, ...ISA_RULES[rule], timeNs: this.clock.nowNs, message };
    const occurrence = noteFinding(this.found, breach, slot, this.locate(), subject);
    for (const observer of this.observers.list) observer.finding?.(occurrence);
  }
}
