import { attributeToSlot, type Clock, nsToTicks } from '@mca-kit/sim';
import type { ChannelContext } from '../board.ts';
import { CHANNEL_LOST, type CycleEngine } from '../cycles/engine.ts';
import { BUS_MASTER_PACE, commandEnd, DELAY, DMA_PACE, EDGE } from '../cycles/timing.ts';
import type { Contender } from './local-arbiter.ts';
import { OwnerPort } from './owner-port.ts';
import type { Requests } from './requests.ts';

/** T40: how long an owner may keep the channel after -PREEMPT. */
const TIMEOUT_TICKS: number = nsToTicks(7800);

export type TenureOutcome = 'continues' | 'ends' | 'times-out';

/** The time from a grant to the end of transfer, one transfer at a time. */
export class Tenure {
  /** Whether the owner has driven -BURST since the grant. */
  bursting: boolean = false;
  /** When the owner released -BURST, or could have. */
  releaseTicks: number = 0;
  private level: number = 0;
  private grantTicks: number = 0;
  private firstCycle: number = 0;
  /** The bus master whose `transfer` is running. */
  private master: Contender | undefined = undefined;
  private readonly dmaPort: OwnerPort;
  private readonly masterPort: OwnerPort;
  private readonly clock: Clock;

  /** `preemptSinceTicks` gives the time at which -PREEMPT went active, or will for the next refresh. */
  constructor(
    private readonly context: ChannelContext,
    private readonly engine: CycleEngine,
    private readonly requests: Requests,
    private readonly preemptSinceTicks: () => number,
  ) {
    this.clock = context.clock;
    this.dmaPort = new OwnerPort('dma', DMA_PACE, engine, this);
    this.masterPort = new OwnerPort('bus-master', BUS_MASTER_PACE, engine, this, () => this.beforeMasterAccess());
  }

  /** When the channel will be taken from the owner, unless a -PREEMPT comes before the next refresh's. */
  get deadlineTicks(): number {
    return this.preemptedAtTicks() + TIMEOUT_TICKS;
  }

  begin(owner: Contender, level: number): void {
    this.level = level;
    this.grantTicks = this.clock.nowTicks;
    this.firstCycle = this.engine.cycleCount;
    this.bursting = false;
    if (owner.holdsBurst(-1)) this.driveBurst(owner);
  }

  step(owner: Contender): TenureOutcome {
    const progress = this.serveInTime(owner);
    if (progress === 'times-out') this.releaseTicks = this.clock.nowTicks;
    if (progress !== 'continues') this.end(owner);
    return progress;
  }

  end(owner: Contender): void {
    if (this.bursting) this.context.observers.line('BURST', false, owner.slot, this.releaseTicks);
  }

  private serveInTime(owner: Contender): TenureOutcome {
    try {
      if (this.clock.nowTicks < this.deadlineTicks) return this.serve(owner);
    } catch (error) {
      if (error !== CHANNEL_LOST) throw error;
    }
    const message = `level ${this.level} still held the channel 7.8 us after -PREEMPT`;
    this.context.monitor.report('burst-timeout', owner.slot, message);
    return 'times-out';
  }

  private serve(owner: Contender): TenureOutcome {
    this.releaseTicks = Math.max(this.clock.nowTicks, this.grantTicks + DELAY.afterGrant);
    if (!owner.requesting && !owner.hasPins) return 'ends';
    const served = this.requests.dma.serves(this.level);
    if (served && (owner.dmaSlave || !owner.busMaster)) return this.runDma(owner);
    // The diskette's channel may have been masked during the arbitration.
    if (!owner.busMaster) return owner.slot === 0 ? 'ends' : this.waitUnserved(owner);
    if (served) {
      const message = `the bus master won at level ${this.level}, where a DMA channel is unmasked`;
      this.context.monitor.report('arbitration-conflict', owner.slot, message, 0);
    }
    return this.runMaster(owner);
  }

  private runDma(owner: Contender): TenureOutcome {
    const port = this.prepare(this.dmaPort, owner);
    port.slave = owner.dmaSlave;
    this.requests.dma.transfer(this.level, port);
    try {
      if (port.ioStartTicks < 0) owner.dmaSlave?.verify?.();
      if (port.terminalCount) owner.dmaSlave?.terminalCount?.();
    } catch (error) {
      throw attributeToSlot(owner.slot, error);
    }
    // The slave releases -BURST in its own cycle: after the command, or sooner if a default cycle needs that (T55).
    const early = port.ioStartTicks >= 0 && !port.ioExtended && !port.terminalCount;
    const cycleStart = port.ioStartTicks < 0 ? this.engine.cycle.startTicks : port.ioStartTicks;
    return this.afterTransfer(owner, cycleStart + (early ? EDGE.status : DMA_PACE.command), port.terminalCount);
  }

  private runMaster(owner: Contender): TenureOutcome {
    const port = this.prepare(this.masterPort, owner);
    port.width = owner.busMaster?.width === 32 && this.context.spec.slots[owner.slot - 1].width === 32 ? 32 : 16;
    if (this.clock.nowTicks === this.grantTicks) this.clock.advanceTicks(DELAY.afterGrant);
    const cyclesBefore = this.engine.cycleCount;
    this.master = owner;
    try {
      owner.busMaster?.transfer(port);
    } catch (error) {
      throw error === CHANNEL_LOST ? error : attributeToSlot(owner.slot, error);
    } finally {
      this.master = undefined;
    }
    if (this.engine.cycleCount === cyclesBefore) return this.passIdleCycle(owner);
    // A split access is several cycles, and only -BURST keeps the channel between them.
    if (this.engine.cycleCount > this.firstCycle + 1) this.driveBurst(owner);
    return this.afterTransfer(owner, this.engine.cycle.startTicks + BUS_MASTER_PACE.command, false);
  }

  private beforeMasterAccess(): void {
    if (!this.master) throw new Error('a bus master may use the channel only inside its transfer()');
    if (this.engine.cycleCount > this.firstCycle) this.driveBurst(this.master);
  }

  private passIdleCycle(owner: Contender): TenureOutcome {
    // A pin-level master moves the clock as it is watched, and need not show its first cycle at once.
    if (!owner.hasPins) this.pause(BUS_MASTER_PACE.defaultCycle, this.deadlineTicks);
    else if (this.engine.cycleCount === this.firstCycle) return this.checkGrantTime(owner);
    this.releaseTicks = this.clock.nowTicks - DELAY.recovery;
    return this.decide(owner, this.releaseTicks, false);
  }

  private afterTransfer(owner: Contender, cueTicks: number, last: boolean): TenureOutcome {
    const { cycle } = this.engine;
    this.releaseTicks = cueTicks + DELAY.burstRelease;
    // T56: -PREEMPT that comes later than this is too late to stop the next transfer.
    return this.decide(owner, cycle.startTicks + commandEnd(cycle) - DELAY.burstSetup, last);
  }

  private decide(owner: Contender, decisionTicks: number, last: boolean): TenureOutcome {
    if (owner.holdsBurst(-1)) this.driveBurst(owner);
    if (!this.bursting) return 'ends';
    const preemptedAtTicks = this.preemptedAtTicks();
    const preemptedTicks = decisionTicks - preemptedAtTicks;
    if (!last && owner.holdsBurst(preemptedTicks)) return 'continues';
    if (preemptedTicks >= 0 && !last && owner.requesting)
      this.releaseTicks = Math.max(this.releaseTicks, preemptedAtTicks);
    return 'ends';
  }

  /** Nothing runs a cycle for the winner. The channel stands still until the winner gives up or time runs out. */
  private waitUnserved(owner: Contender): TenureOutcome {
    this.pause(DMA_PACE.clock, this.grantTicks + TIMEOUT_TICKS);
    return this.checkGrantTime(owner);
  }

  private checkGrantTime(owner: Contender): TenureOutcome {
    if (this.clock.nowTicks < this.grantTicks + TIMEOUT_TICKS) return 'continues';
    const message = `the card won at level ${this.level}, which no unmasked DMA channel has, and no cycle ran in 7.8 us`;
    this.context.monitor.report('grant-timeout', owner.slot, message);
    return 'times-out';
  }

  private pause(ticks: number, limitTicks: number): void {
    this.clock.advanceTicks(Math.max(0, Math.min(ticks, limitTicks - this.clock.nowTicks)));
  }

  private preemptedAtTicks(): number {
    return Math.max(this.preemptSinceTicks(), this.grantTicks);
  }

  private driveBurst(owner: Contender): void {
    if (this.bursting) return;
    this.bursting = true;
    this.context.observers.line('BURST', true, owner.slot, this.grantTicks + DELAY.afterGrant);
  }

  private prepare(port: OwnerPort, owner: Contender): OwnerPort {
    port.level = this.level;
    port.slot = owner.slot;
    port.beginTransfer();
    return port;
  }
}
