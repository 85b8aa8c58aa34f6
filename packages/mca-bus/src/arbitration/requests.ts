import { nsToTicks, ticksToNs } from '@mca-kit/sim';
import type { ChannelContext } from '../board.ts';
import { DELAY } from '../cycles/timing.ts';
import type { DmaController } from '../dma/dma-controller.ts';
import { type Contender, RELEASED } from './local-arbiter.ts';

export const DISKETTE_LEVEL = 2;
const DISKETTE_PATIENCE_TICKS: number = nsToTicks(12_000);

/** What the channel knows of one contender. */
export class Request {
  /** Whether it drives -PREEMPT, and when that last changed. */
  preempting: boolean = false;
  changedTicks: number = 0;
  /** Since when it has wanted the channel, the inactive state included; Infinity if it does not. */
  waitingSinceTicks: number = Number.POSITIVE_INFINITY;
  /** It lost the channel to -PREEMPT, which has been active ever since; and whether that cut a burst short. */
  preempted: boolean = false;
  preemptedInBurst: boolean = false;
  /** Whether it takes part in the current arbitration, and what it drives on ARB3-ARB0. */
  competing: boolean = false;
  driven: number = RELEASED;
  /** What all other arbiters drove in the round before. */
  others: number = RELEASED;

  constructor(readonly contender: Contender) {}
}

/** The -PREEMPT line: who drives it, and who waits in the inactive state for it to clear. */
export class Requests {
  readonly list: Request[] = [];
  owner: Request | undefined = undefined;
  /** The last card that owned the channel, to blame for a long wait. */
  lastOwnerSlot: number = 0;
  /** When the earliest of the present drivers took hold of -PREEMPT, or Infinity. */
  preemptSinceTicks: number = Number.POSITIVE_INFINITY;
  /** True from the end of a tenure to the next grant, while refresh or NMI may be what drives -PREEMPT. */
  holdInactive: boolean = false;
  onChange: () => void = () => {};

  constructor(
    private readonly context: ChannelContext,
    readonly dma: DmaController,
  ) {
    // Masking or unmasking channel 2 decides whether the diskette's request counts.
    dma.onProgrammed = (): void => {
      if (this.list.some(({ contender }) => contender.slot === 0 && contender.requesting)) this.review();
    };
  }

  add(contender: Contender): void {
    this.list.push(new Request(contender));
  }

  /** Whether an arbiter in another slot drives -PREEMPT. */
  preemptedByOthers(slot: number): boolean {
    return this.list.some((request) => request.preempting && request.contender.slot !== slot);
  }

  /** Brings -PREEMPT up to date after any change. The edges fall `delayTicks` from now. */
  review(delayTicks: number = 0): void {
    let othersWait = false;
    let anyInactive = false;
    for (const request of this.list) {
      this.update(request, delayTicks);
      othersWait ||= request.preempting && !request.preempted;
      anyInactive ||= request.preempted;
    }
    if (anyInactive && !othersWait && !this.holdInactive) this.leaveInactiveState(delayTicks + DELAY.leaveInactive);

    this.preemptSinceTicks = Number.POSITIVE_INFINITY;
    for (const { preempting, changedTicks } of this.list) {
      if (preempting && changedTicks < this.preemptSinceTicks) this.preemptSinceTicks = changedTicks;
    }
    this.onChange();
  }

  private leaveInactiveState(delayTicks: number): void {
    const leaving = this.list.filter((request) => request.preempted);
    for (const request of leaving) request.preempted = request.preemptedInBurst = false;
    for (const request of leaving) request.contender.preemptReleased?.();
    for (const request of leaving) this.update(request, delayTicks);
  }

  private update(request: Request, delayTicks: number): void {
    const { contender } = request;
    const now = this.context.clock.nowTicks;
    const wanting = this.wants(request);
    if (wanting) request.waitingSinceTicks = Math.min(request.waitingSinceTicks, now);
    else this.endWait(request);

    const inactive = request.preempted && contender.fairness === 'on' && !contender.hasPins;
    const preempting = wanting && !inactive;
    if (preempting === request.preempting) return;
    request.preempting = preempting;
    request.changedTicks = Math.max(request.changedTicks, now + delayTicks);
    this.context.observers.line('PREEMPT', preempting, contender.slot, request.changedTicks);
  }

  private wants(request: Request): boolean {
    const { requesting, slot, hasPins } = request.contender;
    if (!requesting || (request === this.owner && !hasPins)) return false;
    // The diskette has no arbiter of its own: the DMA controller competes for it, but not on a masked channel.
    return slot > 0 || this.dma.serves(DISKETTE_LEVEL);
  }

  private endWait(request: Request): void {
    const waited = this.context.clock.nowTicks - request.waitingSinceTicks;
    request.waitingSinceTicks = Number.POSITIVE_INFINITY;
    if (request.contender.slot > 0 || waited <= DISKETTE_PATIENCE_TICKS) return;
    const message = `the diskette waited ${ticksToNs(waited)} ns for the channel; it overruns after 12 us`;
    this.context.monitor.report('diskette-overrun', this.lastOwnerSlot, message);
  }
}
