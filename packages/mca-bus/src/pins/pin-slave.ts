import { type Alarm, byteMask, bytesWithin, JUST, NEVER, nsToTicks, roundedNs, ticksToNs } from '@mca-kit/sim';
import type { Slave, Width } from '../card.ts';
import type { Cycle } from '../cycles/cycle.ts';
import { laneShift } from '../cycles/edges.ts';
import { type CycleFollower, LONGEST_WAIT_NS } from '../cycles/engine.ts';
import { commandEnd, commandStart, DELAY, EDGE } from '../cycles/timing.ts';
import { CHRDY_ADVISED_NS } from '../monitor/cycle-checks.ts';
import { AnswerChecks } from './answer-checks.ts';
import { LIMIT_TICKS } from './cycle-plan.ts';
import { CyclePlayer } from './cycle-player.ts';
import { PIN } from './pin-model.ts';
import type { PinPort } from './pin-port.ts';

/** A wait this long has failed already, so its end is sought in strides of the same length. */
const HOPELESS_WAIT_TICKS: number = nsToTicks(10_000);
/** The manual does not say how soon a disabled card must be silent, and a clocked design takes some clocks. */
const SETUP_WRITE_GRACE_TICKS: number = nsToTicks(500);
/** How long after a command its card is given to let go of the lines, before that is judged. */
const RELEASE_TICKS: number = nsToTicks(500);

/** Plays each cycle on a card's pins, and stands in for the card as the slave that its outputs show it to be. */
export class PinSlave implements Slave, CycleFollower {
  readonly player: CyclePlayer;
  selected: boolean = false;
  width: Width = 8;
  feedback: boolean = false;
  waitNs: number = 0;
  /** In the channel's time: a cycle that starts by then follows what went before as closely as the corner allows. */
  followsUntilTicks: number = NEVER;
  /** Called before each cycle's address. */
  beforeCycle: () => void = () => {};
  private readonly checks: AnswerChecks;
  private readonly asksForMatched: boolean;
  /** Ends the latest cycle, if no other follows it at once. */
  private readonly finish: Alarm;
  private addressed: boolean = false;
  private dataTicks: number = NEVER;

  constructor(private readonly port: PinPort) {
    this.player = new CyclePlayer(port);
    this.checks = new AnswerChecks(port);
    this.asksForMatched = port.model.outputs.includes('-MMCR');
    this.finish = port.slot.alarm(() => this.finishCycle());
  }

  read(address: number, bytes: number): number {
    const shift = this.shiftOf(address);
    return ~this.port.lowBits(PIN.D, this.dataTicks, byteMask(bytes) << shift) >> shift;
  }

  /** The card has had the data already, on its pins. */
  write(): void {}

  requestsMatchedMemory(cycle: Cycle): boolean {
    const { port } = this;
    if (!this.asksForMatched || !port.plan.corner.matchedMemory) return false;
    this.presentAddress(cycle, true);
    port.runTo(this.player.current.start + LIMIT_TICKS.t6FC);
    return port.lowBits(PIN['-MMCR'], port.nowTicks) !== 0 && this.widthAt(port.nowTicks) > 8;
  }

  beginCycle(cycle: Cycle): void {
    this.selected = false;
    if (this.isMaster(cycle)) return;
    this.presentAddress(cycle, false);
    this.play(cycle);
  }

  endCycle(cycle: Cycle): void {
    this.addressed = false;
    if (this.isMaster(cycle)) return;
    const { port, player } = this;
    const played = player.current;
    // Another slave may have extended the cycle.
    if (!port.inCorner || (cycle.waitTicks > 0 && played.ready === NEVER)) {
      played.commandEnd = Math.max(played.commandEnd, played.start + commandEnd(cycle));
    }
    player.end(cycle);
    if (port.inCorner) this.setPace(cycle);
    if (played.inSetup && cycle.write) {
      port.runTo(played.commandEnd + DELAY.recovery + SETUP_WRITE_GRACE_TICKS);
      port.align(cycle.startTicks + cycle.durationTicks);
    } else if (port.inCorner) {
      this.finish.fireAtTicks(cycle.startTicks + cycle.durationTicks + 1);
    } else if (this.selected || cycle.master.kind !== 'processor' || (cycle.write && cycle.space === 'io')) {
      // What the end of the command sets off, such as an interrupt, is seen at once. Most cycles are for someone else,
      // and their ends go with the next run. A port may take a write with no sign.
      this.finishCycle();
    }
  }

  /** Runs the card past the end of the latest command, if that has yet to be done. */
  finishCycle(): void {
    const { stage, commandEnd: endTicks } = this.player.current;
    if (stage === 'ending') this.port.runTo(endTicks + DELAY.recovery);
  }

  /** A cycle that the channel has run without its followers. */
  replay(cycle: Cycle, startTicks: number): void {
    this.player.begin(cycle, startTicks, false);
    this.play(cycle);
    this.player.end(cycle);
  }

  /** Judges as much of the latest cycles as the card has now been run through. `final` says that no more will come. */
  judgeDue(final: boolean = false): void {
    const { current, previous } = this.player;
    const { nowTicks } = this.port;
    if (previous.stage === 'ending' && nowTicks >= previous.commandEnd) this.checks.judgeData(previous);
    if (previous.stage === 'releasing' && nowTicks >= current.command && current.command > current.start) {
      this.checks.judgeRelease(previous, current.start, current.status, current.command);
    }
    if (current.stage === 'ending' && nowTicks >= current.commandEnd) this.checks.judgeData(current);
    if (current.stage === 'releasing' && (final || nowTicks >= current.commandEnd + RELEASE_TICKS)) {
      this.checks.judgeRelease(current, nowTicks, nowTicks, nowTicks);
    }
  }

  private isMaster({ master }: Cycle): boolean {
    return master.kind === 'bus-master' && master.slot === this.port.slot.slot;
  }

  private presentAddress(cycle: Cycle, offered: boolean): void {
    if (this.addressed) return;
    this.addressed = true;
    this.beforeCycle();
    const follows = this.port.inCorner && cycle.startTicks <= this.followsUntilTicks;
    const startTicks = this.port.fromChannel(cycle.startTicks);
    this.player.begin(cycle, follows ? NEVER : startTicks, offered);
  }

  /** Runs the cycle until its data is due, but stops short of the moment at which the next address might come. */
  private play(cycle: Cycle): void {
    const { port, player } = this;
    const { outputs, plan } = port;
    const played = player.current;
    player.command(cycle, cycle.kind === 'matched' && played.offered);
    const { edges } = player;
    if (cycle.write) port.disturbedTicks = played.byDma ? port.disturbedTicks : played.command;
    const earlyCount = cycle.terminalCount && plan.ticks.T52D >= edges.width && plan.ticks.T52 >= edges.extendedWidth;
    const lateCount = cycle.terminalCount && !earlyCount;
    if (earlyCount) player.pulseTerminalCount(played.command);
    port.runTo(lateCount ? played.command : played.commandEnd - edges.overlap);

    const wasExtended =
      port.lowBits(PIN.CD_CHRDY, played.command - JUST) !== 0 ||
      (outputs.firstChange(PIN.CD_CHRDY, played.command, port.nowTicks) !== NEVER && this.droppedReadyLate());
    this.waitNs = wasExtended ? this.awaitReady(cycle, lateCount) : 0;
    if (lateCount) player.pulseTerminalCount(played.commandEnd - (wasExtended ? plan.ticks.T52 : plan.ticks.T52D));
    port.runTo(played.commandEnd - edges.overlap);
    this.dataTicks = port.nowTicks;

    // A late answer is a fault of timing, and is taken all the same so that it causes no others.
    const early = played.command - JUST;
    const late = Math.min(port.nowTicks, played.addressEnd - JUST);
    this.feedback = (port.lowBits(PIN['-CD_SFDBK'], early) | outputs.low(PIN['-CD_SFDBK'], late)) !== 0;
    this.width = played.width = Math.max(this.widthAt(early), this.widthAt(late)) as Width;
    this.selected = this.feedback || this.waitNs > 0 || (!played.write && outputs.driven(PIN.D) !== 0);
    played.selected = this.selected;
    const bytes = bytesWithin(
      played.inSetup ? 8 : Math.min(this.width, port.slot.width),
      cycle.address,
      cycle.offeredBytes,
    );
    played.lanes = byteMask(bytes) << this.shiftOf(cycle.address);
    this.checks.judgeAnswer(played);
  }

  /** A pulse that the early next address makes, while the status is on its way out of the card's logic, is no request. */
  private droppedReadyLate(): boolean {
    const { outputs, nowTicks } = this.port;
    const { command, addressEnd } = this.player.current;
    const fell = outputs.firstChange(PIN.CD_CHRDY, command, nowTicks);
    return outputs.low(PIN.CD_CHRDY, fell) !== 0 && (fell < addressEnd || outputs.low(PIN.CD_CHRDY) !== 0);
  }

  /** Extends the cycle, and gives the wait that makes the channel's own cycle as long, or Infinity. */
  private awaitReady(cycle: Cycle, lateCount: boolean): number {
    const { port, player } = this;
    const { outputs } = port;
    const { current: played, edges } = player;
    const stride = edges.afterReady - Math.max(edges.overlap, lateCount ? LIMIT_TICKS.T52 : 0);
    const isWaiting = (): boolean => port.lowBits(PIN.CD_CHRDY, port.nowTicks) !== 0;
    while (isWaiting() && ticksToNs(port.nowTicks - played.command) < LONGEST_WAIT_NS) {
      port.runTo(port.nowTicks + (port.nowTicks - played.command < HOPELESS_WAIT_TICKS ? stride : HOPELESS_WAIT_TICKS));
    }
    const hangs = isWaiting();
    const firstEdge = outputs.firstChange(PIN.CD_CHRDY, played.command, port.nowTicks);
    const isLate = outputs.low(PIN.CD_CHRDY, played.command - JUST) === 0;
    played.notReady = isLate
      ? firstEdge
      : Math.max(played.start, outputs.lastChange(PIN.CD_CHRDY, played.start, played.command - JUST));
    const released = isLate ? outputs.firstChange(PIN.CD_CHRDY, firstEdge + JUST, port.nowTicks) : firstEdge;
    played.ready = hangs || released === NEVER ? port.nowTicks : released;
    const readyEnd = Math.ceil(played.ready) + edges.afterReady;
    const dataTicks = Math.max(port.nowTicks, played.command + (edges.matched ? LIMIT_TICKS.t20FC : LIMIT_TICKS.T28D));
    played.commandEnd = Math.max(played.command + edges.extendedWidth, readyEnd, dataTicks + edges.overlap);
    if (hangs) return Number.POSITIVE_INFINITY;
    const heldNs = roundedNs(played.ready - played.notReady);
    const waitTicks = Math.ceil(played.ready - played.command) + commandStart(cycle) - EDGE.notReady;
    return heldNs > CHRDY_ADVISED_NS ? heldNs : Math.min(ticksToNs(waitTicks), CHRDY_ADVISED_NS);
  }

  /** Makes the channel's cycle as long as the corner's. A burst gets no longer, since the 7.8 us are real ones. */
  private setPace(cycle: Cycle): void {
    const { player, port } = this;
    const ticks = player.earliestStart(port.plan.basic, false) - player.current.start;
    const isBoardPort = cycle.board && cycle.space === 'io';
    if (isBoardPort) cycle.durationTicks = Math.max(cycle.durationTicks, ticks);
    else if (cycle.master.kind === 'processor') cycle.durationTicks = ticks;
    else if (cycle.master.kind === 'dma' && !cycle.cutOff) cycle.durationTicks = Math.min(cycle.durationTicks, ticks);
    this.followsUntilTicks = isBoardPort ? NEVER : cycle.startTicks + cycle.durationTicks;
  }

  private shiftOf(address: number): number {
    return laneShift(this.player.current.inSetup ? 8 : Math.min(this.width, this.port.slot.width), address);
  }

  private widthAt(ticks: number): Width {
    const { port } = this;
    if (port.lowBits(PIN['-CD_DS_32'], ticks)) return 32;
    return port.lowBits(PIN['-CD_DS_16'], ticks) ? 16 : 8;
  }
}
