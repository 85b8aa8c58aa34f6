import { nsToTicks, type Size, type Space, ticksToNs } from '@mca-kit/sim';
import type { IsaMasterPort } from '../card.ts';
import type { IsaLineName } from '../observer.ts';
import { REFRESH_LIMIT_NS, type Requester, Tenure, type TenureParts } from './tenure.ts';

/** An EISA master has this many BCLKs to give the bus back. */
const EISA_RELEASE_BCLKS = 64;
/** An ISA master may keep the bus for ever. The model takes it back after this, so that the run can report it. */
const LONGEST_TENURE_NS = 100e6;

/** Unwinds a master that is still at work when the bus is taken from it. */
const BUS_LOST: Error = new Error('the bus was taken away after a time-out');

/** A card's time as master: through a channel in cascade mode, or through EISA's own lines. */
export class MasterTenure extends Tenure {
  /** Set when the bus was taken from the card. */
  timedOut: boolean = false;
  private refreshedTicks: number = this.startTicks;
  private isWorking: boolean = false;
  private readonly port: IsaMasterPort;

  constructor(
    parts: TenureParts,
    channel: number | undefined,
    private readonly owner: Requester,
    /** Brings `preemptedAtTicks` up to date. */
    private readonly review: () => void,
  ) {
    super(parts, { kind: 'bus-master', slot: owner.slot, ...(channel !== undefined && { channel }) }, [owner]);
    const isPreempted = (): boolean => this.isEisa && this.preemptedAtTicks <= parts.context.clock.nowTicks;
    this.port = {
      get preempted(): boolean {
        return isPreempted();
      },
      readIo: (port: number, size: Size = 1): number => this.access('io', false, port, 0, size),
      writeIo: (port: number, value: number, size: Size = 1): void => void this.access('io', true, port, value, size),
      readMemory: (address: number, size: Size = 1): number => this.access('memory', false, address, 0, size),
      writeMemory: (at: number, value: number, size: Size = 1): void =>
        void this.access('memory', true, at, value, size),
      refresh: (): void => this.runRefresh(),
    };
  }

  override get lines(): IsaLineName[] {
    return this.isEisa || !this.owner.master ? super.lines : [...super.lines, 'MASTER'];
  }

  /** The address may come one SYSCLK after -MASTER; the command comes at least one more into the cycle. */
  override begin(): void {
    const { monitor } = this.parts.context;
    const { slot, channel } = this.master;
    super.begin();
    this.parts.engine.burstingMaster = this.isEisa && this.owner.master?.bursts ? this.master : undefined;
    if (!this.owner.master) monitor.report('dma-mode', slot, `DMA channel ${channel} is in cascade mode`, channel);
    this.passSysclk();
  }

  step(): boolean {
    const { clock } = this.parts.context;
    const { slot, master, line } = this.owner;
    const isAsking = (): boolean => line.active && line.driven !== false;
    if (!isAsking()) return false;
    const beforeTicks = clock.nowTicks;
    this.isWorking = true;
    this.guard(slot, () => {
      try {
        master?.transfer(this.port);
      } catch (error) {
        if (error !== BUS_LOST) throw error;
      } finally {
        this.isWorking = false;
      }
    });
    if (clock.nowTicks === beforeTicks && isAsking()) this.passSysclk();
    return !this.timedOut && isAsking() && !this.runsOutOfTime();
  }

  override end(): void {
    this.checkRefresh();
    super.end();
  }

  private get isEisa(): boolean {
    return this.master.channel === undefined;
  }

  private access(space: Space, write: boolean, address: number, value: number, size: Size): number {
    this.checkOwnership();
    return this.parts.engine.access(this.master, space, write, address, value | 0, size) >>> 0;
  }

  private runRefresh(): void {
    this.checkOwnership();
    this.checkRefresh();
    this.parts.refresh.run(this.master.slot);
    this.refreshedTicks = this.parts.context.clock.nowTicks;
  }

  private checkOwnership(): void {
    if (!this.isWorking) throw new Error('a bus master can use the bus only during its call of transfer');
    if (this.timedOut || this.runsOutOfTime()) throw BUS_LOST;
  }

  private runsOutOfTime(): boolean {
    const { clock, timings, monitor } = this.parts.context;
    this.review();
    const sinceTicks = this.isEisa ? this.preemptedAtTicks : this.startTicks;
    const limitNs = this.isEisa ? EISA_RELEASE_BCLKS * timings.sysclkNs : LONGEST_TENURE_NS;
    const isLate = clock.nowTicks - sinceTicks > nsToTicks(limitNs);
    if (!isLate && clock.nowTicks - this.startTicks <= nsToTicks(LONGEST_TENURE_NS)) return false;
    const when = this.isEisa && isLate ? `${EISA_RELEASE_BCLKS} BCLK after it lost -MAK` : 'after 100 ms';
    monitor.report('master-timeout', this.master.slot, `the card still had the bus ${when}`);
    this.timedOut = true;
    return true;
  }

  private checkRefresh(): void {
    const { clock, monitor } = this.parts.context;
    const heldNs = ticksToNs(clock.nowTicks - this.refreshedTicks);
    if (this.isEisa || heldNs <= REFRESH_LIMIT_NS) return;
    monitor.report(
      'master-holds-refresh',
      this.master.slot,
      `the card kept the bus for ${heldNs / 1000} us without a refresh`,
    );
  }

  private passSysclk(): void {
    const { clock, timings } = this.parts.context;
    clock.advanceTicks(nsToTicks(timings.sysclkNs));
  }
}
