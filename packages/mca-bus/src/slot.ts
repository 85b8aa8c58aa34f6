import {
  type AddressRange,
  type Alarm,
  type AudioLine,
  attributeToSlot,
  cardAlarm,
  type Line,
  type LineDriver,
  type SharedLine,
  type Space,
  slotBit,
} from '@mca-kit/sim';
import type { ControlPoint } from './arbitration/control-point.ts';
import { type Contender, ModelArbiter } from './arbitration/local-arbiter.ts';
import type { Requests } from './arbitration/requests.ts';
import type { ChannelContext, SlotSpec } from './board.ts';
import type { BusMaster, Card, Connector, DmaSlave, LocalArbiter, Slave } from './card.ts';
import type { Cycle } from './cycles/cycle.ts';
import type { AddressDecoder } from './cycles/decoder.ts';
import type { CycleFollower } from './cycles/engine.ts';
import { POS_REGISTER_MASK, SetupSlave } from './cycles/setup.ts';
import type { LineName } from './observer.ts';
import { POS2, POS2_CARD_ENABLE } from './pos-registers.ts';
import type { Refresh } from './refresh.ts';

/** The IRQ lines that reach the connector. */
export const CHANNEL_IRQS: readonly number[] = [3, 4, 5, 6, 7, 9, 10, 11, 12, 14, 15];

/** The parts of the channel that a connector reaches. */
export interface Backplane extends ChannelContext {
  readonly decoder: AddressDecoder;
  readonly requests: Requests;
  readonly refresh: Refresh;
  readonly control: ControlPoint;
  readonly irqs: readonly SharedLine<LineName>[];
  readonly channelCheck: SharedLine<LineName>;
  readonly audio: AudioLine;
}

/** A pin-level card, which follows everything on the channel. */
export interface Follower extends Contender {
  readonly slave: CycleFollower;
  endReset(): void;
}

/** A connector with its card. It watches card enable, and blames the card for what the card throws. */
export class Slot implements Connector {
  readonly width: 16 | 32;
  readonly matchedMemory: boolean;
  readonly channelCheck: Line;
  readonly posSlave: Slave;
  /** Card enable as software last wrote it, whatever the card made of that. */
  enabled: boolean = false;
  inReset: boolean = false;
  private follower: Follower | undefined = undefined;
  private readonly drivers: Map<SharedLine<LineName>, LineDriver> = new Map();
  private readonly arbiters: ModelArbiter[] = [];

  constructor(
    readonly backplane: Backplane,
    readonly slot: number,
    spec: SlotSpec,
    readonly card: Card,
  ) {
    this.width = spec.width;
    this.matchedMemory = spec.matchedMemory;
    this.channelCheck = this.driverOn(backplane.channelCheck);
    this.posSlave = new SetupSlave(card);
  }

  get nowNs(): number {
    return this.backplane.clock.nowNs;
  }

  irq(level: number): Line {
    const line = level === 2 ? 9 : level;
    if (!CHANNEL_IRQS.includes(line)) {
      throw new RangeError(`IRQ ${level} is not on the connector, which has ${CHANNEL_IRQS.join(', ')}`);
    }
    return this.driverOn(this.backplane.irqs[line]);
  }

  alarm(callback: () => void): Alarm {
    return cardAlarm(this.backplane.clock, this.slot, callback);
  }

  driveAudio(level: number): void {
    this.backplane.audio.drive(this.slot, level);
  }

  dmaSlave(slave: DmaSlave): LocalArbiter {
    return this.addArbiter(slave, undefined);
  }

  busMaster(master: BusMaster): LocalArbiter {
    return this.addArbiter(undefined, master);
  }

  narrowDecode(io: readonly AddressRange[], memory: readonly AddressRange[]): void {
    this.backplane.decoder.map.listen(this.slot, io, memory);
  }

  /** Makes the card a follower. It is then asked to decode only after it has seen the cycle. */
  attachFollower(follower: Follower): void {
    this.follower = follower;
    this.backplane.decoder.followers.push(this);
    this.backplane.requests.add(follower);
  }

  plugIn(): void {
    this.backplane.decoder.slots[this.slot] = this;
    this.backplane.decoder.map.listen(this.slot);
    this.guard(() => this.card.connect?.(this));
    this.driveReset(true);
    this.driveReset(false);
  }

  driveReset(active: boolean): void {
    const { decoder } = this.backplane;
    this.inReset = active;
    if (active) {
      decoder.listeningSlots &= ~slotBit(this.slot);
      for (const arbiter of this.arbiters) arbiter.release();
      this.guard(() => this.card.reset());
      this.enabled = false;
    } else {
      if (!this.follower) decoder.listeningSlots |= slotBit(this.slot);
      this.guard(() => this.follower?.endReset());
      this.checkSilence();
    }
  }

  decode(space: Space, address: number): Slave | undefined {
    try {
      const slave = this.card.decode(space, address);
      if (slave && slave.width !== 8 && slave.width !== 16 && slave.width !== 32) {
        throw new TypeError(`a slave's width must be 8, 16 or 32, not ${slave.width}`);
      }
      return slave;
    } catch (error) {
      throw attributeToSlot(this.slot, error);
    }
  }

  /** A card may use its lines from the moment that it is enabled, and until the write that disables it is over. */
  beginSetup(cycle: Cycle): void {
    if (writesCardEnable(cycle) && cycle.data & POS2_CARD_ENABLE) this.enabled = true;
  }

  endSetup(cycle: Cycle): void {
    if (!writesCardEnable(cycle) || cycle.data & POS2_CARD_ENABLE) return;
    this.enabled = false;
    this.checkSilence();
  }

  follow<T>(action: (follower: CycleFollower) => T): T {
    return this.guard(() => action((this.follower as Follower).slave));
  }

  guard<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw attributeToSlot(this.slot, error);
    }
  }

  reportDisabled(deed: string, subject: string): void {
    this.backplane.monitor.report('disabled-card-active', this.slot, `the card ${deed} while disabled`, subject);
  }

  /** The card has just driven a shared line. */
  checkDrive(signal: string): void {
    if (!this.enabled && !this.inReset) this.reportDisabled(`drove -${signal}`, signal);
  }

  private checkSilence(): void {
    for (const [line, driver] of this.drivers) {
      if (driver.active) this.checkDrive(line.name);
    }
    if (this.follower?.requesting || this.arbiters.some((arbiter) => arbiter.requesting)) this.checkDrive('PREEMPT');
  }

  private driverOn(line: SharedLine<LineName>): LineDriver {
    const driver = this.drivers.get(line) ?? line.addDriver(this.slot, () => this.checkDrive(line.name));
    this.drivers.set(line, driver);
    return driver;
  }

  private addArbiter(slave: DmaSlave | undefined, master: BusMaster | undefined): LocalArbiter {
    const { requests } = this.backplane;
    const arbiter = new ModelArbiter(this.slot, slave, master, (requesting) => {
      if (requesting) this.checkDrive('PREEMPT');
      requests.review();
    });
    this.arbiters.push(arbiter);
    requests.add(arbiter);
    return arbiter;
  }
}

function writesCardEnable(cycle: Cycle): boolean {
  return cycle.write && (cycle.address & POS_REGISTER_MASK) === POS2;
}
