import { describe, expect, it } from 'vitest';
import { AT_TIMINGS, EisaDma, RotatingArbiter } from '../src/index.ts';
import { busWith, connectorOf, dmaCard, MODE, PAGE_PORTS, program, storageCard } from './support.ts';

const EISA = {
  slots: [32, 32, 32, 32, 32],
  addressBits: 32,
  timings: { ...AT_TIMINGS, dmaNs: { compatible: 1000, A: 750, B: 500, burst: 125 } },
  dma: () => new EisaDma(),
  arbiter: () => new RotatingArbiter(),
};

/** Lets a card on a programmed channel ask until it has had its terminal count. */
function transfer(channel, registers, spec = {}, prepare = (_bus) => {}) {
  const rig = busWith(spec);
  const card = dmaCard(rig.bus, 1, channel);
  program(rig.bus, channel, ...registers);
  prepare(rig.bus);
  card.drq.set(true);
  rig.bus.idleNs(100_000);
  return { ...rig, card, addresses: rig.transfers().map(({ address }) => address) };
}

describe("the AT's controllers", () => {
  it('wrap at 64 KB on channels 0-3', () => {
    const { addresses, ram, rules, bus } = transfer(1, [MODE.single | MODE.write, 2, 0xffff, 1]);
    expect(addresses).toEqual([0x2ffff, 0x20000]);
    expect([...ram]).toEqual([
      [0x2ffff, 1],
      [0x20000, 2],
    ]);
    expect(rules()).toEqual(['dma-wrap 1']);
    expect(bus.monitor.findings[0].message).toBe('DMA channel 1 went from 02FFFFh to 020000h');
  });

  it('do not call a buffer that ends with its page a wrap', () => {
    expect(transfer(1, [MODE.single | MODE.write, 2, 0xfffe, 1]).rules()).toEqual([]);
  });

  it('move words within 128 KB on channels 5-7, without bit 0 of the page', () => {
    expect(transfer(5, [MODE.single | MODE.read, 3, 0x8000, 0]).addresses).toEqual([0x30000]);
    const { addresses, card } = transfer(5, [MODE.single | MODE.read, 3, 0xffff, 1]);
    expect([addresses, card.taken]).toEqual([
      [0x3fffe, 0x20000],
      [0xfffe, 0x0100],
    ]);
  });

  it.each([0, 1, 2, 3, 5, 6, 7])('give channel %i its page, and 1250 ns for a transfer', (channel) => {
    const [cycle] = transfer(channel, [MODE.single | MODE.read, 4, 0, 0]).transfers();
    expect(cycle).toMatchObject({
      address: 0x40000,
      durationNs: 1250,
      terminalCount: true,
      master: { slot: 1, channel },
    });
  });

  it('count down, and verify without touching memory or the card', () => {
    const { addresses, ram, card } = transfer(2, [MODE.single | MODE.verify | MODE.down, 1, 2, 2]);
    expect([addresses, ram.size, card.given, card.terminalCounts]).toEqual([[0x10002, 0x10001, 0x10000], 0, 0, 1]);
  });

  it.each([
    [0, [0x10, 0x11]],
    [MODE.auto, [0x10, 0x11, 0x10, 0x11]],
  ])('mask at terminal count unless they auto-initialise (%i)', (auto, taken) => {
    const { bus, card } = transfer(1, [MODE.single | MODE.read | auto, 0, 0x10, 1]);
    card.drq.set(true);
    bus.idleNs(10_000);
    expect(card.taken).toEqual(taken);
    expect([bus.readIo(0x08) & 0xf, bus.readIo(0x08) & 0xf]).toEqual([2, 0]);
  });

  it('read back, through the mirrors too, and mask all at master clear', () => {
    const { bus, card } = transfer(2, [MODE.single | MODE.read | MODE.auto, 7, 0x1234, 0]);
    expect([0x04, 0x14, 0x91].map((port) => bus.readIo(port))).toEqual([0x34, 0x12, 7]);
    bus.writeIo(0x0d, 0);
    card.drq.set(true);
    bus.idleNs(10_000);
    expect([card.taken.length, bus.readIo(0x08)]).toEqual([1, 0x40]);
  });

  it.each([
    ['channel 4 is masked', 0xd4, 4],
    ['the controller is disabled', 0x08, 4],
  ])('serve no low channel while %s', (_, port, value) => {
    expect(transfer(1, [MODE.single | MODE.read], {}, (bus) => bus.writeIo(port, value)).addresses).toEqual([]);
  });

  it.each([
    ['single', 'DPDPPP'],
    ['demand', 'DDPPPP'],
    ['block', 'DDDDPPPP'],
  ])('in %s mode, with DRQ gone after two of four transfers, run %s', (mode, order) => {
    const { bus, cycles } = busWith();
    let count = 0;
    const card = dmaCard(bus, 1, 1, { write: () => ++count === 2 && card.drq.set(false) });
    program(bus, 1, MODE[mode] | MODE.read, 0, 0, 3);
    cycles.length = 0;
    card.drq.set(true);
    for (let read = 0; read < 4; read++) bus.readIo(0x300);
    expect(cycles.map(({ master }) => master.kind[0].toUpperCase()).join('')).toBe(order);
  });

  it('run a block at a software request, and report the refresh that it holds off', () => {
    const { bus, transfers, rules } = busWith();
    bus.board.setRefreshPeriodNs(15_000);
    program(bus, 3, MODE.block | MODE.read, 0, 0, 19);
    bus.writeIo(0x09, 7);
    bus.idleNs(100_000);
    expect([transfers().length, rules()]).toEqual([20, ['dma-holds-refresh 0']]);
  });

  it.each([
    [false, [0, 0], []],
    [true, [0x04, 0x05], ['aen-ignored 2']],
  ])('reach the ports of a card that ignores AEN (%s)', (ignoresAen, bytes, findings) => {
    const victim = storageCard('io', 0x300, {}, { ignoresAen });
    const { rules } = transfer(1, [MODE.single | MODE.read, 1, 0x2704, 1], {}, (bus) => bus.insert(2, victim));
    expect([[...victim.bytes.subarray(4, 6)], rules()]).toEqual([bytes, findings]);
  });

  it('report a slave of the wrong width, and two on one channel', () => {
    const { bus, rules, ram } = busWith();
    const card = dmaCard(bus, 1, 5, { width: 8 });
    const other = dmaCard(bus, 2, 5);
    program(bus, 5, MODE.single | MODE.write);
    card.drq.set(true);
    other.drq.setDriven(false);
    bus.idleNs(5000);
    expect([rules(), [...ram.values()]]).toEqual([
      ['drq-conflict 1', 'dma-width 1'],
      [1, 0xff],
    ]);
  });
});

describe('an ISA bus master', () => {
  function master(words, refreshEvery, mode = MODE.cascade) {
    const rig = busWith();
    let done = 0;
    const drq = connectorOf(rig.bus, 1).busMaster(6, {
      transfer(port) {
        port.writeMemory(0x1000 + 2 * done, 0xabcd, 2);
        if (++done % refreshEvery === 0) port.refresh();
        if (done === words) drq.set(false);
      },
    });
    program(rig.bus, 6, mode);
    drq.set(true);
    rig.bus.readIo(0x300);
    return { ...rig, done };
  }

  it('keeps the bus until it lowers DRQ, and must refresh every 15 us', () => {
    expect(master(20, 99)).toMatchObject({ done: 20, ram: { size: 40 } });
    expect([master(20, 99).rules(), master(40, 99).rules(), master(40, 20).rules()]).toEqual([
      [],
      ['master-holds-refresh 1'],
      [],
    ]);
  });

  it('needs cascade mode', () => {
    const { done, rules } = master(1, 99, MODE.single | MODE.read);
    expect([done, rules()]).toEqual([0, ['dma-mode 1']]);
  });

  it('cannot hang the run', () => {
    const { bus, rules } = busWith();
    const drq = connectorOf(bus, 1).busMaster(6, { transfer: (port) => port.refresh() });
    program(bus, 6, MODE.cascade);
    drq.set(true);
    bus.spendNs(1000);
    expect(rules()).toEqual(['master-timeout 1']);
  });
});

describe('EISA', () => {
  it('takes the bus from a master 64 BCLK after preemption', () => {
    const { bus, rules } = busWith(EISA);
    const late = [];
    bus.board.onMasterTimeout = (slot) => late.push(slot);
    connectorOf(bus, 2)
      .eisaMaster({ transfer: (port) => port.readMemory(0, 4) })
      .set(true);
    bus.idleNs(50_000);
    expect(rules()).toEqual([]);
    bus.readIo(0x300);
    expect([late, rules(), bus.board.lastMaster]).toEqual([[2], ['master-timeout 2'], 2]);
    expect(bus.lastCycle.startNs - 50_000).toBeGreaterThan(8000);
    expect(bus.lastCycle.startNs - 50_000).toBeLessThan(8600);
  });

  it('moves doublewords in bursts, counting bytes, above 16 MB', () => {
    const { transfers, card } = transfer(1, [MODE.demand | MODE.read, 0xff, 0xfffc, 9], EISA, (bus) => {
      bus.writeIo(0x40b, 0x39);
      bus.writeIo(0x483, 1);
    });
    expect(transfers().map(({ address, bytes, durationNs }) => [address, bytes, durationNs])).toEqual([
      [0x1fffffc, 4, 125],
      [0x2000000, 4, 125],
      [0x2000004, 2, 125],
    ]);
    expect(card.taken).toEqual([0xfffefdfc, 0x03020100, 0x0504]);
  });

  it('has a 24-bit count, whose high byte the low ones clear', () => {
    const { bus, card } = transfer(1, [MODE.single | MODE.read], EISA, (bus) => bus.writeIo(0x403, 2));
    expect([card.terminalCounts, bus.readIo(0x403)]).toEqual([0, 1]);
    bus.writeIo(0x0a, 5);
    bus.writeIo(0x03, 0);
    expect(bus.readIo(0x403)).toBe(0);
  });

  it('chains to the base registers with IRQ 13, and ends when none is ready', () => {
    const interrupts = [];
    const { addresses, card, bus } = transfer(1, [MODE.single | MODE.read, 1, 0, 1], EISA, (bus) => {
      bus.dma.onInterrupt = (active) => interrupts.push(active);
      bus.writeIo(0x40a, 0x05);
      bus.writeIo(PAGE_PORTS[1], 2);
      bus.writeIo(0x40a, 0x0d);
    });
    expect([addresses, card.terminalCounts, interrupts]).toEqual([[0x10000, 0x10001, 0x20000, 0x20001], 1, [true]]);
    expect(bus.readIo(0x40a)).toBe(2);
  });

  it('stops before the stop address', () => {
    const { addresses } = transfer(1, [MODE.demand | MODE.read, 0, 6, 99], EISA, (bus) => {
      bus.writeIo(0x4e4, 8);
      bus.writeIo(0x40b, 0x81);
    });
    expect(addresses).toEqual([6, 7]);
  });
});
