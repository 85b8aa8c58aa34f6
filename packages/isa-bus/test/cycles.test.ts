import { CardError } from '@mca-kit/sim';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { AT_TIMINGS, IsaBus, NOT_ROUTED } from '../src/index.ts';
import { busWith, connectorOf, storageCard, timeOf } from './support.ts';

describe('cycle times, from the AMI-386XT manual', () => {
  it.each([
    ['io', { width: 16 }, 2, 437.5],
    ['io', {}, 1, 750],
    ['io', {}, 2, 1500],
    ['memory', { width: 16 }, 2, 500],
    ['memory', {}, 1, 812.5],
    ['memory', {}, 2, 1625],
    ['memory', { width: 16, zeroWait: true }, 2, 250],
    ['io', { width: 16, zeroWait: true }, 2, 437.5],
    ['memory', { width: 16 }, 4, 1000],
  ])('%s %j, %i bytes: %f ns', (space, traits, size, ns) => {
    const { bus } = busWith();
    bus.insert(1, storageCard(space, space === 'io' ? 0x300 : 0xd0000, traits));
    expect(timeOf(bus, () => (space === 'io' ? bus.readIo(0x300, size) : bus.readMemory(0xd0000, size)))).toBe(ns);
  });

  it('follow a change of the board', () => {
    const { bus } = busWith();
    bus.board.setTimings({ ...AT_TIMINGS, io8Ns: 1000 });
    expect(timeOf(bus, () => bus.readIo(0x300))).toBe(1000);
  });

  it('grow by whole SYSCLKs, just enough to outlast IOCHRDY, which may be low for 2.5 us', () => {
    for (let waitNs = 400; waitNs <= 2600; waitNs += 50) {
      const { bus, rules } = busWith();
      bus.insert(1, storageCard('io', 0x300, { waitNs, zeroWait: true }));
      const ns = timeOf(bus, () => bus.readIo(0x300));
      expect((ns - 750) % 125).toBe(0);
      // The command starts 1.5 SYSCLKs in, and ends one or two after the card is ready.
      expect(ns - 187.5 - waitNs).toBeGreaterThanOrEqual(125);
      expect(ns - 187.5 - waitNs).toBeLessThan(250);
      expect(rules()).toEqual(waitNs > 2500 ? ['iochrdy-timeout 1'] : []);
    }
  });
});

it('moves every access whole, whatever the widths and the alignment', () => {
  const widths = fc.constantFrom(8, 16, 32);
  const property = fc.property(
    widths,
    widths,
    fc.nat(7),
    fc.constantFrom(1, 2, 4),
    fc.nat(),
    (slot, width, at, size, value) => {
      const { bus, cycles } = busWith({ slots: [slot] });
      const card = storageCard('io', 0x300, { width });
      bus.insert(1, card);
      bus.writeIo(0x300 + at, value, size);
      const port = Math.min(slot, width) / 8;
      expect(cycles.length).toBe(Math.floor((at + size - 1) / port) - Math.floor(at / port) + 1);
      expect(Buffer.from(card.bytes).readUIntLE(at, size)).toBe(value % 256 ** size);
      expect(bus.readIo(0x300 + at, size)).toBe(value % 256 ** size);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 60 });
});

describe('decoding', () => {
  it('gives a 10-bit card its aliases, and a 16-bit decoder none', () => {
    const { bus, cycles } = busWith();
    bus.insert(1, storageCard('io', 0x300));
    bus.insert(2, storageCard('io', 0x280, {}, { ioAddressBits: 16 }));
    bus.writeIo(0x1300, 0x5a);
    expect(cycles[0]).toMatchObject({ address: 0x1300, decodedAddress: 0x300, answeredBy: [1] });
    expect([0x300, 0x700, 0x280, 0x680].map((port) => bus.readIo(port))).toEqual([0x5a, 0x5a, 0, 0xff]);
  });

  it('gives -SMEMR only below 1 MB, and an 8-bit slot nothing else', () => {
    const read = (slot, memoryAddressBits) => {
      const { bus } = busWith();
      bus.insert(slot, storageCard('memory', 0xf00000, {}, { memoryAddressBits }));
      return bus.readMemory(0xf00000);
    };
    expect([read(1, 20), read(1, 24), read(8, 24)]).toEqual([0xff, 0, 0xff]);
  });

  it('lets a board hide and map addresses', () => {
    const { bus } = busWith();
    bus.insert(1, storageCard('memory', 0xc0000));
    bus.insert(2, storageCard('io', 0xc80, {}, { ioAddressBits: 12 }));
    expect(bus.readMemory(0xc0000)).toBe(0);
    bus.board.route({
      smemStrobes: (at) => at >> 15 !== 0x18,
      boardPort: (port) => (port < 0x100 ? port : NOT_ROUTED),
      cardPort: (port, slot) => (port >> 12 === slot ? port : NOT_ROUTED),
    });
    expect([bus.readMemory(0xc0000), bus.readIo(0x2c80), bus.readIo(0x1c80)]).toEqual([0xff, 0, 0xff]);
  });

  it('lets the low bits win between two cards, and reports them', () => {
    const { bus, rules } = busWith();
    const cards = [storageCard('io', 0x300), storageCard('io', 0x700, {}, { ioAddressBits: 16 })];
    for (const [index, card] of cards.entries()) bus.insert(index + 1, card);
    cards[0].bytes[0] = 0x3c;
    cards[1].bytes[0] = 0x0f;
    expect([bus.readIo(0x300), rules()]).toEqual([0x3c, []]);
    expect([bus.readIo(0x700), rules()]).toEqual([0x0c, ['isa-address-conflict 2']]);
  });

  it.each([
    [0xc8000, 0xff34, ['memcs16-block 2']],
    [0xe0000, 0x1234, []],
  ])("with 16-bit memory at %i, reads an 8-bit card's word at D0000h as %i", (wideAt, word, findings) => {
    const { bus, rules } = busWith();
    const narrow = storageCard('memory', 0xd0000);
    narrow.bytes.set([0x34, 0x12]);
    bus.insert(1, narrow);
    bus.insert(2, storageCard('memory', wideAt, { width: 16 }));
    expect([bus.readMemory(0xd0000, 2), bus.readMemory(0xd0001), rules()]).toEqual([word, word >> 8, findings]);
  });

  it('blames the slot for what a card throws, and goes on', () => {
    const { bus } = busWith();
    bus.insert(3, storageCard('io', 0x300, { read: () => JSON.parse('') }));
    expect(() => bus.readIo(0x300)).toThrow(expect.objectContaining({ constructor: CardError, slot: 3 }));
    expect(bus.readIo(0x310)).toBe(0xff);
  });

  it('silences the cards during RESET DRV', () => {
    const { bus } = busWith();
    let resets = 0;
    bus.insert(1, storageCard('io', 0x300, {}, { reset: () => resets++ }));
    bus.board.driveReset(true);
    expect([resets, bus.readIo(0x300)]).toEqual([2, 0xff]);
    bus.board.driveReset(false);
    expect(bus.readIo(0x300)).toBe(0);
  });
});

describe('refresh', () => {
  it('toggles with a period of 30 us, and takes 625 ns of every 15 us, however the time is spent', () => {
    const [whole, inParts] = [new IsaBus(), new IsaBus()];
    for (const bus of [whole, inParts]) bus.board.setRefreshPeriodNs(15_000);
    whole.spendNs(100 * 14_375 + 1000);
    const flips = [];
    for (let step = 0; step < 100 * 115 + 8; step++) {
      const before = inParts.board.refreshToggle;
      inParts.spendNs(125);
      if (inParts.board.refreshToggle && !before) flips.push(inParts.clock.nowNs);
    }
    expect([whole.clock.nowNs, inParts.clock.nowNs]).toEqual([1_501_000, 1_501_000]);
    expect(flips.slice(0, 3)).toEqual([15_000, 45_000, 75_000]);
  });

  it('can hold the processor for longer', () => {
    const bus = new IsaBus();
    bus.board.setRefreshPeriodNs(15_000);
    bus.board.setRefreshHoldNs(11_250);
    bus.spendNs(15_000);
    expect(timeOf(bus, () => bus.spendNs(10 * 3750))).toBe(150_000);
  });
});

describe('interrupt lines', () => {
  it('lose a request to another card that holds the line low, until its driver is off', () => {
    const { bus, rules } = busWith();
    const [first, second] = [1, 2].map((slot) => connectorOf(bus, slot).irq(5));
    first.set(true);
    expect([bus.irqLines, rules()]).toEqual([0, ['irq-conflict 1']]);
    second.setDriven(false);
    expect(bus.irqLines).toBe(1 << 5);
  });

  it('are shared on EISA, and an EOI with the line still held is reported', () => {
    const { bus, rules } = busWith({ slots: [32, 32] });
    bus.board.setLevelTriggered(1 << 10);
    const [first, second] = [1, 2].map((slot) => connectorOf(bus, slot).sharedIrq(10));
    expect(bus.irqLines).toBe(0);
    first.set(true);
    second.set(true);
    bus.board.interruptWatcher.acknowledged(10);
    first.set(false);
    bus.board.interruptWatcher.ended(10);
    expect([bus.irqLines, rules()]).toEqual([1 << 10, []]);
    bus.board.interruptWatcher.acknowledged(10);
    bus.board.interruptWatcher.ended(10);
    expect(rules()).toEqual(['level-irq-held 2']);
  });

  it('take an idle ISA card for a request once they are level-triggered', () => {
    const { bus, rules } = busWith({ slots: [32] });
    connectorOf(bus, 1).irq(5);
    bus.board.setLevelTriggered(1 << 5);
    bus.board.interruptWatcher.acknowledged(5);
    expect([bus.irqLines, rules()]).toEqual([1 << 5, ['irq-polarity 1']]);
  });

  it('are refused where the slot lacks them', () => {
    const short = connectorOf(new IsaBus(), 8);
    expect(() => short.irq(10)).toThrow('IRQ 10 is not on the connector of slot 8, which has 3, 4, 5, 6, 7 and 9');
    expect(() => short.dmaSlave(5, {})).toThrow('DRQ 5 is not on the connector');
  });
});

it('offers plain storage for direct access, unless that would hide something', () => {
  const offered = (prepare) => {
    const bus = new IsaBus();
    bus.insert(1, storageCard('memory', 0xd0000, {}, { storageAt: () => ({ storage: {}, offset: 0 }) }));
    let invalidated = false;
    bus.direct.onInvalidate = () => (invalidated = true);
    prepare(bus);
    bus.readMemory(0xd0000);
    return [bus.direct.mappingAt(0xd0000, 0x1000)?.cycleTicks, invalidated];
  };
  expect(offered(() => {})).toEqual([2 * 812.5, false]);
  expect(offered((bus) => bus.board.setTimings({ ...AT_TIMINGS, memory8Ns: 1000 }))).toEqual([2000, true]);
  expect(offered((bus) => bus.observe({}))).toEqual([undefined, true]);
  expect(offered((bus) => bus.insert(2, storageCard('memory', 0xd0800)))).toEqual([undefined, true]);
  expect(offered((bus) => bus.insert(2, storageCard('memory', 0xc8000, { width: 16 })))).toEqual([undefined, true]);
});
