/**
 * Stands between a slot and a card whose state is hidden in its own variables. It logs each call with its time and the
 * card's answer. To restore the card, a new copy is given the same calls, and must give the same answers.
 */
import {
  ALARM,
  type Alarm,
  CallLog,
  CallReader,
  checksum,
  describeAddress,
  type MasterPort,
  messageOf,
  nsToTicks,
  type Restoring,
  type Saved,
  type Space,
  StateError,
  type StoragePlace,
  ticksToNs,
} from '@mca-kit/sim';
import type { BusMaster, Card, CardSaving, Connector, DmaSlave, Slave, SlaveTraits, Width } from '../card.ts';
import { CHANNEL_LOST, LONGEST_WAIT_NS } from '../cycles/engine.ts';
import type { Slot } from '../slot.ts';
import { accessOn, Call, describeAnswer, PAGE_BYTES, PORTS, portOf } from './card-calls.ts';

export class RecordedCard implements Card {
  readonly saving: CardSaving = {
    kind: 'a model',
    record: () => {
      this.log ??= new CallLog();
    },
    save: () => this.save(),
    restore: (saved, restoring) => this.restore(saved, restoring),
  };

  private slot!: Slot;
  private log: CallLog | undefined = undefined;
  /** False once it is known that no state will be saved. */
  private keepsAlarms: boolean = true;
  private readonly alarms: { readonly alarm: Alarm; readonly callback: () => void }[] = [];
  private readonly dmaSlaves: DmaSlave[] = [];
  private readonly masters: BusMaster[] = [];
  private readonly romPages: Set<number> = new Set();
  private readonly slaves: Record<Space, Slave>;
  private decoded!: Slave;
  /** What the slave asked for in the latest call. A model may work that out, so it is asked only once. */
  private waitNs: number | undefined = undefined;
  private outputs: number = 0;

  constructor(private readonly card: Card) {
    const slaveFor = (read: Call, write: Call): Slave =>
      Object.assign(
        this.traitsOf(() => this.decoded),
        {
          read: (address: number, bytes: number) => this.call(read, address, bytes),
          write: (address: number, value: number, bytes: number) => void this.call(write, address, bytes, value),
        },
      );
    this.slaves = { io: slaveFor(Call.ReadIo, Call.WriteIo), memory: slaveFor(Call.ReadMemory, Call.WriteMemory) };
  }

  get setupWaitNs(): number | undefined {
    return this.card.setupWaitNs;
  }

  connect(connector: Connector): void {
    const slot = connector as Slot;
    this.slot = slot;
    const own: Partial<Connector> = {
      alarm: (callback) => {
        const number = this.alarms.length;
        const alarm = slot.alarm(() => (this.log ? this.call(Call.Alarm, number) : callback()));
        if (this.keepsAlarms) this.alarms.push({ alarm, callback });
        return alarm;
      },
      dmaSlave: (slave) => slot.dmaSlave(this.recordedDmaSlave(slave)),
      busMaster: (master) => slot.busMaster(this.recordedMaster(master)),
    };
    this.card.connect?.(Object.assign(Object.create(slot), own));
  }

  reset(): void {
    this.call(Call.Reset);
  }

  readPos(register: number): number {
    return this.call(Call.ReadPos, register);
  }

  writePos(register: number, value: number): void {
    this.call(Call.WritePos, register, 1, value);
  }

  decode(space: Space, address: number): Slave | undefined {
    const slave = this.card.decode(space, address);
    if (!slave || !this.log) return slave;
    if (space === 'memory' && this.storageAt(address, 1)) {
      const page = Math.floor(address / PAGE_BYTES);
      if (!this.romPages.has(page)) this.call(Call.RomPage, page);
      return slave;
    }
    this.decoded = slave;
    this.waitNs = undefined;
    return this.slaves[space];
  }

  storageAt(start: number, length: number): StoragePlace | undefined {
    const place = this.card.storageAt?.(start, length);
    return place?.storage.readOnly ? place : undefined;
  }

  private get nowTicks(): number {
    return this.slot.backplane.clock.nowTicks;
  }

  private get name(): string {
    return `the model in slot ${this.slot.slot}`;
  }

  private traitsOf(slave: () => SlaveTraits): SlaveTraits {
    const waitNs = (): number | undefined => this.waitNs ?? slave().waitNs;
    return {
      get width(): Width {
        return slave().width;
      },
      get matchedMemory(): boolean | undefined {
        return slave().matchedMemory;
      },
      get feedback(): boolean | undefined {
        return slave().feedback;
      },
      get waitNs(): number | undefined {
        return waitNs();
      },
    };
  }

  private recordedDmaSlave(slave: DmaSlave): DmaSlave {
    const first = (this.dmaSlaves.push(slave) - 1) * PORTS;
    const calls: Omit<DmaSlave, 'width'> = {
      read: slave.read && ((port, bytes) => this.call(Call.DmaRead, first + port, bytes)),
      write: slave.write && ((port, value, bytes) => void this.call(Call.DmaWrite, first + port, bytes, value)),
      verify: () => void this.call(Call.DmaVerify, first),
      terminalCount: () => void this.call(Call.TerminalCount, first),
    };
    return Object.assign(
      this.traitsOf(() => slave),
      calls,
    );
  }

  private recordedMaster(master: BusMaster): BusMaster {
    const number = this.masters.push(master) - 1;
    return {
      get width(): 16 | 32 {
        return master.width;
      },
      transfer: (bus) => (this.log ? this.recordTransfer(this.log, number, bus) : master.transfer(bus)),
    };
  }

  private call(kind: Call, target: number = 0, size: number = 0, value: number = 0): number {
    const answer = this.perform(kind, target, size, value);
    const { log } = this;
    if (!log) return answer;
    log
      .begin(kind, this.nowTicks)
      .add(target)
      .add(size)
      .add(value >>> 0);
    log.add(answer >>> 0).add(this.waitTicks);
    this.recordOutputs(log);
    return answer;
  }

  private get waitTicks(): number {
    return nsToTicks(Math.min(Math.max(this.waitNs || 0, 0), LONGEST_WAIT_NS));
  }

  private perform(kind: Call, target: number, size: number, value: number): number {
    const { card } = this;
    this.waitNs = undefined;
    if (kind === Call.ReadPos) return card.readPos(target);
    if (kind === Call.RomPage) return this.checksumOfPage(target);
    if (kind >= Call.ReadIo && kind <= Call.WriteMemory) {
      return this.move(this.decoded, kind === Call.WriteIo || kind === Call.WriteMemory, target, size, value);
    }
    if (kind >= Call.DmaRead) {
      const slave = this.dmaSlaves[Math.floor(target / PORTS)];
      if (kind <= Call.DmaWrite) return this.move(slave as Slave, kind === Call.DmaWrite, target % PORTS, size, value);
      if (kind === Call.DmaVerify) slave.verify?.();
      else slave.terminalCount?.();
    } else if (kind === Call.Alarm) this.alarms[target].callback();
    else if (kind === Call.WritePos) card.writePos(target, value);
    else card.reset();
    return 0;
  }

  private move(slave: Slave, writes: boolean, address: number, bytes: number, value: number): number {
    let answer = 0;
    if (writes) slave.write(address, value, bytes);
    else answer = slave.read(address, bytes);
    this.waitNs = slave.waitNs ?? 0;
    return answer;
  }

  private checksumOfPage(page: number): number {
    this.romPages.add(page);
    const addresses = Array.from({ length: PAGE_BYTES }, (_, offset) => page * PAGE_BYTES + offset);
    const byteAt = (at: number): number => (this.storageAt(at, 1) && this.card.decode('memory', at)?.read(at, 1)) || 0;
    return checksum(Uint8Array.from(addresses, byteAt));
  }

  /** Stands for the lines that the card drives, and the levels at which it asks for the channel. */
  private presentOutputs(): number {
    const { irqs } = this.slot.backplane;
    let outputs = 0;
    for (const [line, { active }] of this.slot['drivers']) if (active) outputs |= 1 << (irqs.indexOf(line) + 1);
    for (const { requesting, level, burst } of this.slot['arbiters']) {
      outputs = Math.imul(outputs, 67) + (requesting ? 32 + 2 * level + Number(burst) : 0);
    }
    return outputs >>> 0;
  }

  private recordOutputs(log: CallLog): void {
    const outputs = this.presentOutputs();
    if (outputs !== this.outputs) log.begin(Call.Outputs, this.nowTicks).add(outputs);
    this.outputs = outputs;
  }

  private recordTransfer(log: CallLog, number: number, bus: MasterPort): void {
    log.begin(Call.Transfer, this.nowTicks).add(number);
    const port = portOf((kind, address, size, value) => {
      log
        .begin(Call.Access, this.nowTicks)
        .add(kind)
        .add(address >>> 0)
        .add(size >>> 0)
        .add(value >>> 0);
      try {
        const result = accessOn(bus, kind, address, size, value);
        log.begin(Call.AccessDone, this.nowTicks).add(result);
        return result;
      } catch (error) {
        log.begin(Call.AccessLost, this.nowTicks);
        throw error;
      }
    });
    try {
      this.masters[number].transfer(port);
    } finally {
      log.begin(Call.TransferEnd, this.nowTicks);
      this.recordOutputs(log);
    }
  }

  private save(): Saved {
    if (!this.log) throw new StateError(`${this.name} was not recorded; make the machine with "savable: true"`);
    const alarms = this.alarms.map(({ alarm }) => ALARM.save(alarm, {}));
    return { calls: this.log.contents(this.name), alarms, outputs: this.presentOutputs() };
  }

  private restore({ calls, alarms, outputs }: Saved, restoring: Restoring): void {
    const { clock } = restoring;
    const reader = new CallReader(calls);
    const isRecording = this.log !== undefined;
    this.log = undefined;
    try {
      while (reader.nextKind !== undefined) this.replayCall(reader);
      clock.nowTicks = restoring.nowTicks;
      if (this.presentOutputs() !== outputs) throw this.differs('its interrupts or requests were others');
      if (this.alarms.length !== alarms.length) throw this.differs('it had another number of timers');
      for (const [number, { alarm }] of this.alarms.entries()) {
        if (alarm.setting?.()?.atTicks !== alarms[number]?.atTicks) throw this.differs('a timer was set otherwise');
        ALARM.restore(alarms[number], alarm, restoring);
      }
    } catch (error) {
      throw error instanceof StateError ? error : this.differs(`it threw "${messageOf(error)}"`);
    }
    this.log = isRecording ? new CallLog(calls, reader.time) : undefined;
    this.keepsAlarms = isRecording;
  }

  private differs(how: string): StateError {
    const when = `${(ticksToNs(this.nowTicks) / 1e9).toFixed(6)} s`;
    return new StateError(
      `${this.name} does not repeat what it did in the saved run: at ${when} ${how}. ` +
        'It has changed, or it depends on something that the machine does not give it',
    );
  }

  private next(reader: CallReader): Call {
    const kind = reader.begin();
    this.slot.backplane.clock.nowTicks = reader.time;
    return kind;
  }

  private replayCall(reader: CallReader): void {
    const kind = this.next(reader);
    if (kind === Call.Transfer) this.replayTransfer(reader);
    else {
      const [target, size, value] = [reader.take(), reader.take(), reader.take()];
      this.prepare(kind, target);
      const [answer, expected] = [this.perform(kind, target, size, value) >>> 0, reader.take()];
      if (answer !== expected) throw this.differs(describeAnswer(kind, target, answer, expected));
      if (this.waitTicks !== reader.take()) throw this.differs('it held CD CHRDY for another time');
    }
    if (reader.nextKind === Call.Outputs) {
      reader.begin();
      this.outputs = reader.take();
    }
    if (this.presentOutputs() !== this.outputs) throw this.differs('its interrupts or requests were others');
  }

  /** Does what the channel and the clock did before the call. */
  private prepare(kind: Call, target: number): void {
    if (kind === Call.Reset) {
      for (const arbiter of this.slot['arbiters']) arbiter.release();
    } else if (kind === Call.Alarm) {
      const alarm = this.alarms.at(target)?.alarm;
      if (alarm?.setting?.()?.atTicks !== this.nowTicks) throw this.differs('its timer was not due');
      alarm.cancel();
    } else if (kind >= Call.ReadIo && kind <= Call.WriteMemory) {
      const space = kind <= Call.WriteIo ? 'io' : 'memory';
      const slave = this.card.decode(space, target);
      if (!slave) throw this.differs(`it did not answer ${describeAddress(space, target)}`);
      this.decoded = slave;
    }
  }

  private replayTransfer(reader: CallReader): void {
    const otherCycles = (): StateError => this.differs('it ran other cycles as a bus master');
    const port = portOf((...access) => {
      if (reader.nextKind !== Call.Access) throw otherCycles();
      this.next(reader);
      if (access.some((part) => part >>> 0 !== reader.take())) throw otherCycles();
      while (![Call.AccessDone, Call.AccessLost].includes(reader.nextKind as Call)) this.replayCall(reader);
      if (this.next(reader) === Call.AccessLost) throw CHANNEL_LOST;
      return reader.take();
    });
    try {
      this.masters[reader.take()].transfer(port);
    } catch (error) {
      if (error !== CHANNEL_LOST) throw error;
    }
    if (this.next(reader) !== Call.TransferEnd) throw otherCycles();
  }
}
