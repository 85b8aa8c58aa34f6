import type { IsaCycle } from './cycles/cycle.ts';
import type { IsaFinding } from './monitor/rules.ts';

/** A signal that belongs to no one cycle. */
export type IsaLineName =
  | `${'IRQ' | 'DRQ' | 'DACK'}${number}`
  | 'IOCHCK'
  | 'RESETDRV'
  | 'MASTER'
  /** A slot's own request and grant on EISA. */
  | 'MREQ'
  | 'MAK';

/** One driver changed. */
export interface IsaLineChange {
  readonly line: IsaLineName;
  /** Whether it is asserted, whatever its polarity. */
  readonly active: boolean;
  /** The driver's slot, or 0 for the system board. For -DACK and -MAK, the slot that asked. */
  readonly slot: number;
  /** Set for an IRQ driver of EISA's kind, which is active low. */
  readonly shared?: boolean;
  readonly atTicks: number;
}

/** The processor has taken an interrupt, or software has ended it with its level unmasked. */
export interface IsaInterrupt {
  readonly kind: 'acknowledge' | 'end';
  readonly level: number;
  /** The cards that are asking at this moment. Bit 0 is slot 1. */
  readonly slots: number;
  readonly atTicks: number;
}

/** A block goes on at the other end of its 64 or 128 KB, as the page register takes no carry. */
export interface DmaWrap {
  readonly channel: number;
  readonly slot: number;
  /** The address of the last transfer, and of the one that starts now. */
  readonly from: number;
  readonly to: number;
  readonly atTicks: number;
}

export interface IsaRefresh {
  readonly startTicks: number;
  readonly durationTicks: number;
  readonly address: number;
  /** The bus master that ran it, or 0 for the system board. */
  readonly slot: number;
}

/** Watches the bus, and changes neither it nor its timing. `bus.monitor.locate()` gives CS:IP during any call. */
export interface IsaObserver {
  /** At the start of each cycle but refresh, with its outcome already known. The lines that it changed follow. */
  cycle?(cycle: Readonly<IsaCycle>): void;
  /** @internal Giving this makes idle time cost one call per refresh. */
  refresh?(refresh: IsaRefresh): void;
  /** @internal */
  line?(change: IsaLineChange): void;
  /** @internal An EOI comes before the cycle that carries it. */
  interrupt?(interrupt: IsaInterrupt): void;
  /** @internal */
  dmaWrap?(wrap: DmaWrap): void;
  /** At every occurrence, repeats included. */
  finding?(finding: IsaFinding): void;
}

export class IsaObservers {
  list: readonly IsaObserver[] = [];
  wantRefresh: boolean = false;
  /** Set while a slave is at work in a cycle that the observers have yet to hear of. */
  inCycle: boolean = false;
  private readonly effects: IsaLineChange[] = [];

  add(observer: IsaObserver): () => void {
    this.replace([...this.list, observer]);
    return () => this.replace(this.list.filter((other) => other !== observer));
  }

  line(change: IsaLineChange): void {
    if (this.inCycle) this.effects.push(change);
    else for (const observer of this.list) observer.line?.(change);
  }

  /** A model acts at the start of its cycle, but hardware at the end of the command, so its effects are shown there. */
  endCycle(cycle: IsaCycle): void {
    this.inCycle = false;
    for (const observer of this.list) observer.cycle?.(cycle);
    if (this.effects.length === 0) return;
    const atTicks = cycle.startTicks + cycle.durationTicks;
    for (const change of this.effects.splice(0)) this.line({ ...change, atTicks });
  }

  private replace(list: readonly IsaObserver[]): void {
    this.list = list;
    this.wantRefresh = list.some((observer) => observer.refresh);
  }
}
