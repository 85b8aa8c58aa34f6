// Values are from the AMI 486 Enterprise manual, 4.10 and 4.11.1, and for EISA's own ports from the Interrupt List.
import type { IsaCard, IsaConnector, IsaCycle } from '@mca-kit/isa-bus';
import { describe, expect, it } from 'vitest';
import { connectorOf, dmaCard, MODE, program, storageCard, timeOf } from '../../../isa-bus/test/support.ts';
import { EisaCard, type IsaMachine } from '../../src/index.ts';
import { enterprise, write } from './support.ts';

function cyclesOf({ bus }: IsaMachine): IsaCycle[] {
  const cycles: IsaCycle[] = [];
  bus.observe({ cycle: (cycle) => cycles.push(cycle.copy()) });
  return cycles;
}

const rules = ({ bus }: IsaMachine) => bus.monitor.findings.map(({ rule }) => rule);

describe('ports', () => {
  it('with A9 or A8 high reach a 10-bit card at every alias', () => {
    const { bus } = enterprise({ cards: { 2: storageCard('io', 0x300) } });
    bus.writeIo(0x300, 0x42);
    expect([0x700, 0x1300, 0xff00].map((port) => bus.readIo(port))).toEqual([0x42, 0x42, 0x42]);
  });

  it('with both low reach one slot alone, and never the board', () => {
    const everywhere = (value: number): IsaCard => ({
      reset() {},
      decode: (space, port) =>
        space === 'io' && port < 0x100 ? { width: 8, read: () => value, write() {} } : undefined,
    });
    const machine = enterprise({ cards: { 1: everywhere(1), 2: everywhere(2) } });
    const ports = [0x1c80, 0x1000, 0x14ff, 0x1800, 0x2c80, 0x3c80, 0x9000, 0x0470];
    expect(ports.map((port) => machine.bus.readIo(port))).toEqual([1, 1, 1, 1, 2, 0xff, 0xff, 0xff]);
    write(machine, [0x81, 0x12], [0x0c, 0], [0x00, 0x34], [0x00, 0x56]);
    for (let port = 0x1000; port <= 0x10ff; port++) machine.bus.writeIo(port, 0xee);
    expect([0x81, 0x00, 0x00].map((port) => machine.bus.readIo(port))).toEqual([0x12, 0x34, 0x56]);
    expect(rules(machine)).toEqual([]);
  });

  it('give the board an ID, 128 bytes of CMOS, and 8 KB that outlast a restart', () => {
    const machine = enterprise();
    expect(machine.bus.readIo(0xc80, 2)).toBe(0xa905);
    write(machine, [0x70, 0x7f], [0x71, 1], [0x70, 0x3f], [0x71, 2], [0x70, 0x7f]);
    expect(machine.bus.readIo(0x71)).toBe(1);
    for (let page = 0; page < 32; page++) write(machine, [0xc00, page], [0x800, page], [0x8ff, 0x80 + page]);
    machine.restart();
    for (const page of [0, 16, 31]) {
      write(machine, [0xc00, page]);
      expect([machine.bus.readIo(0x800), machine.bus.readIo(0x8ff)]).toEqual([page, 0x80 + page]);
    }
  });
});

describe('an EISA card', () => {
  function fitted() {
    const inner = storageCard('io', 0x400, { width: 32 });
    const seen = { resets: 0, slot: undefined as unknown as IsaConnector };
    const card = new EisaCard('TCM5092', {
      decode: inner.decode,
      connect: (slot) => Object.assign(seen, { slot }),
      reset: () => seen.resets++,
    });
    return { machine: enterprise({ cards: { 3: card } }), seen, inner };
  }

  it("has its ID in its own slot, in the bytes that 3Com's card of that name has", () => {
    const { bus } = fitted().machine;
    expect([0x3c80, 0x3c81, 0x3c82, 0x3c83].map((port) => bus.readIo(port))).toEqual([0x50, 0x6d, 0x50, 0x92]);
    expect(bus.readIo(0x2c80, 4)).toBe(0xffff_ffff);
    expect(() => new EisaCard('tcm1', storageCard('io', 0))).toThrow('three capital letters');
  });

  it('is silent until it is enabled, and then moves a doubleword in two BCLKs', () => {
    const { machine, seen, inner } = fitted();
    const { bus } = machine;
    seen.slot.irq(10).set(true);
    expect([bus.readIo(0x3400), bus.irqLines & (1 << 10), bus.readIo(0x3c84)]).toEqual([0xff, 0, 0]);
    write(machine, [0x3c84, 1]);
    expect(timeOf(bus, () => bus.writeIo(0x3400, 0x0403_0201, 4))).toBe(250);
    expect([[...inner.bytes.subarray(0, 4)], bus.irqLines & (1 << 10)]).toEqual([[1, 2, 3, 4], 1 << 10]);
  });

  it('shows an error in bit 1 until bit 2 resets it, as bit 0 of 461h does every card', () => {
    const { machine, seen } = fitted();
    const { bus } = machine;
    const { resets } = seen;
    write(machine, [0x3c84, 1]);
    for (const active of [true, false]) seen.slot.channelCheck.set(active);
    expect([bus.readIo(0x3c84), bus.channelCheck]).toEqual([3, true]);
    write(machine, [0x3c84, 4], [0x3c84, 0]);
    expect([bus.readIo(0x3c84), bus.channelCheck, seen.resets - resets]).toEqual([0, false, 1]);
    write(machine, [0x3c84, 1], [0x461, 1]);
    expect(bus.readIo(0x3c80)).toBe(0xff);
    write(machine, [0x461, 0]);
    expect([bus.readIo(0x3c84), seen.resets - resets]).toEqual([0, 2]);
  });
});

it.each([
  ['fixed', 0x00, 'D2 P D2 M1 D2 P D2 M3'],
  ['rotating', 0x10, 'D2 P D5 M1 D3 P D5 M3'],
])('the arbiter, with %s DMA priority', (_, command, order) => {
  const machine = enterprise({ stockCards: { diskette: false } });
  const { bus } = machine;
  const channels = [2, 3, 5].map((channel, index) => {
    program(bus, channel, MODE.single | MODE.read, 0, 0, 99);
    return dmaCard(bus, 4 + index, channel).drq;
  });
  const masters = [1, 3].map((slot) => {
    const request = connectorOf(bus, slot).eisaMaster({
      transfer(port) {
        port.readMemory(0, 4);
        request.set(false);
      },
      acknowledge: (active) => active || request.set(true),
    });
    return request;
  });
  write(machine, [0x08, command], [0xd0, command]);
  const cycles = cyclesOf(machine);
  for (const line of [...channels, ...masters]) line.set(true);
  for (let read = 0; read < 5; read++) bus.readIo(0x300);
  const names = cycles.map(({ master: { slot, channel } }) => (channel ? `D${channel}` : slot ? `M${slot}` : 'P'));
  expect(names.slice(0, 16).join(' ')).toBe(`${order} ${order}`);
});

describe('32-bit DMA', () => {
  it.each([
    ['compatible', 0x00, 8],
    ['A', 0x10, 6],
    ['B', 0x20, 4],
    ['burst', 0x30, 1],
  ])('of type %s carries over 16 MB', (_, timing, bclks) => {
    const machine = enterprise({ memoryMb: 32 });
    const card = dmaCard(machine.bus, 1, 5);
    write(machine, [0x4d6, timing | 0x09]);
    program(machine.bus, 5, MODE.demand | MODE.write, 0xff, 0xfffc, 7);
    write(machine, [0x48b, 0]);
    const cycles = cyclesOf(machine);
    card.drq.set(true);
    machine.idleNs(10_000);
    expect(cycles.map(({ durationNs }) => durationNs / 125)).toEqual([bclks, bclks]);
    expect([...machine.readMemory(0xff_fffc, 8)]).toEqual([1, 0, 0, 0, 2, 0, 0, 0]);
  });

  it.each([
    ["an AT's word cannot reach 8-bit memory", 0x05, 0x8000, 0, ['dma-width'], [1, 0x55]],
    ["EISA's own sizes are split for it", 0x0d, 0, 1, [], [1, 0]],
  ])('%s', (_, extendedMode, address, count, findings, bytes) => {
    const memory = storageCard('memory', 0xd_0000);
    const machine = enterprise({ cards: { 2: memory } });
    memory.bytes.fill(0x55);
    write(machine, [0x4d6, extendedMode]);
    program(machine.bus, 5, MODE.single | MODE.write, 0x0d, address, count);
    dmaCard(machine.bus, 1, 5).drq.set(true);
    machine.idleNs(10_000);
    expect([rules(machine), [...memory.bytes.subarray(0, 2)]]).toEqual([findings, bytes]);
  });

  it('raises IRQ 13 as it chains to the next buffer, and stops at the stop address', () => {
    const machine = enterprise();
    const card = dmaCard(machine.bus, 1, 1);
    program(machine.bus, 1, MODE.single | MODE.write, 1, 0, 7);
    write(machine, [0x40a, 0x05], [0x83, 2], [0x40a, 0x0d], [0x4e4, 4], [0x4e6, 2], [0x40b, 0x81]);
    card.drq.set(true);
    machine.idleNs(50_000);
    expect([...machine.readMemory(0x1_0006, 3), ...machine.readMemory(0x2_0002, 3)]).toEqual([7, 8, 0, 11, 12, 0]);
    expect(machine.bus.irqLines & (1 << 13)).toBe(1 << 13);
  });
});

it.each([
  ['RAM', false, 0x100_03f4, {}, [2, 2, 2, 2, 2]],
  ['RAM, which starts again in each 1 KB', true, 0x100_03f4, {}, [2, 1, 1, 2, 1]],
  ['a card that bursts', true, 0x8000_0000, { bursts: true }, [2, 1, 1, 1, 1]],
  ['a card that does not', true, 0x8000_0000, {}, [2, 2, 2, 2, 2]],
])('a 32-bit master writes to %s', (_, bursts, start, traits, bclks) => {
  const memory = storageCard('memory', 0x8000_0000, { width: 32, ...traits }, { memoryAddressBits: 32 });
  const machine = enterprise({ memoryMb: 32, cards: { 1: memory } });
  const cycles = cyclesOf(machine);
  const request = connectorOf(machine.bus, 4).eisaMaster({
    bursts,
    transfer(port) {
      for (let word = 0; word < 5; word++) port.writeMemory(start + 4 * word, 0x0101_0101 * word, 4);
      request.set(false);
    },
  });
  request.set(true);
  machine.idleNs(5000);
  expect(cycles.map(({ durationNs }) => durationNs / 125)).toEqual(bclks);
  expect([machine.bus.readMemory(start + 16, 4), machine.bus.readIo(0x464)]).toEqual([0x0404_0404, 0xf7]);
});
