import { DisketteMedium } from '@mca-kit/chips';
import { describe, expect, it } from 'vitest';
import { connectorOf, MODE, program, storageCard } from '../../isa-bus/test/support.ts';
import { bareBoard, rawDisk, wordAt } from './bare-board.ts';

describe('the stock cards', () => {
  it('take the last slots that are free', () => {
    const slotsWith = (...slots: number[]) => {
      const cards = Object.fromEntries(slots.map((slot) => [slot, storageCard('io', 0x200 + 16 * slot)]));
      return Object.fromEntries(bareBoard({ cards }).machine.stockSlots);
    };
    expect(slotsWith(1, 2, 3)).toEqual({ 4: 'multi-I/O card', 5: 'VGA card' });
    expect(slotsWith(4)).toEqual({ 3: 'multi-I/O card', 5: 'VGA card' });
    expect(slotsWith(2, 3, 5)).toEqual({ 1: 'multi-I/O card', 4: 'VGA card' });
    expect(() => slotsWith(1, 2, 3, 4)).toThrow('the cards leave no slot for the stock multi-I/O card');
  });

  it("give way to the owner's cards", () => {
    const { machine, bus, out, rules } = bareBoard({
      cards: { 1: storageCard('io', 0x3f8), 2: storageCard('io', 0x1f0) },
      stockCards: { parallel: { port: 0x3bc, irq: 5 } },
    });
    expect(machine.notes).toEqual([
      'The card in slot 2 has ports of the stock fixed disk controller, which is left out.',
      'The card in slot 1 has ports of the stock serial port, which moves to 2F8h and IRQ 3.',
    ]);
    const ports = [0x3ff, 0x2ff, 0x1f2, 0x3bc, 0x378];
    for (const [index, port] of ports.entries()) out(port, index + 1);
    expect([ports.map((port) => bus.readIo(port)), rules()]).toEqual([[1, 2, 3, 4, 0xff], []]);
  });

  it("widen the VGA's ROM beside an owner's 16-bit memory", () => {
    const { machine, rules } = bareBoard({ cards: { 1: storageCard('memory', 0xd8000, { width: 16 }) } });
    expect([[...machine.readMemory(0xc0000, 2)], rules()]).toEqual([[0x55, 0xaa], []]);
    expect([...machine.stockSlots.keys(), machine.notes.length]).toEqual([3, 4, 1]);
  });

  it('leave their idle IRQ lines to other cards', () => {
    const { bus, rules } = bareBoard();
    const connector = connectorOf(bus, 1);
    for (const level of [4, 6, 7, 9, 14]) connector.irq(level).set(true);
    expect([bus.irqLines, rules()]).toEqual([0b100_0010_1101_0000, []]);
  });
});

describe('the CMOS', () => {
  it('describes what is fitted, with its sum', () => {
    const odd = rawDisk(3, 64, 32);
    odd.bytes.set([0x55, 0xaa], 510);
    const { cmos } = bareBoard({
      disketteDrivesKb: [1200, 720],
      fixedDisks: [{ ...rawDisk(615, 4, 17), cylinders: 20, heads: 64, sectorsPerTrack: 32 }, odd],
      coprocessor: true,
    }).machine;
    expect([0x0a, 0x0b, 0x0e, 0x10, 0x12, 0x14, 0x1a, 0x32, 0x33].map((at) => cmos[at])).toEqual([
      0x26, 0x02, 0, 0x23, 0x2f, 0x43, 47, 0x19, 0x80,
    ]);
    expect([wordAt(cmos, 0x24), cmos[0x26], cmos[0x2c]]).toEqual([3, 64, 32]);
    expect((cmos[0x2e] << 8) | cmos[0x2f]).toBe(cmos.subarray(0x10, 0x2e).reduce((sum, byte) => sum + byte));
  });

  it.each([
    ['blank', 2048, [30, 4, 17]],
    ['blank', 40 * 2048, [81, 16, 63]],
    ['blank', 1, [2, 1, 1]],
    ['formatted', 2048, [2, 64, 32]],
    ['formatted', 100, [2, 3, 32]],
  ])('gives a %s image of %i sectors the geometry %j', (kind, blocks, geometry) => {
    const image = { ...rawDisk(1, 1, blocks), cylinders: Math.ceil(blocks / 2048), heads: 64, sectorsPerTrack: 32 };
    if (kind === 'formatted') image.bytes.set([0x55, 0xaa], 510);
    const { cmos, notes } = bareBoard({ fixedDisks: [image] }).machine;
    expect([wordAt(cmos, 0x1b), cmos[0x1d], cmos[0x23]]).toEqual(geometry);
    expect(notes).toEqual(geometry[1] > 16 ? [expect.stringContaining('C was formatted for 64 heads')] : []);
  });

  it("counts a card's RAM that follows the board's", () => {
    const cards = { 1: storageCard('memory', 0x260000, { width: 16 }, { memoryAddressBits: 24 }) };
    expect(wordAt(bareBoard({ cards }).machine.cmos, 0x17)).toBe(1408 + 64);
  });

  it.each([
    [undefined, 0x80],
    ['blank', 0],
  ])('when %s, says %i of its battery', (cmos, registerD) => {
    const { bus, out } = bareBoard({ cmos });
    out(0x70, 0x0d);
    expect(bus.readIo(0x71)).toBe(registerD);
  });
});

describe('the serial port', () => {
  it('interrupts only with OUT 2', () => {
    const { bus, out } = bareBoard();
    out(0x3f9, 0x02);
    const linesWith = (control: number) => {
      out(0x3fc, control);
      return bus.irqLines;
    };
    expect([0x03, 0x0b, 0x1b].map(linesWith)).toEqual([0, 1 << 4, 0]);
  });

  it.each([
    [[], 0x41, 0x30],
    [['serial-data'], 0x45, 0x30],
    [['serial-handshake'], 0x41, 0x20],
  ])('hears itself through a loop plug, with the faults %o', (faults, byte, lines) => {
    const { bus, out } = bareBoard({ loopPlug: true, faults });
    expect(bus.readIo(0x3fe)).toBe(0);
    out(0x3fb, 0x03);
    out(0x3fc, 0x03);
    out(0x3f8, 0x41);
    bus.idleNs(100_000);
    expect([bus.readIo(0x3fd) & 1, bus.readIo(0x3f8), bus.readIo(0x3fe) & 0xf0]).toEqual([1, byte, lines]);
  });
});

it('prints, with an edge of IRQ 7 for each character and no read of the status', () => {
  const { machine, bus, out } = bareBoard();
  const [printed, levels] = [[], []];
  machine.parallel.onPrint = (byte) => printed.push(String.fromCharCode(byte));
  bus.observe({ line: ({ line, active }) => line === 'IRQ7' && levels.push(active) });
  for (const byte of [0x41, 0x42]) {
    out(0x378, byte);
    out(0x37a, 0x1d, 0x1c);
    bus.idleNs(20_000);
  }
  expect([...printed, ...levels]).toEqual(['A', 'B', true, false, true]);
});

describe('the diskette adapter', () => {
  const [RATE_500, RATE_300, RATE_250] = [0, 1, 2];

  function adapter(driveKb: number, mediumKb: number, rate: number, faults = []) {
    const image = new Uint8Array(mediumKb * 1024).map((_, at) => (at >> 9) + 1);
    const board = bareBoard({ diskettes: [new DisketteMedium(image)], disketteDrivesKb: [driveKb], faults });
    const { bus, out } = board;
    function command(...bytes: number[]): number[] {
      out(0x3f5, ...bytes);
      if (bytes[0] !== 0x08) bus.idleUntil(() => (bus.irqLines & 0x40) !== 0, 2e9);
      const result = [];
      while (bus.readIo(0x3f4) & 0x40) result.push(bus.readIo(0x3f5));
      return result;
    }
    out(0x3f2, 0x1c);
    out(0x3f7, rate);
    for (let unit = 0; unit < 4; unit++) command(0x08);
    const seek = (cylinder: number) => [command(0x0f, 0, cylinder), command(0x08)];
    function read(cylinder: number, sector: number): number[] {
      program(bus, 2, MODE.single | MODE.write, 1, 0, 511);
      return command(0x46, 0, cylinder, 0, sector, 2, 18, 0x1b, 0xff).slice(0, 3);
    }
    return { ...board, command, seek, read };
  }

  it.each([
    [1200, 1200, RATE_500, 360],
    [1200, 360, RATE_250, 300],
    [1200, 360, RATE_300, 360],
    [360, 360, RATE_250, 300],
    [720, 720, RATE_250, 300],
    [1440, 1440, RATE_500, 300],
  ])('turns a %i KB drive with %i KB in it at its speed', (driveKb, mediumKb, rate, rpm) => {
    const { bus, read } = adapter(driveKb, mediumKb, rate);
    const [first, second] = [0, 1].map(() => [read(0, 3), bus.clock.nowNs] as const);
    expect(second[0]).toEqual([0, 0, 0]);
    expect(Math.abs(60e9 / (second[1] - first[1]) / rpm - 1)).toBeLessThan(0.01);
  });

  it('needs a double step for 360 KB in a 1.2 MB drive', () => {
    const { machine, seek, read } = adapter(1200, 360, RATE_300);
    seek(5);
    expect(read(5, 1)).toEqual([0x40, 0x04, 0x10]);
    seek(10);
    expect([read(5, 1), machine.readMemory(0x10000, 1)[0]]).toEqual([[0, 0, 0], 5 * 18 + 1]);
  });

  it.each([
    [720, 1440, RATE_500],
    [360, 720, RATE_250],
    [1200, 1200, RATE_300],
  ])('finds no address mark in a %i KB drive on %i KB at rate %i', (driveKb, mediumKb, rate) => {
    expect(adapter(driveKb, mediumKb, rate).read(0, 1)).toEqual([0x40, 0x01, 0]);
  });

  it('gives a CRC error for a bad sector alone', () => {
    const { read } = adapter(1440, 1440, RATE_500, [
      { kind: 'bad-sector', drive: 'A', cylinder: 0, head: 0, sector: 2 },
    ]);
    expect([read(0, 1), read(0, 2)]).toEqual([
      [0, 0, 0],
      [0x40, 0x20, 0x20],
    ]);
  });

  it.each([
    [1200, 0x80, 60],
    [360, 0, 43],
  ])('has a change line and a last cylinder by its kind: %i KB', (kb, changed, last) => {
    const { machine, bus, seek } = adapter(kb, 360, RATE_250);
    expect(bus.readIo(0x3f7) & 0x80).toBe(changed);
    seek(60);
    expect([bus.readIo(0x3f7) & 0x80, machine.drives[0].cylinder]).toEqual([0, last]);
  });

  it('gates its interrupt with bit 3 of port 3F2h, and has none of the PS/2 registers', () => {
    const { bus, out } = bareBoard();
    out(0x3f2, 0x04);
    const gated = bus.irqLines;
    out(0x3f2, 0x0c);
    expect([gated, bus.irqLines, ...[0x3f0, 0x3f1, 0x3f2].map((port) => bus.readIo(port))]).toEqual([
      0, 0x40, 0xff, 0xff, 0xff,
    ]);
  });
});
