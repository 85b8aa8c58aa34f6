import { byteMask, bytesWithin, nsToTicks, type Space } from '@mca-kit/sim';
import type { IsaContext } from '../context.ts';
import type { IsaAddressMap } from './address-map.ts';
import { IsaCycle, type IsaMaster } from './cycle.ts';
import { SelectedSlaves } from './slaves.ts';
import { timeCycle } from './timing.ts';

const LAST_PORT = 0xffff;
const LAST_24_BIT_ADDRESS = 0xffffff;
const BURST_ROW_SHIFT = 10;
const NO_BURST = -1;

/** Runs the cycles of the processor and of bus masters. It knows nothing of who may use the bus. */
export class IsaCycleEngine {
  readonly cycle: IsaCycle = new IsaCycle();
  readonly slaves: SelectedSlaves;
  cycleCount: number = 0;
  /** When a posted write is over. Nothing else may start before. */
  freeAtTicks: number = 0;
  /** The EISA master that drives -MSBURST, if it has the bus. */
  burstingMaster: IsaMaster | undefined = undefined;
  onMasterWrite: (address: number, bytes: number) => void = () => {};
  /** When the next of the processor's accesses to a card's port may start. */
  private recoveredAtTicks: number = 0;
  /** The row and direction of its last transfer, and when that ended. */
  private burstRow: number = NO_BURST;
  private burstEndTicks: number = 0;
  private readonly busWidth: number;

  constructor(
    private readonly context: IsaContext,
    readonly map: IsaAddressMap,
  ) {
    this.slaves = new SelectedSlaves(context, map);
    this.busWidth = context.spec.slots.includes(32) ? 32 : 16;
  }

  /** One access, split into as many cycles as the widths need. The result is signed. */
  access(master: IsaMaster, space: Space, write: boolean, address: number, value: number, size: number): number {
    if (size !== 1 && size !== 2 && size !== 4) throw new RangeError(`an access has 1, 2 or 4 bytes, not ${size}`);
    const { cycle } = this;
    const { clock, timings, spec } = this.context;
    const isProcessor = master.kind === 'processor';
    const isIsaMaster = master.channel !== undefined;
    const mask = space === 'io' ? LAST_PORT : isIsaMaster || spec.addressBits === 24 ? LAST_24_BIT_ADDRESS : -1;
    const postedNs = isProcessor && write && space === 'memory' ? timings.postedWriteNs : undefined;
    const recovery = isProcessor && space === 'io' ? timings.ioRecoveryNs : undefined;
    const recovers = recovery !== undefined && !this.map.boardDevice(this.map.boardPort(address & LAST_PORT));
    this.waitUntil(recovers ? Math.max(this.freeAtTicks, this.recoveredAtTicks) : this.freeAtTicks);

    let result = 0;
    let startTicks = clock.nowTicks;
    for (let done = 0; done < size; done += cycle.bytes) {
      const at = ((address + done) & mask) >>> 0;
      this.begin(master, space, write, at, bytesWithin(isIsaMaster ? 16 : this.busWidth, at, size - done));
      cycle.startTicks = startTicks;
      cycle.signedData = write ? (value >> (8 * done)) & byteMask(cycle.offeredBytes) : -1;
      this.run(cycle);
      result |= cycle.signedData << (8 * done);
      startTicks += cycle.durationTicks;
      if (postedNs === undefined) clock.advanceTicks(cycle.durationTicks);
    }
    if (recovers) this.recoveredAtTicks = startTicks + nsToTicks(recovery[cycle.width === 8 ? 8 : 16]);
    if (postedNs !== undefined) {
      this.freeAtTicks = startTicks;
      clock.advanceTicks(nsToTicks(postedNs));
    }
    return result;
  }

  waitUntil(ticks: number): void {
    const { clock } = this.context;
    if (ticks > clock.nowTicks) clock.advanceTicks(ticks - clock.nowTicks);
  }

  /** Readies the record for a cycle that starts now. */
  begin(master: IsaMaster, space: Space, write: boolean, address: number, bytes: number): IsaCycle {
    const { cycle, context } = this;
    cycle.startTicks = context.clock.nowTicks;
    cycle.timings = context.timings;
    cycle.master = master;
    cycle.space = space;
    cycle.write = write;
    cycle.address = address;
    cycle.bytes = cycle.offeredBytes = bytes;
    cycle.terminalCount = cycle.verify = cycle.zeroWait = false;
    cycle.dmaTiming = undefined;
    cycle.aenIgnoredSlots = this.slaves.waitNs = 0;
    context.observers.inCycle = context.observers.list.length > 0;
    return cycle;
  }

  /** Shows the cycle to the cards that follow all of them. */
  present(cycle: IsaCycle): void {
    for (const slot of this.map.followers) slot.guard(() => slot.follower?.beginCycle?.(cycle));
  }

  /** The cycle has its outcome and its duration. */
  end(cycle: IsaCycle): void {
    const { observers } = this.context;
    for (const slot of this.map.followers) slot.guard(() => slot.follower?.endCycle?.(cycle));
    const isMasterWrite = cycle.write && cycle.space === 'memory' && cycle.master.kind !== 'processor';
    if (isMasterWrite) this.onMasterWrite(cycle.address, cycle.bytes);
    this.cycleCount++;
    if (observers.inCycle) observers.endCycle(cycle);
  }

  private run(cycle: IsaCycle): void {
    const { slaves } = this;
    const { address } = cycle;
    this.present(cycle);
    slaves.select(cycle, address);
    cycle.bytes = bytesWithin(cycle.width, address, cycle.offeredBytes);
    cycle.signedData &= slaves.transfer(cycle, address, cycle.signedData, cycle.bytes);
    timeCycle(cycle, slaves.waitNs);
    if (cycle.master === this.burstingMaster) this.shortenInBurst(cycle);
    this.end(cycle);
  }

  /** A burst has one START, and each address overlaps the transfer before it. */
  private shortenInBurst(cycle: IsaCycle): void {
    const mayBurst = cycle.space === 'memory' && cycle.width === 32 && this.slaves.acceptBursts;
    const row = mayBurst ? 2 * (cycle.address >>> BURST_ROW_SHIFT) + Number(cycle.write) : NO_BURST;
    if (mayBurst && row === this.burstRow && cycle.startTicks === this.burstEndTicks) {
      cycle.durationTicks -= cycle.commandTicks;
      cycle.commandTicks /= 2;
    }
    this.burstRow = row;
    this.burstEndTicks = cycle.startTicks + cycle.durationTicks;
  }
}
