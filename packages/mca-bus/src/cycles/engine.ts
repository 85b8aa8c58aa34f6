import { attributeToSlot, byteMask, bytesWithin, type Clock, lowestSlotIn, nsToTicks, type Space } from '@mca-kit/sim';
import type { ChannelContext } from '../board.ts';
import type { DmaSlave, Width } from '../card.ts';
import { checkConflicts, checkWait } from '../monitor/cycle-checks.ts';
import type { Slot } from '../slot.ts';
import { type Cycle, cycleOn, type Master } from './cycle.ts';
import { AddressDecoder, matchIfAsked } from './decoder.ts';
import { isPosPort, type SetupPorts } from './setup.ts';
import { commandEnd, extendCycle } from './timing.ts';

/** Real hardware would hang on a slave that is never ready. The model goes on, so that the run can report it. */
export const LONGEST_WAIT_NS = 100_000;

const LAST_PORT = 0xffff;
const LAST_24_BIT_ADDRESS = 0xffffff;

/** Unwinds an owner that is still at work when a time-out takes the channel from it. */
export const CHANNEL_LOST: Error = new Error('the channel was taken away after a time-out');

/** A master that has won the channel. */
export interface ChannelOwner extends Master {
  /** The DMA slave that the grant selects. */
  readonly slave: DmaSlave | undefined;
  readonly pulsesTerminalCount: boolean;
  /** When the channel will be taken away. */
  readonly deadlineTicks: number;
}

/** A card that sees every cycle on its pins, its own or not. */
export interface CycleFollower {
  /** Presents the address, if that is needed to learn whether the card drives -MMCR. */
  requestsMatchedMemory(cycle: Cycle): boolean;
  /** Runs the cycle until the card is ready. After this its `decode` tells how it answered. */
  beginCycle(cycle: Cycle): void;
  endCycle(cycle: Cycle): void;
}

/** Runs single cycles: data size, transfer, duration. It knows nothing of who may use the channel. */
export class CycleEngine {
  readonly cycle: Cycle;
  readonly decoder: AddressDecoder;
  cycleCount: number = 0;
  /** Set during an access that is not the processor's. */
  private owner: ChannelOwner | undefined = undefined;
  private readonly clock: Clock;

  constructor(
    private readonly context: ChannelContext,
    private readonly setup: SetupPorts,
  ) {
    this.clock = context.clock;
    this.cycle = cycleOn(context.spec);
    this.decoder = new AddressDecoder(context.monitor, setup);
  }

  /** One access, split into as many cycles as the master's and the slaves' widths need. The result is signed. */
  access(master: Master, space: Space, write: boolean, address: number, value: number, size: number): number {
    if (size !== 1 && size !== 2 && size !== 4) throw new RangeError(`an access has 1, 2 or 4 bytes, not ${size}`);
    const addressMask = space === 'io' ? LAST_PORT : master.width === 16 ? LAST_24_BIT_ADDRESS : -1;
    const { cycle } = this;
    let result = 0;
    for (let done = 0; done < size; done += cycle.bytes) {
      if (this.owner) this.checkTimeLeft(this.owner);
      cycle.startTicks = this.clock.nowTicks;
      cycle.cutOff = false;
      cycle.master = master;
      cycle.pace = master.pace;
      cycle.space = space;
      cycle.write = write;
      cycle.address = ((address + done) & addressMask) >>> 0;
      cycle.offeredBytes = bytesWithin(master.width, address + done, size - done);
      cycle.signedData = cycle.offeredData = write ? value >> (8 * done) : -1;
      if (!this.runPlain(cycle)) this.run(cycle, size);
      result |= cycle.signedData << (8 * done);
    }
    return result;
  }

  /** Throws CHANNEL_LOST, at the owner's deadline, if the access is not over by then. */
  accessAsOwner(
    owner: ChannelOwner,
    space: Space,
    write: boolean,
    address: number,
    value: number,
    size: number,
  ): number {
    this.owner = owner;
    try {
      const result = this.access(owner, space, write, address, value, size);
      if (this.cycle.cutOff) throw CHANNEL_LOST;
      return result;
    } finally {
      this.owner = undefined;
    }
  }

  /** A cycle whose command could not start in time moves no data. */
  private checkTimeLeft({ deadlineTicks, pace }: ChannelOwner): void {
    const leftTicks = deadlineTicks - this.clock.nowTicks;
    if (leftTicks > pace.command) return;
    this.clock.advanceTicks(Math.max(0, leftTicks));
    throw CHANNEL_LOST;
  }

  /**
   * A short cut for most of the processor's cycles: one enabled card or a port of the board answers, and nobody watches.
   * It is kept flat because the calls in `run` cost as much as the work. It returns false, having done nothing, for
   * every other cycle.
   */
  private runPlain(cycle: Cycle): boolean {
    const { space, address } = cycle;
    const { decoder } = this;
    const candidates = decoder.candidateSlots(space, address);
    if ((candidates & (candidates - 1)) !== 0 || this.owner) return false;
    if (decoder.followers.length > 0 || this.context.observers.list.length > 0) return false;
    if (space === 'io' ? isPosPort(address) : decoder.map.ram?.contains(address)) return false;
    if (candidates === 0) return space === 'io' && this.runBoardPort(cycle);
    const slot = decoder.slots[lowestSlotIn(candidates)] as Slot;
    if (!slot.enabled || decoder.map.boardSlave(space, address)) return false;
    const slave = slot.decode(space, address);
    if (!slave || slave.feedback === false) return false;

    cycle.kind = 'default';
    cycle.durationTicks = cycle.pace.defaultCycle;
    cycle.width = Math.min(slave.width, slot.width) as Width;
    cycle.bytes = bytesWithin(cycle.width, address, cycle.offeredBytes);
    cycle.waitTicks = cycle.setupSlot = 0;
    cycle.selectedSlots = cycle.feedbackSlots = candidates;
    cycle.board = cycle.terminalCount = false;
    matchIfAsked(cycle, slot, slave);
    cycle.signedData &= byteMask(cycle.bytes);
    this.setup.feedback = true;
    try {
      if (cycle.write) slave.write(address, cycle.data, cycle.bytes);
      else cycle.signedData &= slave.read(address, cycle.bytes);
      const { waitNs } = slave;
      if (waitNs) {
        checkWait(this.context.monitor, cycle, slot.slot, waitNs);
        wait(cycle, waitNs);
      }
    } catch (error) {
      throw attributeToSlot(slot.slot, error);
    }
    this.cycleCount++;
    this.clock.advanceTicks(cycle.durationTicks);
    return true;
  }

  /** The board's ports are 8 bits wide, and never wait. */
  private runBoardPort(cycle: Cycle): boolean {
    const { address } = cycle;
    const slave = this.decoder.map.boardSlave('io', address);
    if (!slave) return false;
    cycle.kind = 'default';
    cycle.durationTicks = cycle.pace.boardIoCycle;
    cycle.width = 8;
    cycle.bytes = 1;
    cycle.waitTicks = cycle.setupSlot = cycle.selectedSlots = cycle.feedbackSlots = 0;
    cycle.board = true;
    cycle.terminalCount = false;
    cycle.signedData &= byteMask(1);
    if (slave.feedback) this.setup.feedback = true;
    if (cycle.write) slave.write(address, cycle.signedData, 1);
    else cycle.signedData &= slave.read(address, 1);
    this.cycleCount++;
    this.clock.advanceTicks(cycle.durationTicks);
    return true;
  }

  private run(cycle: Cycle, accessBytes: number): void {
    const { decoder } = this;
    const { answers } = decoder;
    const { observers } = this.context;
    const observed = observers.list.length > 0;
    if (observed) observers.inCycle = true;
    cycle.terminalCount = this.owner?.pulsesTerminalCount ?? false;
    decoder.select(cycle, accessBytes, this.owner?.slave);
    if (answers.count > 1) checkConflicts(this.context.monitor, cycle, answers);
    if (answers.feedback) this.setup.feedback = true;

    if (cycle.kind === 'setup') cycle.width = 8;
    cycle.bytes = bytesWithin(cycle.width, cycle.address, cycle.offeredBytes);
    const waitNs = answers.transfer(cycle, this.context.monitor);
    cycle.signedData &= byteMask(cycle.bytes);
    wait(cycle, waitNs);
    if (this.owner) cutOffAt(cycle, this.owner.deadlineTicks);

    if (decoder.followers.length > 0 || cycle.setupSlot > 0) this.finishCards(cycle);
    this.cycleCount++;
    if (observed) observers.endCycle(cycle);
    this.clock.advanceTicks(cycle.durationTicks);
  }

  private finishCards(cycle: Cycle): void {
    const { decoder } = this;
    for (const slot of decoder.followers) slot.follow((card) => card.endCycle(cycle));
    decoder.slots[cycle.setupSlot]?.endSetup(cycle);
  }
}

function wait(cycle: Cycle, waitNs: number): void {
  if (waitNs > 0) extendCycle(cycle, nsToTicks(Math.min(waitNs, LONGEST_WAIT_NS)));
}

function cutOffAt(cycle: Cycle, deadlineTicks: number): void {
  cycle.cutOff = cycle.startTicks + commandEnd(cycle) > deadlineTicks;
  if (cycle.cutOff) cycle.durationTicks = deadlineTicks - cycle.startTicks;
}
