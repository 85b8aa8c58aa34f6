import type { MasterPort, Space } from '@mca-kit/sim';
import {
  type Arbitration,
  type Card,
  Channel,
  type Connector,
  type Cycle,
  type LocalArbiter,
  PosRegisters,
  type Slave,
  type SlaveTraits,
} from '../../src/index.ts';

/** A slave that stores bytes. */
export function storage(traits: Partial<SlaveTraits> = {}) {
  const bytes = new Map<number, number>();
  return {
    width: 8 as const,
    ...traits,
    bytes,
    read(address: number, count: number) {
      let value = 0;
      for (let index = 0; index < count; index++) value |= (bytes.get(address + index) ?? 0) << (8 * index);
      return value >>> 0;
    },
    write(address: number, value: number, count: number) {
      for (let index = 0; index < count; index++) bytes.set(address + index, (value >>> (8 * index)) & 0xff);
    },
  };
}

/** A well-behaved card: POS registers, and slaves that answer while it is enabled. */
export class TestCard implements Card {
  readonly pos = new PosRegisters(0x6a10);
  readonly windows: { space: Space; start: number; end: number; slave: Slave }[] = [];
  connector!: Connector;

  at(space: Space, start: number, end: number, slave: Slave = storage()) {
    this.windows.push({ space, start, end, slave });
    return this;
  }

  connect(connector: Connector) {
    this.connector = connector;
  }

  reset() {
    this.pos.reset();
  }

  readPos(register: number) {
    return this.pos.readPos(register);
  }

  writePos(register: number, value: number) {
    this.pos.writePos(register, value);
  }

  decode(space: Space, address: number) {
    return this.pos.enabled ? this.find(space, address) : undefined;
  }

  find(space: Space, address: number) {
    return this.windows.find((one) => one.space === space && one.start <= address && address <= one.end)?.slave;
  }
}

export function writePos(channel: Channel, slot: number, port: number, value: number) {
  channel.writeIo(0x96, 0x08 + slot - 1);
  channel.writeIo(port, value);
  channel.writeIo(0x96, 0);
}

export function readPos(channel: Channel, slot: number, port: number) {
  channel.writeIo(0x96, 0x08 + slot - 1);
  const value = channel.readIo(port);
  channel.writeIo(0x96, 0);
  return value;
}

/** Inserts a card and enables it. */
export function plug<T extends Card>(channel: Channel, slot: number, card: T) {
  channel.insert(slot, card);
  writePos(channel, slot, 0x102, 0x01);
  return card;
}

/** A channel with 1 MB of board RAM. */
export function channelWithRam() {
  const channel = new Channel();
  const ram = storage();
  channel.board.attachRam({ contains: (address) => address < 0x100000, read: ram.read, write: ram.write });
  return { channel, ram };
}

/** Waits until just after a refresh, so that the next 14 us are free of one. */
export function afterRefresh(channel: Channel) {
  const before = channel.board.refreshToggle;
  channel.idleNs(700);
  while (channel.board.refreshToggle === before) channel.idleNs(50);
  channel.idleNs(700);
}

type ArbiterSettings = Partial<Pick<LocalArbiter, 'level' | 'burst' | 'fairness' | 'yieldAfterNs'>>;

/** A bus master that makes a given number of transfers each time it is started. */
export function master(
  channel: Channel,
  slot: number,
  settings: ArbiterSettings,
  transfer = (bus: MasterPort) => bus.writeMemory(0x200000, 0, 1),
) {
  const card = plug(channel, slot, new TestCard());
  const state = {
    left: 0,
    done: 0,
    card,
    start(transfers: number) {
      state.left += transfers;
      state.arbiter.request();
    },
    arbiter: card.connector.busMaster({
      width: 32,
      transfer(bus) {
        transfer(bus);
        state.done++;
        if (--state.left === 0) state.arbiter.release();
      },
    }) as LocalArbiter,
  };
  Object.assign(state.arbiter, settings);
  return state;
}

export function record(channel: Channel) {
  const cycles: Cycle[] = [];
  const arbitrations: Arbitration[] = [];
  channel.observe({ cycle: (cycle) => cycles.push(cycle.copy()), arbitration: (one) => arbitrations.push(one) });
  return { cycles, arbitrations };
}

/** The findings as "severity rule slot". */
export function findings(channel: Channel) {
  return channel.monitor.findings.map(({ severity, rule, slot }) => `${severity} ${rule} ${slot ?? 'board'}`);
}

/** How far the clock moves during some work. */
export function elapsedNs(channel: Channel, work: () => void) {
  const start = channel.clock.nowNs;
  work();
  return channel.clock.nowNs - start;
}
