import { ChipChecks, NEVER, nsToTicks } from '@mca-kit/sim';
import { RELEASED } from '../arbitration/local-arbiter.ts';
import type { Fairness } from '../card.ts';
import type { Cycle } from '../cycles/cycle.ts';
import { DELAY, REFRESH } from '../cycles/timing.ts';
import type { Follower } from '../slot.ts';
import { LIMIT_TICKS } from './cycle-plan.ts';
import { GrantChecks } from './grant-checks.ts';
import { MASTER_OUTPUTS } from './master-checks.ts';
import { PinMaster } from './pin-master.ts';
import { PIN, PIN_NAMES, type PinName } from './pin-model.ts';
import type { PinPort } from './pin-port.ts';
import { PinSlave } from './pin-slave.ts';

/** Far less than the 100 ms of T60, which is seconds in a simulator, but enough for a slow clock or a filter. */
const RESET_TICKS: number = nsToTicks(20_000);
/** The manual gives an arbiter this long to answer an edge. */
const RESPONSE_TICKS: number = LIMIT_TICKS.T45;
/** How long the bench waits for a line that is late, to see how late. */
const PATIENCE_TICKS: number = nsToTicks(200);

/** Plays arbitration, refresh and reset on a card's pins, and stands in for the card's local arbiter. */
export class PinFollower implements Follower {
  readonly slot: number;
  readonly hasPins: boolean = true;
  readonly dmaSlave: undefined = undefined;
  readonly busMaster: PinMaster | undefined;
  readonly slave: PinSlave;
  readonly chipChecks: readonly ChipChecks[];
  requesting: boolean = false;
  /** Makes CHRESET last as long as T60 says. */
  fullReset: boolean = false;
  private readonly grants: GrantChecks;
  private driven: number = RELEASED;
  private others: number = RELEASED;
  /** ARB may change only as an arbitration begins, so a card that is disabled during one may see it through. */
  private enteredEnabled: boolean = false;
  private shownRefreshes: number = 0;

  constructor(
    private readonly port: PinPort,
    private readonly expected: { readonly fairness: Fairness },
  ) {
    this.slot = port.slot.slot;
    this.slave = new PinSlave(port);
    this.grants = new GrantChecks(port);
    const { player } = this.slave;
    this.busMaster = port.model.outputs.includes('-CMD') ? new PinMaster(port, player, this.grants) : undefined;
    this.chipChecks = (port.model.needs ?? []).map(
      (need) => new ChipChecks(port, need, () => !player.current.reserved && !port.slot.inReset),
    );
    this.slave.beforeCycle = (): void => this.showRefresh();
    port.onRun = (): void => {
      this.slave.judgeDue();
      this.followPreempt();
    };
  }

  get fairness(): Fairness {
    return this.expected.fairness;
  }

  /** The outputs that are active, or for a line that others drive too, that do not float. */
  get activeOutputs(): PinName[] {
    const { outputs, model } = this.port;
    const isTristate = (name: PinName): boolean => PIN[name] <= PIN['-CMD'];
    return model.outputs.filter((name) => (isTristate(name) ? outputs.driven(PIN[name]) : outputs.low(PIN[name])));
  }

  requestsMatchedMemory(cycle: Cycle): boolean {
    return this.slave.requestsMatchedMemory(cycle);
  }

  beginCycle(cycle: Cycle): void {
    this.slave.beginCycle(cycle);
    if (this.slave.player.current.ownTransfer) this.grants.judgeLevelHeld();
  }

  endCycle(cycle: Cycle): void {
    this.slave.endCycle(cycle);
  }

  compete(): void {
    const { port, slave } = this;
    this.enteredEnabled = port.slot.enabled;
    this.showRefresh();
    // A masked arbitration goes on with no new edge.
    if (this.grants.arbitrating) port.runTo(port.channelTicks);
    else {
      const follows = port.inCorner && port.slot.backplane.clock.nowTicks <= slave.followsUntilTicks + RESPONSE_TICKS;
      this.raise(follows ? NEVER : port.channelTicks);
    }
    port.showRequests(port.nowTicks);
  }

  drive(_lines: number, others: number): number {
    const { port } = this;
    const isFirst = port.nowTicks === this.grants.raisedTicks;
    this.showOthers(others);
    port.runTo(port.nowTicks + RESPONSE_TICKS);
    if (isFirst && this.requesting && !port.slot.backplane.requests.preemptedByOthers(this.slot)) {
      this.waitWhile(() => port.outputs.low(PIN.ARB) === 0);
    }
    this.driven = RELEASED & ~port.outputs.low(PIN.ARB);
    return this.driven;
  }

  grant(lines: number): void {
    const { port, slave, grants } = this;
    const { backplane } = port.slot;
    this.showRefresh();
    const won = lines !== RELEASED && this.driven === lines;
    const served = backplane.requests.dma.serves(lines);
    const grantTicks = this.lower(port.inCorner ? NEVER : port.channelTicks, won);
    port.showRequests(grantTicks);
    if (won && !served) this.busMaster?.standBack(grantTicks);
    slave.followsUntilTicks = backplane.clock.nowTicks + DELAY.afterGrant;
    // The first address of a corner may come before the card's time to answer is up.
    const isHurried = port.inCorner && served && port.plan.ticks.T43B - port.plan.basic.command < RESPONSE_TICKS;
    if (won && !served && this.busMaster) port.runTo(grantTicks + DELAY.afterGrant);
    else port.runTo(grantTicks + (isHurried ? DELAY.afterGrant : RESPONSE_TICKS));
    grants.judgeLevelHeld();
  }

  /** The DMA controller decides on its next transfer before the command ends (T56). */
  holdsBurst(): boolean {
    const { byDma, command, commandEnd } = this.slave.player.current;
    const inTransfer = byDma && command > this.grants.grantTicks;
    return this.port.outputs.low(PIN['-BURST'], inTransfer ? commandEnd - LIMIT_TICKS.T56 : undefined) !== 0;
  }

  preemptReleased(): void {
    const { port } = this;
    if (this.slave.player.current.stage === 'playing') {
      port.drive(port.nowTicks, PIN['-PREEMPT'], 1);
      return;
    }
    const fromTicks = Math.max(port.nowTicks, port.inCorner ? NEVER : port.channelTicks);
    port.drive(fromTicks, PIN['-PREEMPT'], 1);
    port.runTo(fromTicks + DELAY.leaveInactive);
  }

  /** Runs the card up to the present, if it is behind. */
  catchUp(): void {
    this.slave.finishCycle();
    this.port.showRequests(this.port.channelTicks);
    this.port.runTo(this.port.channelTicks);
  }

  /** While the channel is in use the card is run anyway, and must not be moved on in the middle of a cycle. */
  catchUpIfQuiet(): void {
    const { slot } = this.port;
    if (slot.enabled && !slot.backplane.control.busy) this.catchUp();
  }

  /** After a change on the card's own side. */
  runOn(ticks: number): void {
    const { port } = this;
    this.catchUp();
    port.disturbedTicks = port.nowTicks;
    port.runTo(port.nowTicks + ticks);
  }

  beginReset(): void {
    const { port, slave } = this;
    this.enteredEnabled = false;
    this.grants.reset();
    // The pause gives the card a rising edge even at power-on.
    const fromTicks = Math.max(port.channelTicks, port.nowTicks, slave.player.idleTicks) + RESPONSE_TICKS;
    port.runTo(fromTicks);
    slave.judgeDue(true);
    port.drive(fromTicks, PIN.CHRESET, 1);
    this.busMaster?.takeBack(fromTicks);
    port.disturbedTicks = fromTicks;
    port.runTo(fromTicks + (this.fullReset ? LIMIT_TICKS.T60 : RESET_TICKS));
  }

  endReset(): void {
    const { port } = this;
    port.runTo(port.channelTicks);
    const inReset = this.activeOutputs;
    port.drive(port.nowTicks, PIN.CHRESET, 0);
    port.runTo(port.nowTicks + RESET_TICKS);
    port.align();
    port.followLines();
    const after = this.activeOutputs;
    for (const name of inReset) {
      if (!after.includes(name))
        port.report('driven-in-reset', `the card drove ${name} while CHRESET was active`, name);
    }
    const held = MASTER_OUTPUTS.find((name) => after.includes(name));
    if (held) port.slot.reportDisabled(`drove ${PIN_NAMES[PIN[held]]}`, held);
  }

  /** Starts an arbitration, no earlier than this and than T41 allows. */
  private raise(wantedTicks: number): void {
    const { port, slave, grants } = this;
    const { outputs } = port;
    const last = slave.player.current;
    let endTicks = Math.max(last.commandEnd, this.busMaster?.checks.command.end ?? NEVER);
    if (grants.won) {
      port.runTo(endTicks);
      const isCounted = last.terminalCount !== NEVER || slave.player.previous.terminalCount !== NEVER;
      if (isCounted) this.waitWhile(() => outputs.low(PIN['-BURST']) !== 0);
      endTicks = Math.max(endTicks, Math.ceil(outputs.lastChange(PIN['-BURST'], endTicks, port.nowTicks)));
    }
    // The processor, once granted the channel, keeps it for a cycle.
    const keptTicks = grants.grantTicks + LIMIT_TICKS.T23;
    port.runTo(Math.max(wantedTicks, endTicks + port.plan.ticks.T41, last.statusEnd + LIMIT_TICKS.T41, keptTicks));
    port.drive(port.nowTicks, PIN['ARB/-GNT'], 1);
    grants.raise(port.nowTicks);
    this.busMaster?.takeBack(port.nowTicks);
    slave.player.earliestAddress = port.nowTicks + 2 * RESPONSE_TICKS;
  }

  /** Ends an arbitration, no earlier than this and than T44 allows, and gives the time. */
  private lower(wantedTicks: number, won: boolean): number {
    const { port, grants } = this;
    const { player } = this.slave;
    const t = port.plan.ticks;
    port.runTo(Math.max(wantedTicks, grants.raisedTicks + t.T44, player.idleTicks));
    const { nowTicks } = port;
    this.busMaster?.checks.judgeReleased();
    port.drive(nowTicks, PIN['ARB/-GNT'], 0);
    grants.grant(nowTicks, won);
    // Figure 2-58 allows a slave 30 ns to learn that the grant selects it.
    player.earliestAddress = nowTicks + DELAY.afterGrant;
    player.earliestCommand = nowTicks + t.T43B;
    return nowTicks;
  }

  private showOthers(lines: number): void {
    if (lines === this.others) return;
    this.others = lines;
    this.port.drive(this.port.nowTicks, PIN.ARB, lines);
    this.grants.takeOthers(this.port.nowTicks);
  }

  /**
   * Shows the latest refresh, if the card has missed it: one for each gap between the cycles that it sees.
   * A card that has raised -PREEMPT meanwhile would take that refresh's ARB/-GNT for its arbitration.
   */
  private showRefresh(): void {
    const { port, slave } = this;
    const { refresh } = port.slot.backplane;
    if (refresh.count === this.shownRefreshes) return;
    this.shownRefreshes = refresh.count;
    if (port.slot.inReset) return;
    const startTicks = port.fromChannel(refresh.lastStartTicks);
    const raises = !this.grants.arbitrating;
    if (raises) {
      const { commandEnd, statusEnd } = slave.player.current;
      const keptTicks = this.grants.grantTicks + LIMIT_TICKS.T23;
      port.runTo(
        Math.max(startTicks + DELAY.recovery, Math.max(commandEnd, statusEnd) + port.plan.ticks.T41, keptTicks),
      );
      if (this.requesting) return;
      this.raise(NEVER);
    }
    slave.replay(refresh.lastCycle(), startTicks + REFRESH.cycleStart);
    if (raises) this.lower(startTicks + REFRESH.duration, false);
  }

  private waitWhile(isLate: () => boolean): void {
    const { port } = this;
    const endTicks = port.nowTicks + PATIENCE_TICKS;
    while (isLate() && port.nowTicks < endTicks) port.runTo(port.nowTicks + DELAY.recovery);
  }

  private followPreempt(): void {
    const { outputs, slot } = this.port;
    if (!this.enteredEnabled && outputs.low(PIN['-BURST'])) slot.checkDrive('BURST');
    if (!this.enteredEnabled && outputs.low(PIN.ARB)) slot.checkDrive('ARB');
    const requesting = outputs.low(PIN['-PREEMPT']) !== 0;
    if (requesting === this.requesting) return;
    this.requesting = requesting;
    if (requesting) slot.checkDrive('PREEMPT');
    slot.backplane.requests.review();
  }
}
