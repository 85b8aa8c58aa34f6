import type { Clock } from '@mca-kit/sim';
import { IsaMonitor } from './monitor/monitor.ts';
import { type IsaLineName, IsaObservers } from './observer.ts';
import type { IsaBusSpec, IsaTimings } from './spec.ts';

/** What every part of the bus is connected to. */
export class IsaContext {
  readonly observers: IsaObservers = new IsaObservers();
  readonly monitor: IsaMonitor;
  timings: IsaTimings;

  constructor(
    readonly clock: Clock,
    readonly spec: IsaBusSpec,
  ) {
    this.monitor = new IsaMonitor(clock, this.observers);
    this.timings = spec.timings;
  }

  /** Tells the observers that a driver has changed. */
  announce(line: IsaLineName, active: boolean, slot: number, shared: boolean = false): void {
    if (this.observers.list.length === 0) return;
    this.observers.line({ line, active, slot, ...(shared && { shared }), atTicks: this.clock.nowTicks });
  }
}
