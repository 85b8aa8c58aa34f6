import { AT_BUS, IsaBus, type IsaBusSpec, type IsaCard, type IsaConnector, type IsaCycle } from '../src/index.ts';

/** A bus whose board has RAM everywhere but in 640 KB-1 MB and at 15-16 MB. A byte never written reads as its address. */
export function busWith(spec: Partial<IsaBusSpec> = {}) {
  const bus = new IsaBus(undefined, { ...AT_BUS, ...spec });
  if (spec.dma) bus.board.route({ boardPort: (port) => port });
  const ram = new Map<number, number>();
  bus.board.attachRam({
    contains: (at) => at < 0xa0000 || (at >= 0x100000 && at >> 20 !== 15),
    read(at, bytes) {
      let value = 0;
      for (let byte = 0; byte < bytes; byte++) value |= (ram.get(at + byte) ?? (at + byte) & 0xff) << (8 * byte);
      return value;
    },
    write(at, value, bytes) {
      for (let byte = 0; byte < bytes; byte++) ram.set(at + byte, (value >> (8 * byte)) & 0xff);
    },
  });
  const cycles: IsaCycle[] = [];
  bus.observe({ cycle: (cycle) => cycles.push(cycle.copy()) });
  return {
    bus,
    ram,
    cycles,
    transfers: () => cycles.filter(({ master }) => master.kind === 'dma'),
    rules: () => bus.monitor.findings.map(({ rule, slot }) => `${rule} ${slot ?? 0}`),
  };
}

/** A card with 16 bytes of storage at a port, or 4 KB at a memory address. */
export function storageCard(space: 'io' | 'memory', start: number, slaveTraits = {}, cardTraits = {}) {
  const bytes = new Uint8Array(space === 'io' ? 16 : 0x1000);
  const range = [{ start, end: start + bytes.length - 1 }];
  const slave = {
    width: 8,
    read: (at, count) => bytes.subarray(at - start, at - start + count).reduceRight((all, one) => (all << 8) | one, 0),
    write: (at, value, count) => {
      for (let byte = 0; byte < count; byte++) bytes[at - start + byte] = value >> (8 * byte);
    },
    ...slaveTraits,
  };
  return {
    bytes,
    slave,
    connect: (connector) => connector.narrowDecode(space === 'io' ? range : [], space === 'io' ? [] : range),
    reset() {},
    decode: (asked, at) => (asked === space && at >= start && at < start + bytes.length ? slave : undefined),
    ...cardTraits,
  };
}

/** Puts a card that answers nothing into a slot, and gives its connector. */
export function connectorOf(bus: IsaBus, slot: number): IsaConnector {
  let found: IsaConnector;
  const card: IsaCard = {
    connect(connector) {
      found = connector;
    },
    reset() {},
    decode: () => undefined,
  };
  bus.insert(slot, card);
  return found;
}

/** A DMA slave that gives 1, 2, 3 and so on, keeps what it takes, and lowers DRQ at terminal count. */
export function dmaCard(bus: IsaBus, slot: number, channel: number, traits = {}) {
  const taken: number[] = [];
  const card = { taken, given: 0, terminalCounts: 0, drq: undefined };
  card.drq = connectorOf(bus, slot).dmaSlave(channel, {
    read: () => ++card.given,
    write: (value) => taken.push(value),
    terminalCount() {
      card.terminalCounts++;
      card.drq.set(false);
    },
    ...traits,
  });
  return card;
}

export const MODE = {
  verify: 0,
  write: 4,
  read: 8,
  auto: 0x10,
  down: 0x20,
  demand: 0,
  single: 0x40,
  block: 0x80,
  cascade: 0xc0,
};
export const PAGE_PORTS = [0x87, 0x83, 0x81, 0x82, 0x8f, 0x8b, 0x89, 0x8a];

/** Programs a channel as a driver does. `address` and `count` are the registers' values. */
export function program(bus: Pick<IsaBus, 'writeIo'>, channel: number, mode: number, page = 0, address = 0, count = 0) {
  const out = (register, value) => bus.writeIo(channel < 4 ? register : 0xc0 + 2 * register, value, 1);
  const index = channel & 3;
  bus.writeIo(0xd6, 0xc0, 1);
  bus.writeIo(0xd4, 0, 1);
  out(0xb, mode | index);
  out(0xc, 0);
  for (const byte of [address & 0xff, address >> 8]) out(2 * index, byte);
  for (const byte of [count & 0xff, count >> 8]) out(2 * index + 1, byte);
  bus.writeIo(PAGE_PORTS[channel], page, 1);
  out(0xa, index);
}

export function timeOf(bus: Pick<IsaBus, 'clock'>, action: () => unknown): number {
  const before = bus.clock.nowNs;
  action();
  return bus.clock.nowNs - before;
}
