import { nsToTicks, ticksToNs } from '@mca-kit/sim';
import type { Slave, Width } from '../card.ts';
import { byteMask, type Cycle } from '../cycles/cycle.ts';
import { driveAddress, driveCommand, laneShift, releaseCommand, releaseStatus } from '../cycles/edges.ts';
import { type CycleFollower, LONGEST_WAIT_NS } from '../cycles/engine.ts';
import { commandEnd, commandStart, DELAY, EDGE, extend, lastReadyAt, REFRESH, statusEnd } from '../cycles/timing.ts';
import { CHRDY_LIMITS_NS } from '../monitor/cycle-checks.ts';
import { checkAnswer, DECODE_LIMIT_TICKS, READ_DATA_LIMIT_TICKS } from './pin-checks.ts';
import type { PinSample } from './pin-device.ts';
import { drivesData, type PinPort } from './pin-port.ts';

const CHRDY_LIMITS_TICKS: readonly number[] = CHRDY_LIMITS_NS.map((ns) => EDGE.notReady + nsToTicks(ns));
/** A wait this long has failed already, so its end is sought in strides of the same length. */
const HOPELESS_WAIT_TICKS: number = nsToTicks(10_000);
/** The manual does not say how soon a disabled card must be silent, and a clocked design takes some clocks. */
const SETUP_WRITE_GRACE_TICKS: number = nsToTicks(500);

/** Plays each cycle on a card's pins, and stands in for the card as the slave that its samples show it to be. */
export class PinSlave implements Slave, CycleFollower {
  selected: boolean = false;
  width: Width = 8;
  feedback: boolean = false;
  waitNs: number = 0;
  /** The sample at the end of the command. */
  private data: PinSample = {};
  private addressed: boolean = false;
  private setup: boolean = false;
  private shownRefreshes: number = 0;

  /** `isMaster` tells when the card runs the cycle itself, and so needs no showing. */
  constructor(
    private readonly port: PinPort,
    private readonly isMaster: (cycle: Cycle) => boolean,
  ) {}

  read(address: number, bytes: number): number {
    const shift = laneShift(this.setup ? 8 : Math.min(this.width, this.port.slot.width), address);
    return ~this.port.lowBits(this.data, 'D', byteMask(bytes) << shift) >> shift;
  }

  /** The card has had the data already, on its pins. */
  write(): void {}

  requestsMatchedMemory(cycle: Cycle): boolean {
    if (!this.port.device.outputs.includes('-MMCR')) return false;
    this.presentAddress(cycle);
    const [sample] = this.port.sampleAt(EDGE.latch);
    return this.port.lowBits(sample, '-MMCR') !== 0 && this.widthIn(sample) > 8;
  }

  beginCycle(cycle: Cycle): void {
    this.selected = false;
    if (this.isMaster(cycle)) return;
    const own = this.presentAddress(cycle);
    const { port } = this;
    const command = commandStart(own);
    driveCommand(own, port.sequencer.drive);
    // A matched memory cycle holds its status while the card is not ready, so nothing after -MMC CMD can be planned.
    const matched = own.kind === 'matched';
    if (!matched) this.releaseAddress(own);
    const later = matched ? [] : [command + DELAY.synchronousRelease, command + READ_DATA_LIMIT_TICKS, commandEnd(own)];
    const [due, decoded, ...afterCommand] = port.sampleAt(DECODE_LIMIT_TICKS, command, ...later);

    this.setup = own.setupSlot > 0;
    this.feedback = port.lowBits(decoded, '-CD_SFDBK') !== 0;
    this.width = this.widthIn(decoded);
    this.waitNs = this.isReady(decoded) ? 0 : this.awaitReady(own, afterCommand[0]);
    if (matched) releaseStatus(own, port.sequencer.drive);
    if (port.sequencer.positionTicks < commandEnd(own)) port.sampleAt(commandEnd(own));
    this.data = port.outputs;
    this.selected = this.feedback || this.waitNs > 0 || (!own.write && drivesData(this.data));
    checkAnswer(port.slot, own, this.selected, { due, decoded, afterCommand, end: this.data });
  }

  endCycle(cycle: Cycle): void {
    this.addressed = false;
    if (this.isMaster(cycle)) return;
    releaseCommand(cycle, this.port.sequencer.drive);
    const endTicks = Math.max(cycle.durationTicks, commandEnd(cycle) + 1);
    // Most cycles are for someone else, and a call to a simulator is dear. A port may take a write with no sign.
    const mayConcernCard = this.selected || this.setup || (cycle.write && cycle.space === 'io');
    if (!mayConcernCard && cycle.master.kind === 'processor') {
      this.port.sequencer.passTo(endTicks);
      return;
    }
    // What the trailing edge of the command sets off, such as an interrupt, is seen at once.
    const graceTicks = this.setup && cycle.write ? SETUP_WRITE_GRACE_TICKS : 0;
    this.port.sampleAt(endTicks + graceTicks);
    if (graceTicks > 0) this.port.sequencer.forgetLead(cycle.startTicks + cycle.durationTicks);
  }

  /**
   * Shows the latest refresh, if the card has missed it: one for each gap between the cycles that it sees.
   * A card that has raised -PREEMPT meanwhile would take that refresh's ARB/-GNT for its arbitration.
   */
  showRefresh(arbitrating: boolean): void {
    const { port } = this;
    const { refresh } = port.slot.backplane;
    if (refresh.count === this.shownRefreshes) return;
    this.shownRefreshes = refresh.count;
    const cycle = refresh.lastCycle();
    port.sequencer.begin(refresh.lastStartTicks);
    if (!arbitrating) {
      port.sampleAt(DELAY.recovery);
      if (port.pulledLow('-PREEMPT')) return;
      port.sequencer.drive(DELAY.recovery, 'ARB/-GNT', 1);
      port.sequencer.drive(REFRESH.duration, 'ARB/-GNT', 0);
    }
    for (const part of [driveAddress, driveCommand, releaseStatus, releaseCommand]) {
      part(cycle, (atTicks, ...edge) => port.sequencer.drive(REFRESH.cycleStart + atTicks, ...edge));
    }
    port.sampleAt(REFRESH.duration + 1);
  }

  /** Returns the cycle as this card sees it: other slots' setup lines and wait states are not its business. */
  private presentAddress(cycle: Cycle): Cycle {
    const { slot, sequencer } = this.port;
    const own = cycle.copy();
    if (own.setupSlot !== slot.slot) own.setupSlot = 0;
    if (this.addressed) return own;
    this.addressed = true;
    this.showRefresh(slot.backplane.control.arbitrating);
    this.port.begin(cycle.startTicks);
    driveAddress(own, sequencer.drive);
    return own;
  }

  /** T9: the next address may come early, so a card must have latched this one. Here every bit of it changes. */
  private releaseAddress(own: Cycle): void {
    const { drive } = this.port.sequencer;
    releaseStatus(own, drive);
    drive(statusEnd(own), 'A', ~own.address);
    // A DMA slave may time -BURST by M/-IO (T55).
    if (own.master.kind !== 'dma') drive(statusEnd(own), 'M/-IO', own.space === 'memory' ? 0 : 1);
  }

  /**
   * Gives the wait in nanoseconds, or Infinity. It looks at CD CHRDY at the last moment for each cycle length, so the
   * wait is rounded up to that.
   */
  private awaitReady(own: Cycle, afterCommand: PinSample | undefined): number {
    const { port } = this;
    if (afterCommand && this.isReady(afterCommand)) {
      extend(own, commandStart(own) + DELAY.synchronousRelease - EDGE.notReady);
      return own.waitNs;
    }
    const waited = (): number => port.sequencer.positionTicks - EDGE.notReady;
    while (!this.isReady(port.outputs) && ticksToNs(waited()) < LONGEST_WAIT_NS) {
      const position = port.sequencer.positionTicks;
      extend(own, waited() + (waited() < HOPELESS_WAIT_TICKS ? 1 : HOPELESS_WAIT_TICKS));
      port.sampleAt(Math.min(lastReadyAt(own), ...CHRDY_LIMITS_TICKS.filter((limit) => limit > position)));
    }
    extend(own, waited());
    return this.isReady(port.outputs) ? own.waitNs : Number.POSITIVE_INFINITY;
  }

  private isReady(sample: PinSample): boolean {
    return this.port.lowBits(sample, 'CD_CHRDY') === 0;
  }

  private widthIn(sample: PinSample): Width {
    if (this.port.lowBits(sample, '-CD_DS_32')) return 32;
    return this.port.lowBits(sample, '-CD_DS_16') ? 16 : 8;
  }
}
