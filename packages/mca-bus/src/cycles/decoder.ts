import { describeAddress, lowestSlotIn, type Space, slotBit, slotsIn } from '@mca-kit/sim';
import type { DmaSlave, Slave } from '../card.ts';
import { checkSetup } from '../monitor/cycle-checks.ts';
import type { Monitor } from '../monitor/monitor.ts';
import type { Slot } from '../slot.ts';
import { AddressMap } from './address-map.ts';
import { Answers } from './answers.ts';
import type { Cycle } from './cycle.ts';
import { isPosPort, type SetupPorts } from './setup.ts';
import { shortestCycle } from './timing.ts';

/** Finds who answers a cycle: by address, by -CD SETUP, or by the grant. */
export class AddressDecoder {
  readonly answers: Answers = new Answers();
  readonly map: AddressMap = new AddressMap();
  /** By slot number. */
  readonly slots: (Slot | undefined)[] = new Array(9).fill(undefined);
  /** The slots that hold a `CycleFollower`. */
  readonly followers: Slot[] = [];
  /** The other slots that may answer: none during CHRESET. Bit 0 is slot 1. */
  listeningSlots: number = 0;
  private readonly ramSlave: Slave = {
    width: 32,
    feedback: false,
    read: (address: number, bytes: number): number => this.map.ram?.read(address, bytes) ?? -1,
    write: (address: number, value: number, bytes: number): void => this.map.ram?.write(address, value, bytes),
  };

  constructor(
    private readonly monitor: Monitor,
    private readonly setup: SetupPorts,
  ) {}

  /** The slots whose `decode` is worth asking, but for followers. Bit 0 is slot 1. */
  candidateSlots(space: Space, address: number): number {
    return this.map.candidateSlots(space, address) & this.listeningSlots;
  }

  /**
   * What -DS 16 RTN and CHRDYRTN will say of an address, without a cycle. Another pin-level card shows that only within
   * a cycle, so an address that may be its own counts as wide and slow, and the access is split if it is not.
   */
  peek(space: Space, address: number, asking: Slot): { readonly wide: boolean; readonly slow: boolean } {
    if (space === 'memory' && this.map.ram?.contains(address)) return { wide: true, slow: true };
    const board = this.map.boardSlave(space, address);
    const cards = slotsIn(this.candidateSlots(space, address)).map((slot) => this.slots[slot]?.decode(space, address));
    const slaves = [board, ...cards].filter((slave) => slave !== undefined);
    const mayBeFollower = slaves.length === 0 && this.followers.some((slot) => slot !== asking);
    return {
      wide: mayBeFollower || slaves.some(({ width }) => width > 8),
      slow: mayBeFollower || (board !== undefined && space === 'io') || slaves.some(({ waitNs }) => waitNs),
    };
  }

  /** Fills `answers`, and gives the cycle its kind, its width and its duration before any wait. */
  select(cycle: Cycle, accessBytes: number, granted: DmaSlave | undefined): void {
    this.answers.clear();
    cycle.kind = 'default';
    cycle.durationTicks = cycle.pace.defaultCycle;
    cycle.width = 8;
    cycle.waitTicks = cycle.selectedSlots = cycle.feedbackSlots = cycle.setupSlot = 0;
    cycle.board = false;
    this.selectModels(cycle, accessBytes, granted);
    if (this.followers.length > 0) this.selectFollowers(cycle);
  }

  private selectModels(cycle: Cycle, accessBytes: number, granted: DmaSlave | undefined): void {
    const { space, address, pace } = cycle;
    let candidates = this.candidateSlots(space, address);
    if (cycle.master.kind === 'dma' && space === 'io') {
      candidates = this.selectDmaSlave(cycle, granted, candidates);
    } else if (space === 'memory' && this.map.ram?.contains(address)) {
      this.answers.add(cycle, this.ramSlave, 0, 32);
      cycle.durationTicks = pace.boardMemoryCycle;
      return;
    } else if (space === 'io' && isPosPort(address) && this.setup.anyInSetup) {
      this.selectSetup(cycle, accessBytes);
    } else {
      this.selectBoard(cycle);
    }
    for (; candidates !== 0; candidates &= candidates - 1) {
      this.selectCard(cycle, this.slots[lowestSlotIn(candidates)] as Slot);
    }
  }

  private selectBoard(cycle: Cycle): void {
    const slave = this.map.boardSlave(cycle.space, cycle.address);
    if (!slave) return;
    this.answers.add(cycle, slave, 0, 32);
    if (cycle.space === 'io') cycle.durationTicks = cycle.pace.boardIoCycle;
  }

  /** Returns the slots that are still to be asked: the card that the grant selects needs no decode. */
  private selectDmaSlave(cycle: Cycle, slave: DmaSlave | undefined, candidates: number): number {
    if (!(cycle.write ? slave?.write : slave?.read)) {
      // Port 0000h only stands in for "no address"; the DMA controller does not answer itself.
      if (cycle.address !== 0) this.selectBoard(cycle);
      return candidates;
    }
    this.answers.add(cycle, slave as Slave, cycle.master.slot, 16);
    return candidates & ~slotBit(cycle.master.slot);
  }

  private selectSetup(cycle: Cycle, accessBytes: number): void {
    const { setup, answers } = this;
    checkSetup(this.monitor, cycle, setup, accessBytes);
    cycle.kind = 'setup';
    cycle.setupSlot = setup.slot;
    cycle.durationTicks = setup.slot > 0 ? shortestCycle('setup', cycle.pace) : cycle.pace.boardIoCycle;
    if (setup.boardInSetup && setup.targets.board) answers.add(cycle, setup.targets.board, 0, 8);
    if (setup.videoInSetup && setup.targets.video) answers.add(cycle, setup.targets.video, 0, 8);
    const slot = this.slots[setup.slot];
    if (!slot || slot.inReset) return;
    answers.add(cycle, slot.posSlave, slot.slot, 8);
    slot.beginSetup(cycle);
  }

  private selectCard(cycle: Cycle, slot: Slot): void {
    const slave = slot.decode(cycle.space, cycle.address);
    if (!slave) return;
    if (cycle.setupSlot === slot.slot) {
      this.feedbackInSetup(cycle, slot, slave);
      return;
    }
    if (!slot.enabled) slot.reportDisabled(`answered ${describeAddress(cycle.space, cycle.address)}`, 'decode');
    this.answers.add(cycle, slave, slot.slot, slot.width);
    matchIfAsked(cycle, slot, slave);
  }

  private feedbackInSetup(cycle: Cycle, slot: Slot, slave: Slave): void {
    if (slave.feedback === false) return;
    cycle.feedbackSlots |= slotBit(slot.slot);
    this.answers.feedback = true;
    const message = `-CD SFDBK was active in a setup cycle at ${describeAddress('io', cycle.address)}`;
    this.monitor.report('feedback-in-setup', slot.slot, message);
  }

  private selectFollowers(cycle: Cycle): void {
    for (const slot of this.followers) {
      if (mayMatch(cycle, slot) && slot.follow((card) => card.requestsMatchedMemory(cycle))) match(cycle);
    }
    for (const slot of this.followers) {
      slot.follow((card) => card.beginCycle(cycle));
      this.selectCard(cycle, slot);
    }
  }
}

export function matchIfAsked(cycle: Cycle, slot: Slot, slave: Slave): void {
  if (slave.matchedMemory && slave.width > 8 && mayMatch(cycle, slot)) match(cycle);
}

function mayMatch(cycle: Cycle, slot: Slot): boolean {
  return slot.matchedMemory && cycle.master.kind === 'processor' && cycle.kind === 'default' && !cycle.board;
}

function match(cycle: Cycle): void {
  cycle.kind = 'matched';
  cycle.durationTicks = shortestCycle('matched', cycle.pace);
}
