import type { Size } from '@mca-kit/sim';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Channel, MODEL_80_CHANNEL, type SlaveTraits } from '../src/index.ts';
import {
  afterRefresh,
  channelWithRam,
  elapsedNs,
  findings,
  master,
  plug,
  record,
  storage,
  TestCard,
} from './support/cards.ts';

function memoryCard(slot: number, traits: Partial<SlaveTraits>, channel = new Channel()) {
  const slave = storage(traits);
  plug(channel, slot, new TestCard().at('memory', 0x200000, 0x2fffff, slave).at('io', 0x300, 0x30f, slave));
  afterRefresh(channel);
  return { channel, slave, ...record(channel) };
}

describe('cycle times', () => {
  it.each([
    ['default', 3, {}, 250],
    ['synchronous', 3, { waitNs: 80 }, 312.5],
    ['asynchronous', 3, { waitNs: 81 }, 312.5],
    ['asynchronous', 3, { waitNs: 1000 }, 1187.5],
    ['matched', 1, { width: 32, matchedMemory: true }, 187.5],
    ['matched', 2, { width: 16, matchedMemory: true }, 187.5],
    ['matched', 4, { width: 32, matchedMemory: true, waitNs: 62.5 }, 250],
    ['matched', 4, { width: 32, matchedMemory: true, waitNs: 200 }, 312.5],
    ['default', 1, { width: 8, matchedMemory: true }, 250],
    ...[3, 5, 6, 7, 8].map((slot) => ['default', slot, { width: 32, matchedMemory: true }, 250] as const),
  ] as const)('is %s in slot %i with %o: %d ns', (kind, slot, traits, ns) => {
    const { channel } = memoryCard(slot, traits);
    expect(elapsedNs(channel, () => channel.readMemory(0x200000))).toBe(ns);
    expect([channel.lastCycle.kind, ...findings(channel)]).toEqual([kind]);
  });

  it('takes 500 ns for a board port, 187.5 for board RAM, and five clocks for setup', () => {
    const { channel } = channelWithRam();
    expect(elapsedNs(channel, () => channel.writeIo(0x96, 0x08))).toBe(500);
    expect(elapsedNs(channel, () => channel.readMemory(0x400, 4))).toBe(187.5);
    expect(elapsedNs(channel, () => channel.readIo(0x100))).toBe(312.5);
  });

  it('gives a bus master 200 ns basic cycles, never matched ones', () => {
    const { channel, cycles } = memoryCard(1, { width: 32, matchedMemory: true });
    master(channel, 2, { level: 8 }).start(1);
    channel.idleNs(2000);
    expect(cycles.slice(-1).map(({ master, kind, durationNs }) => [master.kind, kind, durationNs])).toEqual([
      ['bus-master', 'default', 200],
    ]);
  });
});

describe('data size', () => {
  it.each([
    [8, 1, 0, 4, '0:1 1:1 2:1 3:1'],
    [16, 1, 0, 4, '0:2 2:2'],
    [16, 1, 1, 4, '1:1 2:2 4:1'],
    [16, 1, 1, 2, '1:1 2:1'],
    [32, 1, 0, 4, '0:4'],
    [32, 1, 1, 2, '1:2'],
    [32, 1, 1, 4, '1:3 4:1'],
    [32, 3, 0, 4, '0:2 2:2'],
  ] as const)('a %i-bit slave in slot %i takes offset %i, size %i as %s', (width, slot, offset, size, expected) => {
    const { channel, slave, cycles } = memoryCard(slot, { width });
    const value = 0xf1e2d3c4 % 256 ** size;
    channel.writeMemory(0x200000 + offset, 0xf1e2d3c4, size);
    expect(cycles.map(({ address, bytes }) => `${address - 0x200000}:${bytes}`).join(' ')).toBe(expected);
    expect([...slave.bytes.values()]).toEqual([0xc4, 0xd3, 0xe2, 0xf1].slice(0, size));
    expect(channel.readMemory(0x200000 + offset, size)).toBe(value);
  });

  it.each([1, 2, 4] as Size[])('reads all ones from %i bytes of nothing', (size) => {
    expect(new Channel().readIo(0x300, size)).toBe(256 ** size - 1);
  });

  it('joins one access from two cards and the open bus', () => {
    const channel = new Channel();
    plug(channel, 1, new TestCard().at('io', 0x300, 0x300));
    plug(channel, 2, new TestCard().at('io', 0x302, 0x303, storage({ width: 16 })));
    channel.writeIo(0x300, 0x44332211, 4);
    expect(channel.readIo(0x300, 4)).toBe(0x4433ff11);
  });

  it('gives a card all 32 address bits from the 80386, and 24 from a 16-bit processor', () => {
    const narrow = new Channel(undefined, { ...MODEL_80_CHANNEL, processorWidth: 16 });
    const answers = [new Channel(), narrow].map((channel) => {
      memoryCard(1, { width: 32 }, channel);
      channel.writeMemory(0x81200000, 0, 4);
      return [channel.lastCycle.address, channel.lastCycle.feedback];
    });
    expect(answers).toEqual([
      [0x81200003, false],
      [0x200002, true],
    ]);
  });
});

describe('a watched channel and an unwatched one, which take different paths', () => {
  const traits = fc.record({
    width: fc.constantFrom(8, 16, 32),
    waitNs: fc.constantFrom(0, 50, 400, 3200),
    matchedMemory: fc.boolean(),
    feedback: fc.boolean(),
  });
  const access = fc.record({
    io: fc.boolean(),
    offset: fc.nat(27),
    size: fc.constantFrom(1, 2, 4),
    value: fc.option(fc.nat(0xffffffff)),
  });

  it('give the same data, cycles, times and findings', () => {
    const cards = fc.array(traits, { minLength: 3, maxLength: 3 });
    const property = fc.property(cards, fc.array(access, { minLength: 20, maxLength: 60 }), (slaves, accesses) => {
      const [watched, unwatched] = [true, false].map((watch) => {
        const channel = new Channel();
        for (const [index, one] of slaves.entries()) {
          const [start, end] = [0x300 + 7 * index, 0x307 + 7 * index];
          const slave = storage(one);
          const card = plug(
            channel,
            index + 1,
            new TestCard().at('io', start, end, slave).at('memory', start, end, slave),
          );
          card.connector.narrowDecode([{ start, end }], index === 2 ? [{ start, end }] : []);
        }
        if (watch) channel.observe({});
        const results = accesses.map(({ io, offset, size, value }) => {
          const address = 0x300 + offset;
          if (value !== null) channel[io ? 'writeIo' : 'writeMemory'](address, value, size);
          const data = channel[io ? 'readIo' : 'readMemory'](address, size);
          return [data, channel.lastCycle.copy(), channel.readIo(0x91)];
        });
        return [results, channel.monitor.findings, channel.utilisation()];
      });
      expect(unwatched).toEqual(watched);
    });
    fc.assert(property, { seed: 7, numRuns: 60 });
  });
});

describe('decoding', () => {
  it('asks a card only inside the ranges that it last promised', () => {
    const channel = new Channel();
    const card = plug(channel, 2, new TestCard().at('io', 0, 0xffff).at('memory', 0, 0xffffffff));
    const answered = (read: () => void) => {
      read();
      return channel.lastCycle.selectedSlots;
    };
    card.connector.narrowDecode([{ start: 0x300, end: 0x307 }], [{ start: 0xc8000, end: 0xc9fff }]);
    expect([0x2ff, 0x300, 0x307, 0x308].map((port) => answered(() => channel.readIo(port)))).toEqual([0, 2, 2, 0]);
    card.connector.narrowDecode([], [{ start: 0xfff000, end: 0x1000fff }]);
    expect(answered(() => channel.readIo(0x300))).toBe(0);
    const addresses = [0xc8000, 0xffffff, 0x1000fff];
    expect(addresses.map((address) => answered(() => channel.readMemory(address)))).toEqual([0, 2, 2]);
  });

  it('gives ports back when a board device leaves them', () => {
    const channel = new Channel();
    const detach = channel.board.attachPorts(0x3f8, 0x3ff, { read: (port) => port & 0xff, write() {} });
    expect(channel.readIo(0x3fa, 2)).toBe(0xfbfa);
    detach();
    expect(channel.readIo(0x3fa, 2)).toBe(0xffff);
  });

  it('tells the last cycle in nanoseconds, with unsigned data', () => {
    const { channel } = memoryCard(4, { width: 32, waitNs: 80 });
    const startNs = channel.clock.nowNs;
    channel.writeMemory(0x200000, 0xfedcba98, 4);
    const cycle = channel.lastCycle.copy();
    channel.readIo(0x90);
    expect([cycle.startNs, cycle.durationNs, cycle.data, cycle.answeredBy]).toEqual([startNs, 312.5, 0xfedcba98, [4]]);
    expect(channel.lastCycle.answeredBy).toEqual([0]);
  });

  it('refuses a size, a duration or a level that cannot be', () => {
    const channel = new Channel();
    expect(() => channel.readIo(0x300, 16 as Size)).toThrow('1, 2 or 4 bytes, not 16');
    expect(() => channel.spendNs(Infinity)).toThrow('got Infinity');
    expect(() => channel.idleNs(Number.NaN)).toThrow('got NaN');
    expect(() => channel.board.irq(16)).toThrow('there is no IRQ 16');
  });

  it('refuses a slot that is taken or does not exist', () => {
    const channel = new Channel();
    channel.insert(8, new TestCard());
    expect(() => channel.insert(8, new TestCard())).toThrow('slot 8 already holds a card');
    expect(() => channel.insert(9, new TestCard())).toThrow('there is no slot 9');
  });
});
