import { type Alarm, nsToTicks, type Plot, type TimingLog } from '@mca-kit/sim';
import type { Card, Connector, Fairness, Slave } from '../card.ts';
import type { RuleName } from '../monitor/rules.ts';
import { Slot } from '../slot.ts';
import type { Corner, Family } from './corners.ts';
import { planCycles } from './cycle-plan.ts';
import type { ReservedStatus } from './cycle-player.ts';
import { PinFollower } from './pin-follower.ts';
import { PIN, PIN_NAMES, type PinModel, type PinName } from './pin-model.ts';
import { PinPort } from './pin-port.ts';

const SETTLE_NS = 100;

export interface PinCardOptions {
  /**
   * Runs and samples an enabled card this often on a quiet channel. Without it the card is run only when something
   * happens on the channel, and what its own timers do is not seen until then.
   */
  readonly pollNs?: number;
}

/**
 * Puts a pin model in a slot. The model sees every cycle, arbitration and reset edge by edge, and its outputs decide
 * how each goes. Every change of an output is held to the manual's limits.
 */
export class PinCard implements Card {
  /** What the card's configuration says, which its pins cannot tell. `off` silences the fairness rule. */
  fairness: Fairness = 'on';
  private pollAlarm: Alarm | undefined = undefined;
  private connected: { readonly port: PinPort; readonly follower: PinFollower } | undefined;

  constructor(
    readonly pinModel: PinModel,
    private readonly options: PinCardOptions = {},
  ) {}

  get setupWaitNs(): number {
    return this.follower.slave.waitNs;
  }

  connect(connector: Connector): void {
    if (!(connector instanceof Slot)) throw new TypeError("a pin-level card needs the channel's own connector");
    const port = new PinPort(connector, this.pinModel);
    this.connected = { port, follower: new PinFollower(port, this) };
    connector.attachFollower(this.follower);
    if (this.options.pollNs) this.pollEvery(this.options.pollNs, connector);
  }

  /** Runs the card up to the channel's present time, if it is behind, and takes in its outputs. */
  poll(): void {
    this.follower.catchUp();
  }

  /** As `poll`, but only for an enabled card on a quiet channel, so it is safe at any moment. */
  pollIfQuiet(): void {
    this.follower.catchUpIfQuiet();
  }

  /** Runs the card 100 ns past the present and takes in its outputs: for after a change on the card's own side. */
  settle(): void {
    this.follower.runOn(nsToTicks(SETTLE_NS));
  }

  /** In a corner, the end of a cycle waits for the next one to overlap it. This plays it, so that its effects show. */
  finishCycle(): void {
    this.follower.slave.finishCycle();
  }

  /** Runs the card at this timing from now on, or at the channel's own. The channel's cycles follow suit. */
  setCorner(corner: Corner | undefined): void {
    this.judgeLastCycle();
    this.port.setPlan(corner && planCycles(corner));
    this.follower.slave.player.reseed();
  }

  /** Sends margins and breaches of timing to this log, and not to the monitor. */
  setLog(log: TimingLog<Family> | undefined): void {
    this.judgeLastCycle();
    this.port.meter.log = log;
  }

  /** Gives the cycles of `access` a status that is neither a read nor a write. */
  withReservedStatus(status: ReservedStatus, access: () => void): void {
    const { player } = this.follower.slave;
    player.reservedStatus = status;
    try {
      access();
    } finally {
      player.reservedStatus = undefined;
    }
  }

  /** Turns one input upside down, as if the pin map said so, or none. */
  invertInput(name: PinName | undefined): void {
    const { port } = this;
    this.judgeLastCycle();
    const changed = [PIN_NAMES[port.invertedPin], name].filter((pin) => pin !== undefined);
    port.invertedPin = name ? PIN[name] : -1;
    port.driveIdle(port.nowTicks, changed);
  }

  /** Whether CHRESET lasts the 100 ms of T60, which takes a simulator seconds. */
  setFullReset(full: boolean): void {
    this.follower.fullReset = full;
  }

  /** The outputs that are active. On a quiet channel, a disabled card has none. */
  get activeOutputs(): readonly PinName[] {
    return this.follower.activeOutputs;
  }

  /** The latest cycles, with these inputs beside the address, the status and the command. */
  plotLatest(ns: number, inputs: readonly PinName[]): Plot {
    return this.port.meter.plotLatest(nsToTicks(ns), inputs);
  }

  reset(): void {
    this.follower.beginReset();
  }

  decode(): Slave | undefined {
    const { slave } = this.follower;
    return slave.selected ? slave : undefined;
  }

  readPos(register: number): number {
    return this.follower.slave.read(register, 1);
  }

  /** The card has had the data already, on its pins. */
  writePos(_register: number, _value: number): void {}

  /** For a fault that only the model can see. */
  protected report(rule: RuleName, message: string, subject: string): void {
    this.connected?.port.report(rule, message, subject);
  }

  private get follower(): PinFollower {
    return this.inSlot().follower;
  }

  private get port(): PinPort {
    return this.inSlot().port;
  }

  private inSlot(): { readonly port: PinPort; readonly follower: PinFollower } {
    if (!this.connected) throw new Error('the pin-level card is not in a slot');
    return this.connected;
  }

  /** What the latest cycle leaves behind belongs to the corner and the log that it ran with. */
  private judgeLastCycle(): void {
    const { slave } = this.follower;
    if (slave.player.current.stage === 'judged') return;
    this.port.runTo(slave.player.idleTicks + nsToTicks(SETTLE_NS));
    slave.judgeDue(true);
  }

  private pollEvery(periodNs: number, slot: Slot): void {
    this.pollAlarm = slot.alarm(() => {
      this.pollIfQuiet();
      this.pollAlarm?.fireInNs(periodNs);
    });
    this.pollAlarm.fireInNs(periodNs);
  }
}
