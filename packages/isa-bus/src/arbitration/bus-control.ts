import { NO_CHANNEL } from '@mca-kit/chips';
import { type Alarm, type Line, LineDriver, nsToTicks, slotBit } from '@mca-kit/sim';
import type { IsaBusMaster, IsaLine } from '../card.ts';
import type { IsaMaster } from '../cycles/cycle.ts';
import { timeTransfer } from '../cycles/timing.ts';
import { RequestLine } from '../request-line.ts';
import type { IsaArbiter } from './arbiters.ts';
import { DmaTenure } from './dma-tenure.ts';
import { MasterTenure } from './master-tenure.ts';
import type { Requester, Tenure, TenureParts } from './tenure.ts';

/** Gathers the requests for the bus, asks the arbiter, and runs the winner's tenure a step at a time. */
export class BusControl {
  /** Whether anyone but the processor and refresh has the bus or asks for it. */
  busy: boolean = false;
  tenure: Tenure | undefined = undefined;
  /** The slot of the EISA master that was granted last, or 0. */
  lastMaster: number = 0;
  onTimeout: (slot: number) => void = () => {};
  onRelease: () => void = () => {};
  readonly drqs: readonly RequestLine[];
  /** By slot. */
  readonly eisaMasters: Requester[] = [];
  readonly requesters: Requester[][];
  private readonly delays: readonly Alarm[];
  /** The EISA masters that ask. Bit 0 is slot 1. */
  private masters: number = 0;
  private isDmaAsking: boolean = false;
  private isProcessorWaiting: boolean = false;

  constructor(
    private readonly parts: TenureParts,
    readonly arbiter: IsaArbiter,
  ) {
    const { context, dma } = parts;
    this.drqs = dma.channels.map(
      (_, at) => new RequestLine(context, 'DRQ', at, (active) => this.followDrq(at, active)),
    );
    this.delays = dma.channels.map((_, channel) => context.clock.alarm(() => dma.setRequest(channel, true)));
    this.requesters = dma.channels.map(() => []);
    dma.onChange = (): void => this.review();
  }

  join(channel: number, slot: number, device: Pick<Requester, 'slave' | 'master'>): IsaLine {
    const { drivers } = this.drqs[channel];
    if (drivers.some((driver) => driver.slot === slot)) throw new RangeError(`the card already has DRQ ${channel}`);
    const line = this.drqs[channel].addDriver(slot);
    this.requesters[channel].push({ ...device, slot, line });
    return line;
  }

  joinEisa(slot: number, master: IsaBusMaster): Line {
    if (this.eisaMasters[slot]) throw new RangeError('a slot has only one -MREQ');
    const line = new LineDriver(slot, ({ active }) => {
      this.parts.context.announce('MREQ', active, slot);
      this.masters = active ? this.masters | slotBit(slot) : this.masters & ~slotBit(slot);
      this.review();
    });
    this.eisaMasters[slot] = { slot, master, line };
    return line;
  }

  reset(): void {
    if (this.tenure) this.release(this.tenure);
    this.arbiter.reset();
    this.parts.dma.reset();
  }

  /** Runs the others until the processor has its turn. */
  admitProcessor(): void {
    const { refresh, context } = this.parts;
    const { clock } = context;
    for (;;) {
      const isHeld = clock.nowTicks < refresh.heldUntilTicks;
      if (this.step(!isHeld)) continue;
      if (!isHeld) return;
      clock.advanceTicks(Math.min(refresh.heldUntilTicks, clock.nextAlarmTicks) - clock.nowTicks);
    }
  }

  /** Lets someone other than the processor use the bus for a moment. Returns false if nobody does. */
  step(processor: boolean): boolean {
    const { refresh, engine } = this.parts;
    this.isProcessorWaiting = processor;
    if (this.tenure) {
      this.continueTenure(this.tenure);
      return true;
    }
    if (!this.busy && !refresh.isDue) return false;
    const grant = this.arbiter.choose({
      dma: this.isDmaAsking,
      refresh: refresh.isDue,
      processor,
      masters: this.masters,
    });
    if (grant === 'processor') return false;
    engine.waitUntil(engine.freeAtTicks);
    if (grant === 'refresh') refresh.run();
    else if (grant === 'dma') this.grantDma();
    else {
      this.lastMaster = grant;
      this.start(new MasterTenure(this.parts, undefined, this.eisaMasters[grant], () => this.notePreemption()));
    }
    return true;
  }

  private grantDma(): void {
    const { dma } = this.parts;
    const channel = dma.next;
    if (channel === NO_CHANNEL) return;
    dma.grant(channel);
    if (dma.fetch(channel, (address) => this.readForDma(channel, address))) {
      this.onRelease();
      this.review();
      return;
    }
    const requesters = this.requesters[channel].filter(({ line }) => line.driven);
    const asker = requesters.find(({ line }) => line.active);
    if (dma.channels[channel].mode !== 'cascade') {
      this.start(new DmaTenure(this.parts, channel, (asker ?? requesters[0])?.slot ?? 0, requesters));
    } else {
      const owner = asker ?? { slot: 0, line: { active: false } };
      this.start(new MasterTenure(this.parts, channel, owner, () => {}));
    }
  }

  /** A doubleword that the controller reads for itself, in the time of one transfer. */
  private readForDma(channel: number, address: number): number {
    const { engine, context } = this.parts;
    const master: IsaMaster = { kind: 'dma', slot: 0, channel };
    const cycle = engine.begin(master, 'memory', false, address, 4);
    cycle.signedData = 0;
    for (let byte = 3; byte >= 0; byte--) {
      engine.slaves.select(cycle, address + byte);
      cycle.signedData |= engine.slaves.transfer(cycle, address + byte, 0, 1) << (8 * byte);
    }
    timeTransfer(cycle, engine.slaves.waitNs);
    engine.cycleCount++;
    context.observers.endCycle(cycle);
    context.clock.advanceTicks(cycle.durationTicks);
    return cycle.data;
  }

  private start(tenure: Tenure): void {
    this.tenure = tenure;
    this.review();
    tenure.begin();
  }

  private continueTenure(tenure: Tenure): void {
    let keeps = false;
    try {
      this.notePreemption();
      keeps = tenure.step();
    } finally {
      // A master that resets the bus has already lost it.
      if (!keeps && this.tenure === tenure) this.release(tenure);
    }
  }

  private release(tenure: Tenure): void {
    const { slot, channel } = tenure.master;
    this.tenure = undefined;
    if (tenure instanceof MasterTenure && tenure.timedOut) {
      // It is not heard again until it has lowered its request.
      if (channel === undefined) this.masters &= ~slotBit(slot);
      else this.parts.dma.setRequest(channel, false);
      if (channel === undefined) this.onTimeout(slot);
    }
    this.review();
    this.onRelease();
    tenure.end();
  }

  private notePreemption(): void {
    const { tenure } = this;
    const { dma, refresh, context } = this.parts;
    if (!tenure) return;
    const { slot, channel } = tenure.master;
    const channels = this.isDmaAsking ? dma.requests & ~(channel === undefined ? 0 : 1 << channel) : 0;
    const masters = this.masters & ~(channel === undefined ? slotBit(slot) : 0);
    const isAsked = this.isProcessorWaiting || channels !== 0 || masters !== 0;
    const sinceTicks = Math.min(isAsked ? context.clock.nowTicks : Number.POSITIVE_INFINITY, refresh.dueTicks);
    tenure.preemptedAtTicks = Math.max(tenure.startTicks, Math.min(tenure.preemptedAtTicks, sinceTicks));
  }

  private followDrq(channel: number, active: boolean): void {
    const { dma, context } = this.parts;
    const { dmaRequestDelayNs: delayNs } = context.timings;
    const { timing, mode } = dma.channels[channel];
    const isDelayed =
      active && timing === 'compatible' && mode !== 'cascade' && this.tenure?.master.channel !== channel;
    if (delayNs && isDelayed) this.delays[channel].fireAtTicks(context.clock.nowTicks + nsToTicks(delayNs));
    else {
      this.delays[channel].cancel();
      dma.setRequest(channel, active);
    }
  }

  private review(): void {
    this.isDmaAsking = this.parts.dma.next !== NO_CHANNEL;
    this.busy = this.isDmaAsking || this.masters !== 0 || this.tenure !== undefined;
  }
}
