import { attributeToSlot } from '@mca-kit/sim';
import type { IsaBusMaster, IsaDmaSlave } from '../card.ts';
import type { IsaContext } from '../context.ts';
import type { IsaMaster } from '../cycles/cycle.ts';
import type { IsaCycleEngine } from '../cycles/engine.ts';
import type { AtDma } from '../dma/at-dma.ts';
import type { IsaLineName } from '../observer.ts';
import type { IsaRefreshLogic } from '../refresh.ts';

/** The longest that DRAM may go without a refresh cycle. */
export const REFRESH_LIMIT_NS = 15_000;

/** What a card has joined to a DMA channel or to its slot's -MREQ. */
export interface Requester {
  readonly slot: number;
  readonly slave?: IsaDmaSlave;
  readonly master?: IsaBusMaster;
  readonly line: { readonly active: boolean; readonly driven?: boolean };
}

export interface TenureParts {
  readonly context: IsaContext;
  readonly engine: IsaCycleEngine;
  readonly dma: AtDma;
  readonly refresh: IsaRefreshLogic;
}

/** One owner's time on the bus, from its grant to its release. */
export abstract class Tenure {
  /** When another first asked for the bus. */
  preemptedAtTicks: number = Number.POSITIVE_INFINITY;
  readonly startTicks: number;

  constructor(
    protected readonly parts: TenureParts,
    readonly master: IsaMaster,
    /** The cards that see the grant. */
    protected readonly requesters: readonly Requester[],
  ) {
    this.startTicks = parts.context.clock.nowTicks;
  }

  /** The lines that the tenure holds active. */
  get lines(): IsaLineName[] {
    return [this.master.channel === undefined ? 'MAK' : `DACK${this.master.channel}`];
  }

  begin(): void {
    this.acknowledge(true);
  }

  /** Does the next piece of work, and returns whether the owner keeps the bus. */
  abstract step(): boolean;

  end(): void {
    this.acknowledge(false);
  }

  protected guard<T>(slot: number, action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw attributeToSlot(slot, error);
    }
  }

  private acknowledge(active: boolean): void {
    for (const line of this.lines) this.parts.context.announce(line, active, this.master.slot);
    for (const { slot, slave, master } of this.requesters)
      this.guard(slot, () => (slave ?? master)?.acknowledge?.(active));
  }
}
