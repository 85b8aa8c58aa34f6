// Values are from the 82378IB's data sheet, and its configuration registers from Ralf Brown's Interrupt List.
import { Clock } from '@mca-kit/sim';
import { describe, expect, it } from 'vitest';
import { connectorOf, dmaCard, MODE, program, storageCard, timeOf } from '../../isa-bus/test/support.ts';
import { IsaMachine } from '../src/index.ts';
import { Port92 } from '../src/intel-82378/port-92.ts';

const SIO = 0xc200;
const HOST = 0xc000;
const TIMING = { compatible: 0, A: 0x10, B: 0x20, F: 0x30 };

/** The board with no stock cards and its processor at rest, and with 16 MB open to DMA unless `open` is false. */
function board({ memoryMb = 2, open = true, rom = undefined } = {}) {
  const stockCards = { video: false, diskette: false, fixedDisk: false, serial: false, parallel: false };
  const machine = new IsaMachine({ model: 'intel-82378', memoryMb, stockCards, rom });
  const { bus } = machine;
  const out = (port, ...values) => {
    for (const value of values) bus.writeIo(port, value);
  };
  const configure = (port, value, size = 1) => {
    out(0xcf8, 0xf0);
    bus.writeIo(port, value, size);
    out(0xcf8, 0);
  };
  if (open) configure(SIO + 0x48, 0xf3);
  const cycles = [];
  const lines = [];
  bus.observe({ cycle: (cycle) => cycles.push(cycle.copy()), line: (change) => lines.push(change) });
  return {
    machine,
    bus,
    out,
    configure,
    cycles,
    lines,
    transfers: () => cycles.filter(({ dmaTiming }) => dmaTiming),
    /** How long each activity of a line lasted, in SYSCLKs. */
    held: (name) => {
      const times = lines.filter(({ line }) => line === name).map(({ atTicks }) => atTicks / 240);
      return times.flatMap((time, index) => (index % 2 ? Math.round(time - times[index - 1]) : []));
    },
    bytes: (address, length) => [...machine.readMemory(address, length)],
    ask(card, ns = 200_000) {
      card.drq.set(true);
      bus.idleNs(ns);
    },
  };
}

/** Runs code from the reset vector, in a ROM whose other bytes are HLT. */
function running(code: number[]) {
  const rom = new Uint8Array(0x10000).fill(0xf4);
  rom.set(code);
  rom.set([0xea, 0, 0, 0, 0xf0], 0xfff0);
  return board({ rom });
}

describe('configuration space', () => {
  it('has the 82424 at device 0 and the SIO at device 2, with its reset values, only while CF8h has a key', () => {
    const { bus, out } = board({ open: false });
    expect(bus.readIo(SIO, 4)).toBe(0xffffffff);
    out(0xcf8, 0xf0);
    expect([HOST, HOST + 0x100, SIO].map((port) => bus.readIo(port, 4))).toEqual([0x04838086, 0xffffffff, 0x04848086]);
    const registers = [0x40, 0x44, 0x48, 0x4c, 0x54, 0x80].map((offset) => bus.readIo(SIO + offset, 4));
    expect(registers).toEqual([0x00040020, 0x000f1000, 0x0f100001, 0x4f074056, 0x04000000, 0x78]);
    bus.writeIo(SIO, 0, 4);
    bus.writeIo(SIO + 0x60, 0x0a0a0a0a, 4);
    expect([bus.readIo(SIO, 2), bus.readIo(SIO + 0x60, 4)]).toEqual([0x8086, 0]);
    out(0xcfa, 1);
    expect(bus.readIo(SIO, 2)).toBe(0xffff);
  });

  it('does not answer mechanism 1', () => {
    const { bus } = board();
    bus.writeIo(0xcf8, 0x80000000, 4);
    expect([bus.readIo(0xcf8, 4), bus.readIo(0xcfc, 4)]).toEqual([0xffffffff, 0xffffffff]);
  });
});

describe('DMA', () => {
  it.each([
    ['compatible', 960],
    ['A', 720],
    ['B', 600],
    ['F', 360],
  ])('repeats a type %s transfer in %i ns, but in 960 with ISA memory', (timing, ns) => {
    for (const [page, expected] of [
      [1, ns],
      [0xd, 960],
    ]) {
      const { bus, out, ask, transfers } = board();
      bus.insert(2, storageCard('memory', 0xd0000));
      out(0x40b, TIMING[timing] | 1);
      program(bus, 1, MODE.demand | MODE.read, page, 0, 2);
      ask(dmaCard(bus, 1, 1));
      const [first, second, third] = transfers().map(({ startNs }) => startNs);
      expect([second - first, third - second]).toEqual([expected, expected]);
      expect(transfers()[0].memStrobe).toBe(expected === 960);
    }
  });

  it('holds -DACK for 25 SYSCLKs in three verify transfers', () => {
    const { bus, ask, held } = board();
    program(bus, 1, MODE.block | MODE.verify, 0, 0, 2);
    ask(dmaCard(bus, 1, 1));
    expect(held('DACK1')).toEqual([25]);
  });

  it.each([
    ['compatible', 960],
    ['B', 0],
  ])('delays a %s DREQ by %i ns', (timing, ns) => {
    const { bus, out, ask, lines } = board();
    out(0x40b, TIMING[timing] | 1);
    program(bus, 1, MODE.single | MODE.read);
    ask(dmaCard(bus, 1, 1));
    const [request, grant] = ['DRQ1', 'DACK1'].map((name) => lines.find(({ line }) => line === name).atTicks / 2);
    expect(grant - request).toBe(ns);
  });

  it.each(['A', 'B', 'F', 'compatible'])('in a type %s block, yields within 32 SYSCLKs unless compatible', (timing) => {
    const { bus, out, held, transfers } = board();
    out(0x40b, TIMING[timing] | 1);
    program(bus, 1, MODE.block | MODE.read, 0, 0, 39);
    const card = dmaCard(bus, 1, 1, { acknowledge: () => card.drq.set(false) });
    card.drq.set(true);
    bus.spendNs(20_000);
    expect(transfers().length).toBe(40);
    if (timing === 'compatible') expect(held('DACK1')).toEqual([1 + 40 * 8]);
    else expect(Math.max(...held('DACK1'))).toSatisfy((clocks) => clocks > 26 && clocks <= 32);
  });

  it('rotates as table 5-10 does: after 0, 5, 6 and 7, channel 1 leads', () => {
    const { bus, out, transfers } = board();
    const connector = connectorOf(bus, 1);
    out(0x08, 0x10);
    out(0xd0, 0x10);
    const channels = [0, 1, 2, 3, 5, 6, 7];
    for (const channel of channels) program(bus, channel, MODE.single | MODE.verify, 0, 0, 99);
    for (const channel of channels) connector.dmaSlave(channel, {}).set(true);
    bus.idleNs(20_000);
    const order = transfers().map(({ master }) => master.channel);
    expect(order.slice(0, 17).join('')).toBe('05671567256735670');
  });

  it('loses its turn to the processor while an NMI is pending', () => {
    const { bus, out, transfers } = board();
    program(bus, 1, MODE.single | MODE.read, 0, 0, 99);
    out(0x61, 0);
    out(0x70, 0);
    connectorOf(bus, 2).channelCheck.set(true);
    dmaCard(bus, 1, 1).drq.set(true);
    bus.spendNs(5000);
    expect([transfers().length, bus.readIo(0x61) & 0xc0]).toEqual([0, 0x40]);
    out(0x61, 0x08);
    bus.spendNs(1000);
    expect(transfers().length).toBeGreaterThan(0);
  });

  it.each([
    ['high', 0x483, 0, 0x1000000],
    ['low', 0x83, 0xff, 0xff0000],
  ])('with the %s page written last, goes on from 00FFFFFFh', (_, port, value, next) => {
    const { bus, out, ask, transfers, bytes } = board({ memoryMb: 32 });
    program(bus, 1, MODE.single | MODE.write, 0xff, 0xffff, 1);
    out(0x483, 1);
    out(port, value);
    ask(dmaCard(bus, 1, 1));
    const seen = transfers().map(({ address, memStrobe }) => [address, memStrobe]);
    expect(seen).toEqual([
      [0xffffff, true],
      [next, next < 0x1000000],
    ]);
    expect(bytes(next, 1)).toEqual([2]);
  });

  it('has no temporary register, and cannot give a word to 8-bit memory', () => {
    const { bus, ask } = board();
    expect([0x0d, 0xda].map((port) => bus.readIo(port))).toEqual([0xff, 0xff]);
    bus.insert(2, storageCard('memory', 0xd0000));
    program(bus, 5, MODE.single | MODE.write, 0x0d, 0x8000);
    ask(dmaCard(bus, 1, 5));
    expect(bus.monitor.findings.map(({ rule }) => rule)).toEqual(['dma-width']);
  });

  it('moves words by a byte count and an unshifted address', () => {
    const { bus, out, ask, bytes } = board();
    out(0x4d6, 0x0d);
    program(bus, 5, MODE.single | MODE.write, 3, 0x100, 3);
    ask(dmaCard(bus, 1, 5));
    expect(bytes(0x30100, 6)).toEqual([1, 0, 2, 0, 0, 0]);
  });

  it('ends a block at an external EOP, once T/C is an input', () => {
    const { bus, out, ask, transfers } = board();
    out(0x40b, 0x41);
    program(bus, 1, MODE.single | MODE.read, 0, 0, 9);
    ask(dmaCard(bus, 1, 1, { endOfProcess: true }));
    expect([transfers().length, bus.readIo(0x08) & 0xf, bus.readIo(0x0f) & 2]).toEqual([1, 2, 2]);
  });
});

describe('scatter/gather', () => {
  function scatter(command, mode = MODE.single, base = 0x400) {
    const rig = board();
    const { machine, bus, out } = rig;
    rig.configure(SIO + 0x57, base >> 8);
    machine.writeMemory(0x5004, new Uint8Array(Uint32Array.of(0x1ffff, 2, 0x30000, 1, 0x100000, 0x80000002).buffer));
    const card = dmaCard(bus, 1, 1);
    out(0xd4, 0);
    out(0x0b, mode | MODE.write | 1);
    bus.writeIo(base + 0x24, 0x5004, 4);
    out(base + 0x11, command);
    out(0x0a, 1);
    return { ...rig, card };
  }

  it.each(['single', 'demand', 'block'])('gives one EOP for three descriptors in %s mode, and then masks', (mode) => {
    const { bus, card, ask, bytes } = scatter(0xc1, MODE[mode]);
    ask(card);
    expect([...bytes(0x1ffff, 3), ...bytes(0x30000, 2), ...bytes(0x100000, 3)]).toEqual([1, 2, 0, 3, 0, 4, 5, 0]);
    expect([card.terminalCounts, bus.irqLines & (1 << 13), bus.readIo(0x0f) & 2]).toEqual([1, 0, 2]);
    expect([bus.readIo(0x419), bus.readIo(0x424, 4)]).toEqual([0x80, 0x501c]);
  });

  it('fetches one ahead without -DACK', () => {
    const { bus, held, cycles } = scatter(0xc1);
    bus.idleNs(10_000);
    const fetched = cycles.filter(({ master }) => master.kind === 'dma').map(({ address }) => address);
    expect([fetched, held('DACK1'), bus.readIo(0x419)]).toEqual([[0x5004, 0x5008], [], 0x09]);
  });

  it('ends with IRQ 13 instead, at ports that have been moved', () => {
    const { bus, out, card, ask } = scatter(0x41, MODE.single, 0x1400);
    ask(card);
    expect([card.given, card.terminalCounts, bus.irqLines & (1 << 13)]).toEqual([5, 0, 1 << 13]);
    expect([0x40a, 0x1419, 0x419].map((port) => bus.readIo(port))).toEqual([2, 0xa0, 0xff]);
    out(0x1411, 2);
    expect(bus.irqLines & (1 << 13)).toBe(0);
  });
});

describe('the way from ISA to main memory', () => {
  function dmaReads(rig, address) {
    const card = dmaCard(rig.bus, 1, 1);
    rig.machine.writeMemory(address, [0x5a]);
    program(rig.bus, 1, MODE.single | MODE.read, address >> 16, address & 0xffff);
    rig.ask(card);
    return card.taken[0];
  }

  it.each([
    ['nothing changed', 0x180000, [], 0x5a],
    ['the first 512 KB not forwarded', 0x1000, [[0x48, 0xf2]], 0xff],
    ['512-640 KB not forwarded', 0x80000, [[0x48, 0xf1]], 0xff],
    ['the top at 1 MB', 0x100000, [[0x48, 0x03]], 0xff],
    [
      'a hole at 18h',
      0x180000,
      [
        [0x4a, 0x18],
        [0x4b, 0x18],
      ],
      0xff,
    ],
    [
      'a hole at 18h',
      0x190000,
      [
        [0x4a, 0x18],
        [0x4b, 0x18],
      ],
      0x5a,
    ],
    ['no memory there', 0x200000, [], 0xff],
  ])('with %s, DMA at %i', (_, address, settings, value) => {
    const rig = board();
    for (const [offset, byte] of settings) rig.configure(SIO + offset, byte);
    expect(dmaReads(rig, address)).toBe(value);
  });

  it.each([
    [0x20, [1, 1, 1, 1, 1, 1, 1, 1, 1, 1]],
    [0x22, [0, 0, 0, 0, 0, 0, 0, 1, 0, 0]],
  ])("with PCI control %i, a master's bytes reach memory at once, or when the line is full", (control, arrived) => {
    const { bus, configure, bytes } = board();
    configure(SIO + 0x40, control);
    const seen = [];
    const drq = connectorOf(bus, 1).busMaster(5, {
      transfer(port) {
        const address = 0x1000 + seen.length;
        port.writeMemory(address, 1, 1);
        if (seen.push(...bytes(address, 1)) === 10) drq.set(false);
      },
    });
    program(bus, 5, MODE.cascade);
    drq.set(true);
    bus.idleNs(20_000);
    expect([seen, bytes(0x1008, 3)]).toEqual([arrived, [1, 1, 0]]);
  });

  it('keeps a line that was read until the processor writes to the SIO', () => {
    const { machine, bus, out, configure, ask } = board();
    configure(SIO + 0x40, 0x21);
    const taken = [];
    const card = dmaCard(bus, 1, 1, { write: (value) => taken.push(value) && card.drq.set(false) });
    program(bus, 1, MODE.single | MODE.read, 0, 0x1000, 9);
    ask(card);
    machine.writeMemory(0x1001, [7, 7]);
    ask(card);
    out(0x80, 0);
    ask(card);
    expect(taken).toEqual([0, 0, 7]);
  });
});

it('repeats memory that is smaller than its row, and has none in an empty row, which is how firmware sizes it', () => {
  const { machine, configure, bytes } = board();
  machine.writeMemory(0x1000, [5]);
  const found = () => [0x1000, 0x201000, 0x401000].flatMap((address) => bytes(address, 1));
  expect(found()).toEqual([5, 0xff, 0xff]);
  configure(HOST + 0x60, 4);
  expect(found()).toEqual([5, 5, 0xff]);
  configure(HOST + 0x60, 0);
  expect(found()).toEqual([0xff, 0xff, 0xff]);
});

describe("the processor's cycles", () => {
  it.each([
    ['io', {}, 520],
    ['io', { zeroWait: true }, 160],
    ['io', { width: 16 }, 160],
    ['memory', {}, 520],
    ['memory', { width: 16 }, 225],
    ['memory', { width: 16, zeroWait: true }, 105],
  ])('give %s %j a command just over %i ns', (space, traits, least) => {
    const { bus } = board();
    bus.insert(1, storageCard(space, space === 'io' ? 0x300 : 0xd0000, traits));
    if (space === 'io') bus.readIo(0x300);
    else bus.readMemory(0xd0000);
    const width = (bus.lastCycle.durationTicks - bus.lastCycle.commandTicks) / 2;
    expect(width - least).toSatisfy((margin) => margin >= 0 && margin <= 20);
  });

  it('post one memory write, and wait for it before the next', () => {
    const { bus, configure } = board();
    bus.insert(1, storageCard('memory', 0xd0000));
    const write = () => timeOf(bus, () => bus.writeMemory(0xd0000, 0, 4));
    expect(write()).toBe(4 * 720);
    configure(SIO + 0x40, 0x24);
    expect(write()).toBeLessThan(720);
    expect(write()).toBe(4 * 720);
  });

  it('leave the recovery time of 4Ch between two ports, and follow the divisor', () => {
    const { bus, configure } = board();
    const second = () => bus.readIo(0x300) && timeOf(bus, () => bus.readIo(0x300));
    expect(second()).toBe(720 + 2 * 120);
    configure(SIO + 0x4c, 0x40);
    expect(second()).toBe(720 + 8 * 120);
    configure(SIO + 0x4c, 0);
    configure(SIO + 0x4d, 0x41);
    expect(second()).toBe(6 * 90);
  });

  it('reach the mirrors of table 5-14, and no 10-bit alias or 4D0h', () => {
    const { bus } = board();
    const decoded = (port) => {
      bus.readIo(port);
      return bus.lastCycle.board ? bus.lastCycle.decodedAddress : undefined;
    };
    const mirrors = {
      '3c': 0x20,
      '3d': 0x21,
      bd: 0xa1,
      52: 0x42,
      63: 0x61,
      65: 0x61,
      67: 0x61,
      62: 0x60,
      76: 0x70,
      77: 0x71,
    };
    for (const [port, register] of Object.entries(mirrors))
      expect(decoded(Number.parseInt(port, 16)), port).toBe(register);
    expect([0x22, 0x44, 0x48, 0x69, 0x461, 0x4d0, 0x1020, 0x414, 0x800].map(decoded)).toEqual(
      new Array(9).fill(undefined),
    );
    for (const [port, value] of [
      [0x91, 5],
      [0x82, 6],
      [0x92, 0],
    ])
      bus.writeIo(port, value);
    expect([bus.readIo(0x81), bus.readIo(0x82)]).toEqual([5, 6]);
  });

  it('are refused when they are too wide for a byte register', () => {
    const { bus, out } = board();
    out(0x82, 1);
    bus.writeIo(0x82, 0x0505, 2);
    out(0xcf8, 0xf0);
    expect([bus.readIo(0x82), bus.readIo(0x82, 2), bus.readIo(SIO + 6, 2) & 0x0800]).toEqual([1, 0xffff, 0x0800]);
    expect(bus.monitor.findings).toMatchObject([{ rule: 'target-abort', count: 2 }]);
  });

  it('find the ROM where 4Eh selects it, and shadow RAM where the 82424 does', () => {
    const rom = new Uint8Array(0x20000).fill(1, 0, 0x10000).fill(2, 0x10000);
    const { machine, configure, bytes } = board({ rom });
    const places = [0xe0000, 0xf0000, 0xffee0000, 0xffefffff, 0xfffe0000, 0xffff0000, 0xfff80000];
    const found = () => places.flatMap((address) => bytes(address, 1));
    expect(found()).toEqual([0xff, 2, 0xff, 2, 0xff, 2, 0xff]);
    configure(SIO + 0x4e, 0xc7);
    expect(found()).toEqual([1, 2, 1, 2, 1, 2, 1]);
    configure(HOST + 0x59, 0x30);
    machine.writeMemory(0xf0000, [9]);
    configure(HOST + 0x59, 0x10);
    machine.writeMemory(0xf0000, [8]);
    expect(found().slice(0, 2)).toEqual([1, 9]);
  });
});

it('the BIOS timer, given 1,000, reads 0 after 960 us and stays there', () => {
  const { bus, configure } = board();
  expect(bus.readIo(0x78, 2)).toBe(0xffff);
  configure(SIO + 0x80, 0x0e79, 2);
  const start = bus.clock.nowNs;
  bus.writeIo(0xe78, 1000, 2);
  const at = (ns) => {
    bus.idleNs(start + ns - bus.clock.nowNs);
    return bus.readIo(0xe78, 2);
  };
  expect([480_000, 959_500, 960_000, 70e6].map(at)).toEqual([500, 1, 0, 0]);
});

describe('interrupts', () => {
  const requests = ({ bus, out }, port) => {
    out(port, 0x0a);
    return bus.readIo(port);
  };

  it('are level-triggered, and active high, for a whole controller that always takes four words', () => {
    const rig = board();
    connectorOf(rig.bus, 1).irq(5).set(true);
    for (const [icw1, expected] of [
      [0x12, 0],
      [0x1a, 0x20],
    ]) {
      rig.out(0x20, icw1);
      rig.out(0x21, 0x08, 0x04, 0x01);
      expect([rig.bus.readIo(0x21), requests(rig, 0x20) & 0x20]).toEqual([0, expected]);
    }
  });

  it.each([
    [0x20, 5, 0],
    [0xa0, 10, 4],
  ])('end by themselves only on the master (port %i)', (port, level, inService) => {
    const { bus, out } = board();
    out(port, 0x11);
    out(port + 1, 0x70, 0x02, 0x03, ~(1 << (level & 7)));
    connectorOf(bus, 1).irq(level).set(true);
    out(port, 0x0c);
    expect(bus.readIo(port)).toBe(0x80 | (level & 7));
    out(port, 0x0b);
    expect(bus.readIo(port)).toBe(inService);
  });

  it("hold the mouse's pulse on IRQ 12 until port 60h is read", () => {
    const rig = board();
    rig.configure(SIO + 0x4d, 0x50);
    const line = connectorOf(rig.bus, 1).irq(12);
    line.set(true);
    line.set(false);
    expect(requests(rig, 0xa0) & 0x10).toBe(0x10);
    rig.bus.readIo(0x60);
    expect(requests(rig, 0xa0) & 0x10).toBe(0);
  });

  it.each([
    [0x40, 0],
    [0x60, 1 << 13],
  ])('come from FERR on IRQ 13 as 4Dh (%i) says, until F0h is written', (divisor, line) => {
    // fninit; fldcw [0500h] (all unmasked); fld1; fldz; fdivp; fwait
    const { machine, bus, out, configure } = running([
      0xdb, 0xe3, 0xd9, 0x2e, 0, 5, 0xd9, 0xe8, 0xd9, 0xee, 0xde, 0xf9, 0x9b,
    ]);
    configure(SIO + 0x4d, divisor);
    machine.run(0.001);
    expect(bus.irqLines & (1 << 13)).toBe(line);
    out(0xf0, 0);
    expect(bus.irqLines & (1 << 13)).toBe(0);
  });
});

describe('the utility bus', () => {
  it('pulses ALT_RST# for 420 to 540 ns, at a rise of bit 0 only', () => {
    const clock = new Clock();
    const edges = [];
    const port = new Port92({ clock, gateA20() {}, reset: () => edges.push(clock.nowNs) });
    for (const value of [1, 1]) {
      port.write(0, value);
      clock.advanceNs(5000);
    }
    expect(edges).toHaveLength(2);
    expect(edges[1] - edges[0]).toSatisfy((ns) => ns >= 420 && ns <= 540);
  });

  it('restarts the processor through port 92h', () => {
    // inc byte [0500h]; mov al, 1; out 92h, al
    const { machine, bytes } = running([0xfe, 0x06, 0, 5, 0xb0, 1, 0xe6, 0x92]);
    machine.run(0.001);
    expect(bytes(0x500, 1)).toEqual([2]);
  });

  it('gates port 92h, the clock and 8 KB of RAM', () => {
    const { bus, out, configure } = board();
    const read = () => [0x92, 0x71, 0x8ff].map((port) => bus.readIo(port));
    out(0x70, 0x0d);
    expect(read()).toEqual([0, 0x80, 0xff]);
    configure(SIO + 0x4e, 0x8f06, 2);
    out(0xc00, 31);
    out(0x8ff, 0x5a);
    expect(read()).toEqual([0xff, 0xff, 0x5a]);
    out(0xc00, 30);
    expect(bus.readIo(0x8ff)).toBe(0);
  });
});
