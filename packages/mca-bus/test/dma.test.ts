import { describe, expect, it } from 'vitest';
import type { Channel, LocalArbiter, SlaveTraits } from '../src/index.ts';
import { afterRefresh, channelWithRam, findings, plug, record, storage, TestCard } from './support/cards.ts';
import { extended, PROGRAMMED_PORT, program, TO_CARD, TO_MEMORY, VERIFY, WORDS } from './support/dma.ts';

const BOARD_RAM = 0x012340;
const CARD_RAM = 0x234560;

function bench(level: number, traits: Partial<SlaveTraits> = {}) {
  const { channel, ram } = channelWithRam();
  const cardRam = storage({ width: 32, matchedMemory: true });
  plug(channel, 1, new TestCard().at('memory', 0x200000, 0x2fffff, cardRam));
  const card = plug(channel, 2, new TestCard());
  const slave = {
    received: [] as number[],
    ports: new Set<number>(),
    given: 0,
    verified: 0,
    ends: 0,
    stopAfter: Infinity,
  };
  const count = (port: number) => {
    slave.ports.add(port);
    if (slave.given + slave.received.length >= slave.stopAfter) arbiter.release();
  };
  const arbiter: LocalArbiter = card.connector.dmaSlave({
    width: 16,
    ...traits,
    read(port) {
      slave.given++;
      count(port);
      return 0xa000 + slave.given;
    },
    write(port, value) {
      slave.received.push(value);
      count(port);
    },
    verify: () => slave.verified++,
    terminalCount() {
      slave.ends++;
      arbiter.release();
    },
  });
  arbiter.level = level;
  const run = () => {
    arbiter.request();
    channel.idleUntil(() => !arbiter.requesting, 1e6);
  };
  return { channel, ram, cardRam, card, slave, arbiter, run };
}

function out(channel: Channel, ...pairs: [number, number][]) {
  for (const [port, value] of pairs) channel.writeIo(port, value);
}

function readBack(channel: Channel, command: number, bytes: number) {
  channel.writeIo(0x18, command);
  return Array.from({ length: bytes }, (_, index) => channel.readIo(0x1a) << (8 * index)).reduce((a, b) => a | b);
}

describe('transfer times, from the rise of ARB/-GNT to the end of transfer', () => {
  it.each([
    [false, 1, CARD_RAM, 875],
    [false, 1, BOARD_RAM, 1000],
    ...[1, 2, 7, 20].flatMap((n) => [
      [true, n, CARD_RAM, 375 + 500 * n] as const,
      [true, n, BOARD_RAM, 375 + 625 * n] as const,
    ]),
  ] as const)('burst %s, %i transfers at %i: %i ns', (burst, transfers, address, ns) => {
    for (const mode of [TO_CARD, TO_MEMORY, TO_CARD | WORDS]) {
      const { channel, arbiter, run } = bench(3);
      program(channel, 3, mode, address, transfers);
      arbiter.burst = burst;
      afterRefresh(channel);
      const start = channel.clock.nowNs;
      run();
      expect([channel.clock.nowNs - start, ...findings(channel)]).toEqual([ns]);
    }
  });

  it('grow by whole 125 ns clocks for a slave that is not ready', () => {
    const { channel, run } = bench(3, { waitNs: 100 });
    program(channel, 3, TO_CARD, CARD_RAM, 1);
    const { cycles } = record(channel);
    run();
    expect(cycles.map(({ kind, durationNs }) => `${kind} ${durationNs}`)).toEqual(['default 250', 'synchronous 375']);
  });
});

describe('the channel 2 example of Figure 3-18', () => {
  const STEPS: Record<string, [number, number][]> = {
    '8237': [
      [0x0a, 0x06],
      [0x0c, 0],
      [0x04, 0x40],
      [0x04, 0x23],
      [0x81, 0x01],
      [0x0c, 0],
      [0x05, 2],
      [0x05, 0],
      [0x0b, 0x06],
      [0x0a, 0x02],
    ],
    extended: [
      [0x18, 0x92],
      [0x18, 0x22],
      [0x1a, 0x40],
      [0x1a, 0x23],
      [0x1a, 0x01],
      [0x18, 0x42],
      [0x1a, 2],
      [0x1a, 0],
      [0x18, 0x72],
      [0x1a, 0x0c],
      [0x18, 0xa2],
    ],
  };

  it.each(['8237', 'extended'])('moves a block in %s mode, and reads back in both', (mode) => {
    const { channel, ram, slave, run } = bench(2);
    out(channel, ...STEPS[mode]);
    run();
    expect([...ram.bytes]).toEqual([1, 2, 3].map((value, index) => [BOARD_RAM + index, value]));
    expect([slave.ends, [...slave.ports], findings(channel)]).toEqual([1, [0], []]);
    expect([0x32, 0x52, 0x72].map((command, index) => readBack(channel, command, 3 - index))).toEqual([
      0x012343, 0xffff, 0x0c,
    ]);
    channel.writeIo(0x0c, 0);
    expect([0x04, 0x04, 0x81, 0x05, 0x05].map((port) => channel.readIo(port))).toEqual([0x43, 0x23, 0x01, 0xff, 0xff]);
    expect([channel.readIo(0x08), channel.readIo(0x08)]).toEqual([0x44, 0x00]);
  });
});

describe('the DMA controller', () => {
  it.each([
    [0, 0x00, 0x01, 0x87],
    [1, 0x02, 0x03, 0x83],
    [3, 0x06, 0x07, 0x82],
    [4, 0xc0, 0xc2, 0x8f],
    [5, 0xc4, 0xc6, 0x8b],
    [6, 0xc8, 0xca, 0x89],
    [7, 0xcc, 0xce, 0x8a],
  ])('runs channel %i through its 8237 ports, in words from channel 4', (number, addressPort, countPort, pagePort) => {
    const { channel, slave, run } = bench(number);
    const words = number >= 4;
    channel.writeMemory(0x032340, 0x44332211, 4);
    const offset = words ? 0x12340 >> 1 : 0x2340;
    const [maskPort, modePort] = words ? [0xd4, 0xd6] : [0x0a, 0x0b];
    out(channel, [addressPort, offset & 0xff], [addressPort, offset >> 8], [pagePort, words ? 0x02 : 0x03]);
    out(channel, [countPort, 1], [countPort, 0], [modePort, 0x48 + (number & 3)], [maskPort, number & 3]);
    run();
    expect(slave.received).toEqual(words ? [0x2211, 0x4433] : [0x11, 0x22]);
    channel.writeIo(0x18, 0x60);
    const status = 0x11 << (number & 3);
    expect([channel.readIo(0x1a), channel.readIo(0x1a)]).toEqual(words ? [0, status] : [status, 0]);
  });

  it('reads the address and the count back through their write functions too', () => {
    const { channel } = bench(1);
    program(channel, 1, TO_CARD, 0x123456, 0x789b);
    expect([readBack(channel, 0x21, 3), readBack(channel, 0x41, 2)]).toEqual([0x123456, 0x789a]);
  });

  it.each([
    [4, 0xc0, 0x8f],
    [7, 0xcc, 0x8a],
  ])('holds the address of channel %i as its 8237 ports were given it', (number, addressPort, pagePort) => {
    const { channel } = bench(number);
    out(channel, [addressPort, 0x55], [addressPort, 0x55], [pagePort, 0x55]);
    expect([readBack(channel, 0x30 + number, 3), channel.readIo(pagePort)]).toEqual([0x555555, 0x55]);
  });

  it('carries a word address from the 8237 ports into the next 128 KB', () => {
    const { channel, ram, run } = bench(5);
    out(channel, [0xc4, 0xff], [0xc4, 0xff], [0x8b, 0x03], [0xc6, 1], [0xc6, 0], [0xd6, 0x45], [0xd4, 1]);
    run();
    expect([...ram.bytes.keys()]).toEqual([0x3fffe, 0x3ffff, 0x40000, 0x40001]);
  });

  it('carries the address across 64 KB, and counts it down when told to', () => {
    const { channel, ram, run } = bench(1);
    program(channel, 1, TO_MEMORY | WORDS, 0xfffe, 2);
    run();
    out(channel, [0x02, 0x01], [0x02, 0x50], [0x83, 0], [0x03, 1], [0x03, 0], [0x0b, 0x25], [0x0a, 0x01]);
    run();
    expect([...ram.bytes.keys()]).toEqual([0xfffe, 0xffff, 0x10000, 0x10001, 0x5001, 0x5000]);
  });

  it.each([
    [1, [0x02, 0x03, 0x83, 0x0b, 0x0a, 0x08], 0x2340, [0x11, 0x22]],
    [5, [0xc4, 0xc6, 0x8b, 0xd6, 0xd4, 0xd0], 0x11a0, [0x2211, 0x4433]],
  ])('auto-initialises channel %i as an 8237 does, for a sound driver that loops', (number, ports, offset, block) => {
    const [address, count, page, mode, mask, status] = ports;
    const { channel, slave, run } = bench(number);
    channel.writeMemory(0x022340, 0x44332211, 4);
    out(channel, [mode, 0x59], [address, offset & 0xff], [address, offset >> 8], [page, 2], [count, 1], [count, 0]);
    out(channel, [mask, 1]);
    for (let lap = 0; lap < 3; lap++) run();
    expect([slave.received, slave.ends, channel.readIo(status)]).toEqual([[...block, ...block, ...block], 3, 0x22]);
    expect([readBack(channel, 0x30 + number, 3), readBack(channel, 0x50 + number, 2)]).toEqual([0x020000 + offset, 1]);
    expect(findings(channel)).toEqual([]);
  });

  it.each<[string, [number, number][]]>([
    ['the 8237 mode', [[0x0b, 0x49]]],
    [
      'the extended mode',
      [
        [0x18, 0x71],
        [0x1a, TO_CARD],
      ],
    ],
  ])('masks a channel at terminal count once %s has ended auto-initialisation', (_, steps) => {
    const { channel, run } = bench(1);
    out(channel, [0x0b, 0x59], ...steps, [0x0a, 1]);
    run();
    expect(findings(channel)).toEqual([]);
    run();
    expect(findings(channel)).toEqual(['error grant-timeout 2']);
  });

  it('masks every channel at a system reset', () => {
    const { channel } = bench(3);
    program(channel, 2, TO_MEMORY, BOARD_RAM, 1);
    channel.board.disketteArbiter({ width: 8, read: () => 0 }).request();
    const { arbitrations } = record(channel);
    channel.reset();
    channel.idleNs(10_000);
    expect(arbitrations).toEqual([]);
  });

  it('verifies by reading one byte with no I/O cycle, and still gives terminal count', () => {
    const { channel, slave, run } = bench(1);
    program(channel, 1, VERIFY, BOARD_RAM, 2);
    const { cycles } = record(channel);
    run();
    expect(cycles.map(({ space, write, bytes, terminalCount }) => [space, write, bytes, terminalCount])).toEqual([
      ['memory', false, 1, false],
      ['memory', false, 1, true],
    ]);
    expect([slave.verified, slave.ends, readBack(channel, 0x31, 3)]).toEqual([2, 1, BOARD_RAM + 2]);
  });

  it('uses the programmed I/O address, which can select a slave by its decode', () => {
    const { channel, card } = bench(1);
    const port = storage();
    card.at('io', 0x3510, 0x3510, port);
    const arbiter: LocalArbiter = card.connector.dmaSlave({ width: 8, terminalCount: () => arbiter.release() });
    arbiter.level = 6;
    channel.writeMemory(BOARD_RAM, 0x77);
    extended(channel, 0x06, 0x10, 0x35);
    program(channel, 6, TO_CARD | PROGRAMMED_PORT, BOARD_RAM, 1);
    arbiter.request();
    expect([readBack(channel, 0x06, 2), [...port.bytes], findings(channel)]).toEqual([0x3510, [[0x3510, 0x77]], []]);
  });

  it('ends a burst when the slave does, and goes on from there', () => {
    const { channel, slave, arbiter, run } = bench(5);
    program(channel, 5, TO_MEMORY, BOARD_RAM, 10);
    Object.assign(arbiter, { burst: true });
    slave.stopAfter = 4;
    run();
    expect([readBack(channel, 0x55, 2), slave.ends, channel.readIo(0xd0)]).toEqual([5, 0, 0x20]);
    slave.stopAfter = Infinity;
    run();
    expect([slave.given, slave.ends, channel.readIo(0xd0)]).toEqual([10, 1, 0x22]);
  });

  it.each([0, 4])('serves any level on channel %i through Arbus', (number) => {
    const { channel, slave, run } = bench(0xc);
    extended(channel, 0x80 + number, 0xc);
    extended(channel, 0x81, 0xc);
    program(channel, number, TO_MEMORY, BOARD_RAM, 3);
    run();
    expect([slave.given, readBack(channel, 0x80 + number, 1), readBack(channel, 0x81, 1)]).toEqual([3, 0xc, 1]);
  });

  it.each<[string, [number, number][]]>([
    ['a single mask', [[0x0a, 0x07]]],
    ['all masks', [[0x0f, 0x08]]],
    ['the extended mask', [[0x18, 0x93]]],
    ['master clear', [[0x0d, 0]]],
    ['the extended master clear', [[0x18, 0xd0]]],
  ])('times out 7.8 us after the grant when a channel wins after %s', (_, steps) => {
    const { channel, slave, arbiter, run } = bench(3);
    program(channel, 3, TO_MEMORY, BOARD_RAM, 1);
    out(channel, ...steps);
    const { arbitrations } = record(channel);
    let nmiTicks = 0;
    channel.board.onTimeout = () => (nmiTicks = channel.clock.nowTicks);
    arbiter.request();
    expect([channel.readIo(0x90), slave.given, findings(channel)]).toEqual([0x63, 0, ['error grant-timeout 2']]);
    expect((nmiTicks - arbitrations[0].grantTicks) / 2).toBe(7800);
    out(channel, [0x0e, 0], [0x90, 0]);
    run();
    expect(slave.given).toBe(1);
  });

  it("ignores the diskette's request while channel 2 is masked, and serves it once that is unmasked", () => {
    const { channel, ram } = bench(9);
    const diskette: LocalArbiter = channel.board.disketteArbiter({
      width: 8,
      read: () => 0xe5,
      terminalCount: () => diskette.release(),
    });
    const { arbitrations } = record(channel);
    diskette.request();
    channel.idleNs(100_000);
    expect(arbitrations).toEqual([]);
    program(channel, 2, TO_MEMORY, BOARD_RAM, 1);
    channel.idleNs(2000);
    expect([[...ram.bytes], findings(channel)]).toEqual([[[BOARD_RAM, 0xe5]], []]);
  });
});
