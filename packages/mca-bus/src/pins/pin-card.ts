import { nsToTicks } from '@mca-kit/sim';
import type { Card, Connector, Fairness, Slave } from '../card.ts';
import { Slot } from '../slot.ts';
import type { PinDevice } from './pin-device.ts';
import { PinFollower } from './pin-follower.ts';
import type { PinModel } from './pin-model.ts';
import { PinPort } from './pin-port.ts';
import { steppedModel } from './stepped-model.ts';

const SETTLE_NS = 100;

export interface PinCardOptions {
  /**
   * Runs and samples an enabled card this often on a quiet channel. Without it the card is run only when something
   * happens on the channel, and what its own timers do is not seen until then.
   */
  readonly pollNs?: number;
}

/**
 * Puts a pin device in a slot. The device sees every cycle, arbitration and reset edge by edge, and its sampled
 * outputs decide how each goes. Outputs are sampled at fixed points, so a glitch between two of them is missed.
 */
export class PinCard implements Card {
  /** What the card's configuration says, which its pins cannot tell. `off` silences the fairness rule. */
  fairness: Fairness = 'on';
  private connected: PinFollower | undefined;

  constructor(
    private readonly device: PinDevice | PinModel,
    private readonly options: PinCardOptions = {},
  ) {}

  get setupWaitNs(): number {
    return this.follower.slave.waitNs;
  }

  connect(connector: Connector): void {
    if (!(connector instanceof Slot)) throw new TypeError("a pin-level card needs the channel's own connector");
    const device = 'inputs' in this.device ? steppedModel(this.device) : this.device;
    this.connected = new PinFollower(new PinPort(connector, device), this);
    connector.attachFollower(this.connected);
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

  private get follower(): PinFollower {
    if (!this.connected) throw new Error('the pin-level card is not in a slot');
    return this.connected;
  }

  private pollEvery(periodNs: number, slot: Slot): void {
    const alarm = slot.alarm(() => {
      this.pollIfQuiet();
      alarm.fireInNs(periodNs);
    });
    alarm.fireInNs(periodNs);
  }
}
