import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { type Channel, PinCard, type PinCardOptions, type PinName } from '../src/index.ts';
import {
  afterRefresh,
  channelWithRam,
  elapsedNs,
  findings,
  master,
  plug,
  readPos,
  record,
  TestCard,
  writePos,
} from './support/cards.ts';
import { extended, program, programBlock, TO_CARD } from './support/dma.ts';
import { type Level, type Outputs, PinCopier, PinLogic } from './support/pin-logic.ts';

function bench(settings: Partial<PinLogic> = {}, logic = new PinLogic(), options?: PinCardOptions) {
  const { channel, ram } = channelWithRam();
  channel.board.attachRam({ contains: (address) => address < 0xa0000, read: ram.read, write: ram.write });
  plug(channel, 1, new PinCard(Object.assign(logic, settings), options));
  writePos(channel, 1, 0x103, 5);
  afterRefresh(channel);
  return { channel, logic, ram, ...record(channel) };
}

describe('a pin-level card', () => {
  it('takes setup cycles for its own slot only, and a reset', () => {
    const { channel, logic } = bench();
    expect([0x100, 0x101, 0x102, 0x103].map((port) => readPos(channel, 1, port))).toEqual([0x34, 0x12, 1, 5]);
    expect([readPos(channel, 2, 0x100), channel.readIo(0x91)]).toEqual([0xff, 0]);
    channel.writeIo(0x96, 0x80);
    channel.idleNs(100e6);
    expect([readPos(channel, 1, 0x102), channel.readIo(0x300), logic.seen.resets]).toEqual([0, 0xff, 2]);
    expect(findings(channel)).toEqual([]);
  });

  it.each([
    [false, [1, 1, 1, 1]],
    [true, [2, 2]],
  ])('sizes its own cycles when -CD DS 16 is %s', (wide, sizes) => {
    const { channel, logic, cycles } = bench({ width: wide ? 16 : 8 });
    channel.writeIo(0x300, 0x44332211, 4);
    expect(cycles.map(({ bytes, feedback }) => feedback && bytes)).toEqual(sizes);
    channel.writeIo(0x303, 0x99);
    channel.writeMemory(0xd0002, 0x88);
    expect(logic.registers).toEqual([0x11, 0x22, 0x88, 0x99]);
    expect([channel.readIo(0x300, 4), channel.readIo(0x301), channel.readMemory(0x10d0000)]).toEqual([
      0x99882211, 0x22, 0xff,
    ]);
    expect(findings(channel)).toEqual([]);
  });

  it.each([
    [undefined, 'default', 250, []],
    [20, 'synchronous', 312.5, []],
    [100, 'asynchronous', 312.5, []],
    [950, 'asynchronous', 1187.5, []],
    [2925, 'asynchronous', 3125, []],
    [2926, 'asynchronous', 3187.5, ['warning chrdy-long 1']],
    [3460, 'asynchronous', 3687.5, ['error chrdy-timeout 1']],
  ])('releasing CD CHRDY %s ns after -CMD makes a %s cycle of %d ns', (readyAfterNs, kind, ns, expected) => {
    const { channel, logic } = bench({ readyAfterNs });
    logic.registers[0] = 0x42;
    expect(elapsedNs(channel, () => expect(channel.readIo(0x300)).toBe(0x42))).toBe(ns);
    expect([channel.lastCycle.kind, findings(channel)]).toEqual([kind, expected]);
  });

  it.each([
    [undefined, 187.5],
    [60, 250],
  ])('asks for matched memory with -MMCR, and with a wait of %s ns gets %d ns', (readyAfterNs, ns) => {
    const { channel, logic } = bench({ width: 16, readyAfterNs, outputs: [...new PinLogic().outputs, '-MMCR'] });
    channel.writeMemory(0xd0000, 0xbeef, 2);
    expect(elapsedNs(channel, () => expect(channel.readMemory(0xd0000, 2)).toBe(0xbeef))).toBe(ns);
    expect([channel.lastCycle.kind, logic.registers[1], ...findings(channel)]).toEqual(['matched', 0xbe]);
  });

  it('raises and clears an interrupt', () => {
    const { channel } = bench();
    const lines = [1, 0].map((value) => {
      channel.writeIo(0x304, value);
      return channel.irqLines;
    });
    expect(lines).toEqual([1 << 5, 0]);
  });

  it("sees others' cycles and arbitrations, keeps the channel's time, and costs nothing while that is idle", () => {
    const { channel, logic } = bench();
    const other = master(channel, 2, { level: 9 });
    channel.idleNs(5000);
    channel.writeIo(0x3f8, 0);
    const [before, calls, giftNs] = [{ ...logic.seen }, logic.calls, logic.nowNs - channel.clock.nowNs];
    channel.readIo(0x3f8);
    expect(logic.calls - calls).toBe(1);
    other.start(1);
    channel.idleNs(1e9);
    expect(logic.seen).toEqual({ ...before, commands: before.commands + 2, arbitrations: before.arbitrations + 2 });
    expect(logic.calls - calls).toBeLessThan(14);
    channel.idleNs(1000);
    channel.writeIo(0x3f8, 0);
    expect([logic.seen.refreshes - before.refreshes, logic.nowNs - giftNs]).toEqual([1, channel.clock.nowNs]);
  });

  it('is shown the end of a cycle that it did not answer, as soon as anyone looks', () => {
    const { channel } = channelWithRam();
    const logic = new PinLogic();
    const card = new PinCard(logic);
    plug(channel, 1, card);
    afterRefresh(channel);
    channel.writeIo(0x80, 0);
    const giftNs = logic.nowNs - channel.clock.nowNs;
    channel.readIo(0x3f8);
    expect(logic.nowNs - giftNs).toBeLessThan(channel.clock.nowNs);
    card.poll();
    expect(logic.nowNs - giftNs).toBeGreaterThanOrEqual(channel.clock.nowNs);
  });

  it('is polled on a quiet channel when asked', () => {
    const fault = (outputs: Outputs, card: PinLogic) => {
      if (card.nowNs > 1e6) outputs['-IRQ5'] = 0;
    };
    const { channel } = bench({ fault }, undefined, { pollNs: 50_000 });
    expect(channel.idleUntil(() => channel.irqLines !== 0, 1e9)).toBe(true);
    expect(channel.clock.nowNs).toBeLessThan(1.06e6);
  });

  it.each([
    [0xa, [5, 0xa, 0xf]],
    [4, [4, 5, 0xf]],
  ])('competes bit by bit with level %i', (level, order) => {
    const { channel, arbitrations, ram } = bench();
    programBlock(channel, 5, 1, 'to-memory');
    const other = master(channel, 2, { level });
    channel.writeIo(0x305, 1);
    other.start(1);
    channel.idleNs(5000);
    expect(arbitrations.map((one) => one.level)).toEqual(order);
    if (level === 0xa) expect(arbitrations[0].rounds).toEqual([0b0000, 0b0111, 0b0101]);
    expect([ram.bytes.get(0x1000), ...findings(channel)]).toEqual([0xa0]);
  });

  it.each([false, true])('takes a block by DMA up to -TC, through preemption and refresh (burst: %s)', (bursts) => {
    const { channel, logic, ram, arbitrations } = bench({ bursts });
    const block = Array.from({ length: 60 }, (_, index) => index * 3);
    for (const [index, byte] of block.entries()) ram.bytes.set(0x1000 + index, byte);
    programBlock(channel, 5, 60, 'to-card');
    const other = master(channel, 2, { level: 9 });
    channel.writeIo(0x305, 60);
    channel.idleNs(3000);
    other.start(1);
    expect(channel.idleUntil(() => other.done === 1, 3000)).toBe(true);
    channel.idleNs(100_000);
    expect([logic.received, logic.seen.terminalCounts, findings(channel)]).toEqual([block, 1, []]);
    const grants = arbitrations.filter(({ level }) => level === 5).length;
    expect(bursts ? grants < 8 : grants === 60).toBe(true);
  });

  it('is shown an arbitration that follows a long quiet time', () => {
    const { channel, logic, arbitrations } = bench({}, undefined, { pollNs: 5000 });
    programBlock(channel, 5, 1, 'to-card');
    const other = master(channel, 2, { level: 9 });
    channel.writeIo(0x90, 0x40);
    channel.writeIo(0x305, 1);
    other.start(1);
    channel.idleNs(50_000);
    channel.writeIo(0x90, 0);
    channel.idleNs(50_000);
    other.start(1);
    channel.idleNs(5000);
    const winners = arbitrations.map(({ level }) => level).filter((level) => level < 15);
    expect([winners.toSorted(), logic.received.length, findings(channel)]).toEqual([[5, 9, 9], 1, []]);
  });

  it('is not granted the channel for an arbitration that a reset has cut short', () => {
    const { channel } = bench();
    programBlock(channel, 5, 10, 'to-card');
    channel.writeIo(0x90, 0x80);
    channel.writeIo(0x305, 10);
    channel.readIo(0x3f8);
    channel.reset();
    channel.idleNs(20_000);
    expect(findings(channel)).toEqual([]);
  });

  it('runs its own cycles as a bus master', () => {
    const { channel, cycles } = bench({}, new PinCopier());
    channel.writeMemory(0x1000, 0xc0de, 2);
    channel.writeIo(0x305, 1);
    expect([channel.readMemory(0x2000, 2), channel.readIo(0x300), ...findings(channel)]).toEqual([0xc0de, 0]);
    const own = cycles.filter(({ master }) => master.kind === 'bus-master');
    expect(own.map(({ address, write, bytes }) => [address, write, bytes])).toEqual([
      [0x1000, false, 2],
      [0x2000, true, 2],
    ]);
  });
});

describe('pin-level cards among others', () => {
  const scenario = fc.record({
    levels: fc.uniqueArray(fc.nat(14), { minLength: 4, maxLength: 4 }),
    bursts: fc.array(fc.boolean(), { minLength: 4, maxLength: 4 }),
    port90: fc.constantFrom(0x00, 0x80, 0xa0),
    pauseNs: fc.nat(20_000),
  });

  it('each get exactly their own transfers, whatever the levels, while the processor goes on', () => {
    const property = fc.property(scenario, ({ levels, bursts, port90, pauseNs }) => {
      const { channel } = channelWithRam();
      for (const index of [0, 1]) {
        for (let offset = 0; offset < 12; offset++) channel.writeMemory(0x100 * index + offset, levels[index]);
        extended(channel, 0x80 + 4 * index, levels[index]);
        program(channel, 4 * index, TO_CARD, 0x100 * index, 12);
      }
      const cards = [0, 1].map((index) => {
        const logic = Object.assign(new PinLogic(), { bursts: bursts[index] });
        plug(channel, index + 1, new PinCard(logic));
        writePos(channel, index + 1, 0x103, levels[index]);
        return logic;
      });
      const others = [2, 3].map((index) => master(channel, index + 1, { level: levels[index], burst: bursts[index] }));
      channel.writeIo(0x90, port90);
      channel.idleNs(pauseNs);
      for (const card of cards) card.transfers = 12;
      for (const other of others) other.start(12);
      for (let count = 0; count < 40; count++) channel.readIo(0x3f8);
      channel.idleNs(100_000);
      expect(cards.map(({ received }) => received)).toEqual([0, 1].map((index) => Array(12).fill(levels[index])));
      expect([others.map(({ done }) => done), findings(channel)]).toEqual([[12, 12], []]);
    });
    fc.assert(property, { seed: 6, numRuns: 15 });
  });
});

describe('a faulty pin-level card', () => {
  const stuck =
    (pin: PinName, levels: Level, when = (_: PinLogic) => true) =>
    (outputs: Outputs, card: PinLogic) => {
      if (when(card)) outputs[pin] = levels;
    };
  const answering = (card: PinLogic) => card.latched.selected && card.command;
  const read = (channel: Channel) => channel.readIo(0x300);
  const burst = (channel: Channel) => {
    programBlock(channel, 5, 200, 'to-card');
    const other = master(channel, 2, { level: 9 });
    channel.writeIo(0x305, 200);
    channel.idleNs(1000);
    other.start(1);
    channel.idleNs(30_000);
  };

  it.each<[string, PinLogic['fault'], (channel: Channel) => void]>([
    ['error unknown-level 1', stuck('D', [0x0c, ~0xf3], answering), read],
    ['error open-collector 1', stuck('-IRQ5', 1), read],
    [
      'error data-contention 1',
      stuck('D', [0, ~0xff], (card) => card.latched.selected),
      (channel) => channel.writeIo(0x300, 1),
    ],
    ['error feedback-in-setup 1', stuck('-CD_SFDBK', 0, (card) => card.low('-CD_SETUP')), read],
    ['error disabled-card-active 1', stuck('-IRQ5', 0), read],
    ['error chrdy-timeout 1', stuck('CD_CHRDY', 0, (card) => card.decoded || answering(card)), read],
    [
      'error chrdy-late 1',
      (_, card) => Object.assign(card, { readyAfterNs: 200, outputNs: { CD_CHRDY: [80, 0] } }),
      read,
    ],
    ['error data-contention 1', stuck('D', [0, ~0xff], (card) => card.decoded && card.status), read],
    ['error late-answer 1', (_, card) => Object.assign(card, { dataAfterNs: 80 }), read],
    ['error late-answer 1', (_, card) => Object.assign(card, { outputNs: { '-CD_SFDBK': [70, 0] } }), read],
    ['error wrong-lane 1', stuck('D', [0, ~0xffff], answering), read],
    ['error stray-data-size 1', stuck('-CD_DS_16', 0, (card) => card.address === 0x4300), (bus) => bus.readIo(0x4300)],
    [
      'error address-conflict 2',
      () => {},
      (channel) => plug(channel, 2, new TestCard().at('io', 0x300, 0x300)) && read(channel),
    ],
    ['error grant-timeout 1', () => {}, (channel) => [channel.writeIo(0x305, 1), channel.idleNs(20_000)]],
    ['error burst-timeout 1', stuck('-BURST', 0, (card) => card.arbitration.won), burst],
    [
      'warning fairness-ignored 1',
      (_, card) =>
        Object.assign(card, {
          inactive: false,
          competing: card.transfers > 0 && (card.competing || !card.low('ARB/-GNT')),
        }),
      burst,
    ],
  ])('is found out: %s', (finding, fault, provoke) => {
    const { channel } = bench({ fault, bursts: true });
    provoke(channel);
    expect(findings(channel)).toEqual([finding]);
  });

  it('gives wrong data if it has not latched the address (T9)', () => {
    const { channel } = bench({
      fault: (outputs, card) => stuck('D', [card.address & 3, ~0xff], answering)(outputs, card),
    });
    expect(channel.readIo(0x301)).not.toBe(1);
  });

  it('is blamed for what its simulator throws', () => {
    const { channel, logic } = bench();
    logic.run = () => {
      throw new Error('the simulation hung');
    };
    expect(() => channel.readIo(0x3f8)).toThrow('the card in slot 1 threw Error: the simulation hung');
  });
});
