// Expected values are from the AMI-386XT manual, and instruction times from Intel's 80386 manual.
import { describe, expect, it } from 'vitest';
import { connectorOf, dmaCard, MODE, program, storageCard, timeOf } from '../../isa-bus/test/support.ts';
import { IsaMachine } from '../src/index.ts';
import { type BareBoard, bareBoard, startInterrupts, wordAt } from './bare-board.ts';

const REP_STOSD = [0xf3, 0x66, 0xab];
const REPNE_SCASD = [0xf2, 0x66, 0xaf];
const MOV_AL_FROM_DI = [0x8a, 0x05];
const MOV_AL_TO_DI = [0x88, 0x05];
/** FFFFh:0010h */
const AT_1_MB = { ds: 0xffff, edi: 0x10 };
const CLOCK_NS = { 16: 62.5, 6: 500 / 3 };

function turnCacheOn({ execute, out }: BareBoard): void {
  execute(REP_STOSD, { es: 0x1000, edi: 0, ecx: 0x4000, eax: 0 });
  out(0x460, 1);
}

function readAt(board: BareBoard, place: object): number {
  board.execute(MOV_AL_FROM_DI, place);
  return board.machine.registers().eax & 0xff;
}

describe('cycle times', () => {
  /** An element of REP STOS takes 5 clocks and of REP SCAS 8, of which two are a cycle with no wait. */
  function dramCycleNs({ execute }: BareBoard, mhz: 6 | 16, code: number[], segments: number[]): number {
    execute(code, { ecx: 0 });
    const [short, long] = [300, 600].map((ecx, run) => execute(code, { es: segments[run], edi: 0x8000, ecx, eax: 1 }));
    return (long - short) / 300 - (code === REP_STOSD ? 3 : 6) * CLOCK_NS[mhz];
  }

  it.each([
    [16, 'off', 250, 250, 250],
    [16, 'on', 312.5, 125, 250],
    [6, 'off', 500, 500, 500],
    [6, 'on', 500, 500, 500],
  ] as const)('of DRAM at %i MHz with the cache %s: first read, next read, write', (mhz, cache, ...expected) => {
    const board = bareBoard({ exactCache: true });
    if (cache === 'on') turnCacheOn(board);
    board.out(0x461, Number(mhz === 16));
    const times = [
      dramCycleNs(board, mhz, REPNE_SCASD, [0x2000, 0x3000]),
      dramCycleNs(board, mhz, REPNE_SCASD, [0x3000, 0x3000]),
      dramCycleNs(board, mhz, REP_STOSD, [0x4000, 0x4000]),
    ];
    expect(times.map((ns) => Math.round(ns * 10) / 10)).toEqual(expected);
  });

  it.each([
    [16, 500],
    [6, 500],
  ] as const)('of the ROM at %i MHz', (mhz, ns) => {
    const board = bareBoard();
    board.out(0x461, Number(mhz === 16));
    expect(dramCycleNs(board, mhz, REPNE_SCASD, [0xf000, 0xf000])).toBeCloseTo(ns, 1);
  });

  it('of cached DRAM lie between a hit and a write when the cache is not followed', () => {
    const board = bareBoard();
    turnCacheOn(board);
    expect(dramCycleNs(board, 16, REPNE_SCASD, [0x2000, 0x3000])).toBe(187.5);
  });

  it.each([
    [16, [437.5, 750, 1500], [500, 812.5, 1625], 250, 1250, 625],
    [6, [500, 1000, 2000], [500, 1000, 2000], 333.5, 1660, 833],
    // The 6 MHz times less a quarter, with DMA at 4 MHz and refresh at 8.
    [8, [375, 750, 1500], [375, 750, 1500], 250, 1250, 625],
  ])('in the slots at %i MHz', (mhz, io, memory, zeroWait, dma, refresh) => {
    const wide = { memoryAddressBits: 24 };
    const { machine, bus, out } = bareBoard({
      switches: { lowSpeed8Mhz: mhz === 8 },
      stockCards: { video: false, diskette: false, fixedDisk: false, serial: false, parallel: false },
      cards: {
        1: storageCard('io', 0x300, { width: 16 }),
        2: storageCard('memory', 0xa00000, { width: 16 }, wide),
        3: storageCard('memory', 0xb00000, { width: 16, zeroWait: true }, wide),
      },
    });
    out(0x461, Number(mhz === 16));
    expect(machine.processorClockNs).toBeCloseTo(1000 / mhz);
    const times = (read, accesses) => accesses.map(([at, size]) => timeOf(bus, () => read.call(bus, at, size)));
    expect(
      times(bus.readIo, [
        [0x300, 2],
        [0x320, 1],
        [0x320, 2],
      ]),
    ).toEqual(io);
    expect(
      times(bus.readMemory, [
        [0xa00000, 2],
        [0xd0000, 1],
        [0xd0000, 2],
        [0xb00000, 2],
      ]),
    ).toEqual([...memory, zeroWait]);

    const seen = { dma: new Set(), refresh: new Set() };
    bus.observe({
      cycle: ({ master, durationTicks }) => master.kind === 'dma' && seen.dma.add(durationTicks / 2),
      refresh: ({ durationTicks }) => seen.refresh.add(durationTicks / 2),
    });
    out(0x43, 0x54);
    out(0x41, 18);
    program(bus, 1, MODE.single | MODE.write, 2, 0, 3);
    dmaCard(bus, 4, 1).drq.set(true);
    bus.idleNs(100_000);
    expect([[...seen.dma], [...seen.refresh]]).toEqual([[dma], [refresh]]);
  });

  it('change with port 461h, which reads back and lights the turbo LED', () => {
    const { machine, bus, out } = bareBoard();
    const after = (speed: number) => {
      out(0x461, speed);
      return [timeOf(bus, () => bus.readIo(0x300)), bus.readIo(0x461) & 1, machine.turboLight];
    };
    expect([after(0), after(1)]).toEqual([
      [1000, 0, false],
      [750, 1, true],
    ]);
  });

  it('keep 6 MHz exact over a second, however the run is divided', () => {
    const clocksIn = (runs: number) => {
      const { machine } = bareBoard({ switches: { startSlow: true } });
      for (let run = 1; run <= runs; run++) machine.run(run / runs - machine.seconds);
      return [machine.processor.clocks, machine.clock.nowTicks];
    };
    const [clocks, ticks] = clocksIn(1);
    expect(Math.floor((clocks * 1000) / 3)).toBe(ticks);
    expect(Math.abs(clocks - 6e6)).toBeLessThan(20);
    expect(clocksIn(701)).toEqual([clocks, ticks]);
  });

  it('grow by whole SYSCLKs with IOCHRDY, and over 2.5 us is a finding', () => {
    const card = storageCard('io', 0x300);
    const { bus, rules } = bareBoard({ cards: { 1: card } });
    const added = (waitNs: number) => {
      Object.assign(card.slave, { waitNs });
      return timeOf(bus, () => bus.readIo(0x300)) - 750;
    };
    expect([1000, 1010, 1130, 2500].map((ns) => added(ns) % 125)).toEqual([0, 0, 0, 0]);
    expect([added(1250) - added(1000), rules()]).toEqual([250, []]);
    added(2501);
    expect(rules()).toEqual(['iochrdy-timeout']);
  });
});

describe('the board', () => {
  it('toggles bit 4 of port 61h with a period of 30 us, once counter 1 runs', () => {
    const { bus, out } = bareBoard();
    const risesIn3Ms = () => {
      let rises = 0;
      for (let last = 1, endNs = bus.clock.nowNs + 3e6; bus.clock.nowNs < endNs; ) {
        const level = (bus.readIo(0x61) >> 4) & 1;
        rises += Number(level > last);
        last = level;
      }
      return rises;
    };
    expect(risesIn3Ms()).toBe(0);
    out(0x43, 0x54);
    out(0x41, 18);
    expect(Math.abs(risesIn3Ms() - 100)).toBeLessThanOrEqual(1);
  });

  it('wraps DMA within 64 KB, and shifts the address of a 16-bit channel', () => {
    const { machine, bus } = bareBoard();
    program(bus, 1, MODE.single | MODE.write, 0x02, 0xffff, 1);
    program(bus, 5, MODE.single | MODE.write, 0x03, 0x8000, 0);
    dmaCard(bus, 1, 1).drq.set(true);
    dmaCard(bus, 2, 5, { read: () => 0xbeef }).drq.set(true);
    bus.idleNs(20_000);
    expect([...machine.readMemory(0x2ffff, 3), ...machine.readMemory(0x20000, 1)]).toEqual([1, 0xef, 0xbe, 2]);
  });

  /** Each handler notes its vector and both in-service registers, and ends the interrupt on both chips. */
  function interruptsFrom(drive: (line) => void, level: number): number[][] {
    const board = bareBoard();
    const { machine, bus } = board;
    startInterrupts(board);
    for (const port of [0x20, 0xa0]) board.out(port, 0x0b);
    const seen: number[] = [];
    machine.watchPorts((port, _size, value) => port === 0xe8 && seen.push(value));
    for (const vector of [8, 9, 10, 11, 12, 13, 14, 15].flatMap((low) => [low, low + 0x68])) {
      const note = [0xe6, 0xe8];
      const ending = [0xb0, 0x20, 0xe6, 0xa0, 0xe6, 0x20, 0xcf];
      machine.writeMemory(0x1000 + 32 * vector, [
        0xb0,
        vector,
        ...note,
        0xe4,
        0x20,
        ...note,
        0xe4,
        0xa0,
        ...note,
        ...ending,
      ]);
      machine.writeMemory(4 * vector, [0, 0, (2 * vector) & 0xff, 1]);
    }
    drive(connectorOf(bus, 1).irq(level));
    board.execute([0xfb, 0xb9, 0x00, 0x01, 0xe2, 0xfe, 0xfa]);
    return Array.from({ length: seen.length / 3 }, (_, index) => seen.slice(3 * index, 3 * index + 3));
  }
  const pulse = (line) => [true, false].map((level) => line.set(level));

  it.each([
    ['held high', 5, (line) => line.set(true), [0x0d, 0x20, 0]],
    ['held high', 10, (line) => line.set(true), [0x72, 0x04, 0x04]],
    ['pulsed before the acknowledge', 5, pulse, [0x0f, 0, 0]],
    ['pulsed before the acknowledge', 10, pulse, [0x77, 0x04, 0]],
  ])('gives one interrupt for a line %s, IRQ %i', (_, level, drive, expected) => {
    expect(interruptsFrom(drive, level)).toEqual([expected]);
  });

  it('decodes ten address lines, and fewer within each chip', () => {
    const board = bareBoard();
    startInterrupts(board);
    board.out(0x3f, 0xa5);
    board.out(0x7e, 0x3a);
    board.out(0x71, 0x5c);
    board.out(0x67, 0x0d);
    const read = (port: number) => board.bus.readIo(port);
    expect([0x21, 0x421, 0x71, 0x7f].map(read)).toEqual([0xa5, 0xa5, 0x5c, 0x5c]);
    expect([read(0x61) & 0x0f, read(0x461), read(0x460), read(0x462)]).toEqual([0x0d, 0xff, 0xfe, 0xff]);
  });

  it('has no port 92h: only the keyboard controller gates A20', () => {
    const board = bareBoard();
    board.machine.writeMemory(0, [0x11]);
    board.machine.writeMemory(0x100000, [0x22]);
    board.out(0x92, 0);
    expect(readAt(board, AT_1_MB)).toBe(0x22);
    board.out(0x64, 0xd1);
    board.out(0x60, 0xdd);
    board.out(0x92, 2);
    expect(readAt(board, AT_1_MB)).toBe(0x11);
  });
});

describe('the cache', () => {
  function withCardRam(address: number, options = {}) {
    const card = storageCard('memory', address, { width: 16 }, { memoryAddressBits: 24 });
    const board = bareBoard({ memoryMb: 1, switches: { relocate384Kb: false }, cards: { 1: card }, ...options });
    turnCacheOn(board);
    card.bytes[0] = 1;
    return { ...board, card };
  }

  it("gives stale data from a card's RAM above 1 MB, with no cycle, until it is turned off", () => {
    const board = withCardRam(0x100000);
    const cycles: number[] = [];
    board.bus.observe({ cycle: ({ space, address }) => space === 'memory' && cycles.push(address) });
    expect(readAt(board, AT_1_MB)).toBe(1);
    board.card.bytes[0] = 2;
    expect([readAt(board, AT_1_MB), cycles]).toEqual([1, [0x100000]]);
    board.out(0x460, 0);
    expect(readAt(board, AT_1_MB)).toBe(2);
  });

  it("loses a card's byte to a read of the board's RAM 64 KB times n away, and to no other", () => {
    const board = withCardRam(0x100000);
    readAt(board, AT_1_MB);
    board.card.bytes[0] = 2;
    readAt(board, { ds: 0x3000, edi: 4 });
    expect(readAt(board, AT_1_MB)).toBe(1);
    readAt(board, { ds: 0x3000, edi: 0 });
    expect(readAt(board, AT_1_MB)).toBe(2);
  });

  it('writes through, and sees what DMA writes', () => {
    const board = withCardRam(0x100000);
    board.execute(MOV_AL_TO_DI, { ...AT_1_MB, eax: 7 });
    expect([board.card.bytes[0], readAt(board, AT_1_MB), readAt(board, { ds: 0x2000, edi: 8 })]).toEqual([7, 7, 0]);
    const source = dmaCard(board.bus, 2, 1, { read: () => 9 });
    for (const [page, address] of [
      [0x10, 0],
      [0x02, 8],
    ]) {
      program(board.bus, 1, MODE.single | MODE.write, page, address, 0);
      source.drq.set(true);
      board.bus.idleNs(10_000);
    }
    expect([readAt(board, AT_1_MB), readAt(board, { ds: 0x2000, edi: 8 })]).toEqual([9, 9]);
  });

  it.each([
    [0x80000, true, 1],
    [0x80000, false, 2],
    [0xe0000, true, 2],
  ])('at %i with switch 2 %s gives %i', (address, cacheSlotRam, expected) => {
    const board = withCardRam(address, { switches: { base640Kb: false, cacheSlotRam } });
    readAt(board, { ds: address >> 4, edi: 0 });
    board.card.bytes[0] = 2;
    expect(readAt(board, { ds: address >> 4, edi: 0 })).toBe(expected);
  });

  it('takes the same time in translated code when a hot loop runs into a card', () => {
    // MOV AL,[DI]; ADD BL,AL; DEC DI; LOOP. From FFFFh:FFFFh down, only the last 4 KB are the card's.
    const loop = [0x8a, 0x05, 0x00, 0xc3, 0x4f, 0xe2, 0xf9];
    const [plain, translated] = [false, true].map((translate) => {
      const board = withCardRam(0x100000, { translate });
      return [board.execute(loop, { ds: 0xffff, edi: 0xffff, ecx: 0xfff0, ebx: 0 }), board.machine.registers().ebx];
    });
    expect(translated).toEqual(plain);
    // 61,424 bytes of open bus, and the card's one.
    expect(plain[1]).toBe((0xeff0 * 0xff + 1) & 0xff);
  });

  it('holds garbage until 64 KB have been written', () => {
    const board = bareBoard();
    board.out(0x460, 1);
    expect(readAt(board, { ds: 0, edi: 0x8000 })).not.toBe(0);
    turnCacheOn(board);
    expect(readAt(board, { ds: 0, edi: 0x8000 })).toBe(0);
  });
});

describe('the switches', () => {
  it.each([
    [1, false, false, 512, 0],
    [1, true, false, 640, 0],
    [1, true, true, 640, 384],
    [2, false, false, 512, 1024],
    [2, true, false, 640, 1024],
    [2, true, true, 0x280, 0x580],
  ])(
    'of the memory card (%i banks, 640 KB %s, relocated %s) give %i and %i KB',
    (memoryMb, base640Kb, relocate384Kb, ...kb) => {
      const { machine } = bareBoard({ memoryMb, switches: { base640Kb, relocate384Kb } });
      const blocks = Array.from({ length: 48 }, (_, block) => block).filter((block) => block < 10 || block > 15);
      for (const block of blocks) machine.writeMemory(block << 16, [block]);
      const found = blocks.filter((block) => machine.readMemory(block << 16, 1)[0] === block);
      expect(
        [found.filter((block) => block < 10), found.filter((block) => block > 15)].map(({ length }) => 64 * length),
      ).toEqual(kb);
      expect([wordAt(machine.cmos, 0x15), wordAt(machine.cmos, 0x17)]).toEqual(kb);
    },
  );

  it.each([
    [false, 0x77, 1],
    [true, 0x55, 0],
  ])("with switch 1 %s, C0000h reads %i from a card's ROM or the board's", (boardVideoRom, byte, cycles) => {
    const card = storageCard('memory', 0xc0000);
    card.bytes[0] = 0x77;
    const board = bareBoard({ cards: { 1: card }, stockCards: { video: false }, switches: { boardVideoRom } });
    let seen = 0;
    board.bus.observe({ cycle: ({ selectedSlots }) => (seen += selectedSlots) });
    expect([readAt(board, { ds: 0xc000, edi: 0 }), seen]).toEqual([byte, cycles]);
  });

  it.each([
    [64, 0xff],
    [128, 0xe1],
  ])('show a ROM of %i KB below 1 MB and below 16 MB', (kb, lower) => {
    const { machine } = bareBoard({}, kb);
    const bytes = [0xe0000, 0xf0000, 0xfe0000, 0xff0000].map((address) => machine.readMemory(address, 1)[0]);
    expect(bytes).toEqual([lower, 0xf1, lower, 0xf1]);
  });

  it('leave the processor its RAM again at every 16 MB', () => {
    const { machine } = bareBoard();
    const { link } = machine.board;
    link.writeMemory(0x1002000, 2, 0x1234);
    expect([wordAt(machine.readMemory(0x2000, 2), 0), link.readMemory(0xff002000, 2)]).toEqual([0x1234, 0x1234]);
  });

  it('come back at power-on, with the cache off', () => {
    const board = bareBoard({ switches: { startSlow: true } });
    board.out(0x461, 1);
    turnCacheOn(board);
    board.machine.restart();
    expect([board.bus.readIo(0x460) & 1, board.bus.readIo(0x461) & 1]).toEqual([0, 0]);
  });
});

it.each([
  [{ model: '8580-071' }, 'there is no machine "8580-071"'],
  [{ memoryMb: 4 }, 'cannot hold 4 MB; its sizes are 1 and 2'],
  [{ switches: { turbo: true } }, 'has no switch "turbo"'],
  [{ rom: new Uint8Array(0x8000) }, 'it holds 32 KB'],
  [{ cards: { 6: storageCard('io', 0x300) } }, 'no slot 6'],
  [{ disketteDrivesKb: [2880] }, 'not 2880'],
  [{ faults: ['rust'] }, 'there is no fault "rust"'],
  [{ faults: ['disk-seek'] }, 'has no drive C'],
  [{ faults: [{ kind: 'ram-bit', address: 0xb8000 }] }, 'no RAM at 0B8000h'],
])('refuses %o', (options, message) => {
  expect(() => new IsaMachine(options)).toThrow(message);
});
