import { type Clock, nsToTicks } from '@mca-kit/sim';
import type { ChannelContext } from '../board.ts';
import { PROCESSOR_LEVEL } from '../cycles/cycle.ts';
import type { CycleEngine } from '../cycles/engine.ts';
import { commandEnd, DELAY, REFRESH } from '../cycles/timing.ts';
import type { Contest } from '../observer.ts';
import type { Refresh } from '../refresh.ts';
import { UsageMeter } from '../utilisation.ts';
import { ArbitrationRegister } from './arbitration-register.ts';
import { ArbitrationBus } from './contest.ts';
import type { Contender } from './local-arbiter.ts';
import type { Request, Requests } from './requests.ts';
import { Tenure } from './tenure.ts';

export const ARBITRATION_TICKS: number = nsToTicks(375);

/**
 * With bit 7 of port 90h clear, cards can starve a real processor for ever. Once it has lost a whole timer tick, the
 * model reports that and lets it work during arbitration, so that the caller's access returns.
 */
const STARVATION_MS = 55;
const STARVATION_TICKS: number = nsToTicks(STARVATION_MS * 1e6);

/**
 * The central arbitration control point. The channel is in one of three states: the processor's by default, in
 * arbitration, or granted to an owner. Refresh and NMI are served in the arbitration state, above every level.
 * Not modelled: the 100 ns arbitration that a level 0 arbiter may agree with the control point.
 */
export class ControlPoint {
  readonly register: ArbitrationRegister;
  readonly usage: UsageMeter = new UsageMeter();
  /** False while the processor can use the channel with no thought for anything but refresh. */
  busy: boolean = false;
  /** ARB/-GNT is high. */
  arbitrating: boolean = false;
  /** Nothing changes hands before this: the arbitration, or the processor's turn, is not over. */
  holdUntilTicks: number = 0;
  /** An owner has finished, or the mask has lifted, and the arbiters have yet to compete. */
  private contestDue: boolean = false;
  private processorWelcome: boolean = false;
  private stalledSinceTicks: number = Number.POSITIVE_INFINITY;
  private starved: boolean = false;
  private contestTicks: number = 0;
  /** The time and the refresh count up to which usage is booked. */
  private bookedTicks: number = 0;
  private bookedRefreshes: number = 0;
  /** While arbitration is masked, the time is the processor's. */
  private bookedMasked: boolean = false;
  private readonly bus: ArbitrationBus;
  private readonly tenure: Tenure;
  private readonly clock: Clock;

  constructor(
    private readonly context: ChannelContext,
    private readonly engine: CycleEngine,
    private readonly requests: Requests,
    private readonly refresh: Refresh,
  ) {
    this.clock = context.clock;
    this.bus = new ArbitrationBus(context.monitor);
    this.tenure = new Tenure(context, engine, requests, () => this.preemptSinceTicks());
    this.register = new ArbitrationRegister(this.clock);
    this.register.onMaskChange = (): void => {
      this.bookUsage();
      this.contestDue ||= this.arbitrating && !this.register.masked;
      this.updateBusy();
    };
    requests.onChange = (): void => this.updateBusy();
  }

  /** Whether refresh or NMI drives -PREEMPT. */
  get boardPreempts(): boolean {
    return this.clock.nowTicks >= this.refresh.dueTicks || this.register.masked;
  }

  /** The owner, if it drives -BURST. */
  get burstingOwner(): Contender | undefined {
    return this.tenure.bursting ? this.requests.owner?.contender : undefined;
  }

  /** When a time-out will take the channel from its owner. */
  get deadlineTicks(): number {
    return this.tenure.deadlineTicks;
  }

  reset(): void {
    const { owner } = this.requests;
    if (owner) {
      this.tenure.releaseTicks = this.clock.nowTicks;
      this.tenure.end(owner.contender);
      this.endTenure(owner);
    }
    // Whoever led the arbitration in progress has been reset, and no longer competes.
    this.contestDue ||= this.arbitrating;
    this.register.write(0, 0);
    this.requests.review();
  }

  /** Returns when the processor may use the channel. It is `resuming` if it has been let in for part of its work. */
  admitProcessor(resuming: boolean): void {
    if (!this.busy && this.clock.nowTicks < this.refresh.dueTicks) return;
    this.starved &&= resuming;
    this.stalledSinceTicks = this.clock.nowTicks;
    while (this.step());
    this.usage.waited(PROCESSOR_LEVEL, this.clock.nowTicks - this.stalledSinceTicks);
    this.stalledSinceTicks = Number.POSITIVE_INFINITY;
  }

  /** Does the next thing that keeps the processor off the channel. Returns false if there is none. */
  step(): boolean {
    const now = this.clock.nowTicks;
    const { owner } = this.requests;
    if (owner) this.serve(owner);
    else if (this.contestDue || (this.busy && !this.arbitrating && now >= this.holdUntilTicks)) this.arbitrate();
    else if (now >= this.refresh.dueTicks) this.refresh.runDue(this.arbitrating);
    else if (!this.arbitrating || this.register.masked) return false;
    else if (now >= this.holdUntilTicks) this.grant();
    else if (this.processorWelcome) return false;
    else this.clock.advanceTicks(Math.min(this.holdUntilTicks, this.refresh.dueTicks) - now);
    return true;
  }

  /** Books the time since the last change of state to whoever had the channel. */
  bookUsage(): void {
    const ticks = this.clock.nowTicks - this.bookedTicks;
    const refreshTicks = (this.refresh.count - this.bookedRefreshes) * REFRESH.duration;
    if (this.requests.owner) this.usage.owned(this.register.lastLevel, ticks);
    else if (this.arbitrating && !this.bookedMasked) this.usage.arbitrationTicks += ticks - refreshTicks;
    this.bookedTicks = this.clock.nowTicks;
    this.bookedRefreshes = this.refresh.count;
    this.bookedMasked = this.register.masked;
  }

  private arbitrate(): void {
    if (!this.arbitrating) this.raiseArbitrate();
    const now = this.clock.nowTicks;
    const { register, context } = this;
    this.contestDue = false;
    this.contestTicks = now;
    this.holdUntilTicks = now + ARBITRATION_TICKS * (register.extended ? 2 : 1);
    this.processorWelcome = register.processorCycles || this.checkStarvation();
    // A refresh that is waiting goes first. It must not use up the only time that a burst leaves the processor.
    if (this.processorWelcome && now >= this.refresh.dueTicks) this.holdUntilTicks += REFRESH.duration;
    this.bus.settle(this.requests.list);
    for (const observer of context.observers.list) observer.contest?.(this.contest());
    this.updateBusy();
  }

  private checkStarvation(): boolean {
    const stalledTicks = this.clock.nowTicks - this.stalledSinceTicks;
    if (!this.starved && stalledTicks >= STARVATION_TICKS) {
      this.starved = true;
      const message = `the processor was kept off the channel for ${STARVATION_MS} ms`;
      this.context.monitor.report('processor-starved', this.requests.lastOwnerSlot, message);
    }
    return this.starved && stalledTicks >= 0;
  }

  /** T41 applies after an end of transfer. A time-out takes the channel at once. */
  private raiseArbitrate(): void {
    const { cycle } = this.engine;
    const recovering = cycle.startTicks + commandEnd(cycle) + DELAY.recovery - this.clock.nowTicks;
    if (recovering > 0 && this.engine.cycleCount > 0 && !this.register.timedOut) this.clock.advanceTicks(recovering);
    this.bookUsage();
    this.arbitrating = true;
  }

  private grant(): void {
    const { requests, usage, context } = this;
    const { winner } = this.bus;
    const level = winner ? this.bus.lines : PROCESSOR_LEVEL;
    const slot = winner?.contender.slot ?? 0;
    const now = this.clock.nowTicks;
    this.bookUsage();
    usage.granted(level, slot);
    if (winner) usage.waited(level, now - winner.waitingSinceTicks);
    this.arbitrating = false;
    this.register.lastLevel = level;
    // The processor, once it has the channel, keeps it for one memory cycle.
    this.holdUntilTicks = winner ? now : now + nsToTicks(context.spec.boardMemoryCycleNs);
    for (const observer of context.observers.list) {
      observer.arbitration?.({ ...this.contest(), grantTicks: now, level, slot });
    }

    requests.owner = winner;
    for (const { contender } of requests.list) contender.grant?.(this.bus.lines);
    requests.holdInactive = false;
    requests.review(DELAY.afterGrant);
    requests.lastOwnerSlot = slot;
    if (winner) this.tenure.begin(winner.contender, level);
  }

  private serve(owner: Request): void {
    const progress = this.tenure.step(owner.contender);
    if (progress === 'continues') return;
    this.endTenure(owner);
    if (progress === 'times-out') this.register.timeOut();
  }

  private endTenure(owner: Request): void {
    const { requests, tenure } = this;
    this.bookUsage();
    owner.preempted = this.preemptSinceTicks() <= this.clock.nowTicks;
    owner.preemptedInBurst = owner.preempted && tenure.bursting;
    this.contestDue = true;
    requests.owner = undefined;
    requests.holdInactive = true;
    requests.review(tenure.releaseTicks - this.clock.nowTicks);
  }

  /** When an arbiter or NMI drove -PREEMPT, or when refresh did or will. */
  private preemptSinceTicks(): number {
    return Math.min(this.requests.preemptSinceTicks, this.refresh.dueTicks, this.register.maskedSinceTicks);
  }

  private updateBusy(): void {
    const { requests, register, arbitrating } = this;
    const requested = requests.preemptSinceTicks !== Number.POSITIVE_INFINITY;
    const changing = register.masked ? !arbitrating : arbitrating || requested;
    this.busy = changing || this.contestDue || requests.owner !== undefined;
  }

  /** The current or latest arbitration. */
  contest(): Contest {
    const { rounds, roundCount, slots } = this.bus;
    return { startTicks: this.contestTicks, rounds: rounds.slice(0, roundCount), slots };
  }
}
