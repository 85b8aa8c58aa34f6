import { Channel } from '@mca-kit/mca-bus';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { findings, plug, TestCard } from '../../mca-bus/test/support/cards.ts';
import { InterruptControllers } from '../../pc/src/logic/interrupt-controllers.ts';

const [MASTER, SLAVE, EOI] = [0x20, 0xa0, 0x20];

/** The controllers on a channel, set up as on any PC. */
function bench({ icw1 = 0x19, masterIcw4 = 0x01, levelOnly = true } = {}) {
  const channel = new Channel();
  const pins = { intr: false };
  const chips = new InterruptControllers({
    output: (active) => (pins.intr = active),
    levelOnly,
    watcher: channel.board.interruptWatcher,
  });
  for (const port of [MASTER, SLAVE]) channel.board.attachPorts(port, port + 1, chips);
  channel.board.onIrq = (level, active) => chips.setLine(level, active);
  const out = (port: number, ...values: number[]) => {
    for (const value of values) channel.writeIo(port, value);
  };
  out(MASTER, icw1);
  out(MASTER + 1, 0x08, 0x04, masterIcw4);
  out(SLAVE, icw1);
  out(SLAVE + 1, 0x70, 0x02, 0x01);
  const lines = Array.from({ length: 16 }, (_, level) => channel.board.irq(level));
  const raise = (...levels: number[]) => {
    for (const level of levels) lines[level].set(true);
  };
  /** The IRQ that the processor would take now, if any. */
  const take = () => {
    if (!pins.intr) return undefined;
    const vector = chips.acknowledge();
    return vector >= 0x70 ? vector - 0x68 : vector - 0x08;
  };
  const end = (level: number) => {
    if (level >= 8) out(SLAVE, EOI);
    out(MASTER, EOI);
  };
  const register = (port: number, ocw3: number) => {
    out(port, ocw3);
    return channel.readIo(port);
  };
  return { channel, chips, pins, lines, out, raise, take, end, register };
}

describe('the two 8259As', () => {
  it('give the priorities of Figure 3-19', () => {
    const { lines, raise, take, end } = bench();
    const order = [0, 1, 8, 9, 10, 11, 12, 13, 14, 15, 3, 4, 5, 6, 7];
    raise(...order);
    const taken = order.map(() => {
      const level = take()!;
      lines[level].set(false);
      end(level);
      return level;
    });
    expect([...taken, take()]).toEqual([...order, undefined]);
  });

  it('nest higher levels only, and show IRR, ISR and IMR', () => {
    const { channel, out, raise, take, register } = bench();
    out(MASTER + 1, 0x01);
    raise(5, 0);
    expect(take()).toBe(5);
    raise(6);
    expect(take()).toBeUndefined();
    raise(3);
    expect(take()).toBe(3);
    expect([register(MASTER, 0x0a), register(MASTER, 0x0b), channel.readIo(MASTER + 1)]).toEqual([0x69, 0x28, 0x01]);
    out(MASTER, 0x65);
    expect(channel.readIo(MASTER)).toBe(0x08);
  });

  it.each([0x11, 0x19])('stay level-sensitive after an ICW1 of %i', (icw1) => {
    const { lines, raise, take, end, register } = bench({ icw1 });
    raise(4);
    end(take()!);
    expect(take()).toBe(4);
    lines[4].set(false);
    end(4);
    expect([take(), register(MASTER, 0x0a)]).toEqual([undefined, 0]);
  });

  it('give the vector of IRQ 7, and put nothing in service, for a request that has gone', () => {
    const { chips, register } = bench();
    expect([chips.acknowledge(), register(MASTER, 0x0b)]).toEqual([0x0f, 0]);
  });

  it.each([
    ['non-specific EOI', [0xa0], [6, 1]],
    ['specific EOI', [0xe4], [6, 1]],
    ['set priority', [0x20, 0xc6], [1, 6]],
    ['set priority', [0x20, 0xc5], [6, 1]],
    ['nothing', [0x40, 0x20], [1, 6]],
  ])('rotate on %s (%j)', (_, commands, order) => {
    const { lines, out, raise, take } = bench();
    raise(4);
    lines[take()!].set(false);
    out(MASTER, ...commands);
    raise(1, 6);
    const first = take()!;
    lines[first].set(false);
    out(MASTER, EOI);
    expect([first, take()]).toEqual(order);
  });

  it('end automatically, and rotate as they do when told to', () => {
    const { out, raise, take, register } = bench({ masterIcw4: 0x03 });
    raise(3, 5);
    expect([take(), take(), register(MASTER, 0x0b)]).toEqual([3, 3, 0]);
    out(MASTER, 0x80);
    expect([take(), take(), take()]).toEqual([3, 5, 3]);
    out(MASTER, 0x00);
    expect([take(), take()]).toEqual([5, 5]);
  });

  it('let lower levels in under the special mask, where a plain EOI passes over the masked level', () => {
    const { out, raise, take, register } = bench();
    raise(3, 6);
    take();
    out(MASTER + 1, 0x08);
    expect(take()).toBeUndefined();
    out(MASTER, 0x68);
    expect(take()).toBe(6);
    out(MASTER, EOI, 0x48);
    expect([register(MASTER, 0x0b), take()]).toEqual([0x08, undefined]);
  });

  it.each([
    [0x01, undefined],
    [0x11, 9],
  ])('with ICW4 %i on the master, let a higher slave level nest: %s', (masterIcw4, nested) => {
    const { raise, take } = bench({ masterIcw4 });
    raise(12);
    take();
    raise(9);
    expect(take()).toBe(nested);
  });

  it('answer a poll as an acknowledge', () => {
    const { raise, register } = bench();
    expect(register(MASTER, 0x0c) & 0x80).toBe(0);
    raise(11);
    expect([register(MASTER, 0x0c), register(SLAVE, 0x0c), register(SLAVE, 0x0b)]).toEqual([0x82, 0x83, 0x08]);
  });

  it('freeze the requests from a poll command to its read', () => {
    const { channel, out, raise } = bench();
    raise(6);
    out(MASTER, 0x0c);
    raise(3);
    expect(channel.readIo(MASTER)).toBe(0x86);
  });

  it('skip ICW3 in single mode, and clear the mask at ICW1', () => {
    const { channel, chips, out, raise } = bench();
    out(MASTER + 1, 0xff);
    out(MASTER, 0x1b);
    out(MASTER + 1, 0x50, 0x01);
    raise(10);
    expect([channel.readIo(MASTER + 1), chips.acknowledge()]).toEqual([0, 0x52]);
  });
});

// 82378IB data sheet, 5.8.7.7.
describe('edge mode, on a board that allows it', () => {
  const EDGE = { icw1: 0x11, levelOnly: false };

  it.each([5, 10])('gives one interrupt for each rise of IRQ %i', (level) => {
    const { lines, raise, take, end } = bench(EDGE);
    raise(level);
    const first = take();
    end(level);
    const whileHigh = take();
    lines[level].set(false);
    raise(level);
    expect([first, whileHigh, take()]).toEqual([level, undefined, level]);
  });

  it('gives IRQ 7, not in service, for a pulse that ends before the acknowledge', () => {
    const { chips, lines, raise, register } = bench(EDGE);
    raise(5);
    lines[5].set(false);
    expect([chips.acknowledge(), register(MASTER, 0x0b)]).toEqual([0x0f, 0]);
  });

  it('forgets at ICW1 a line that is already high', () => {
    const { out, raise, take } = bench(EDGE);
    raise(5);
    out(MASTER, 0x11);
    out(MASTER + 1, 0x08, 0x04, 0x01);
    expect(take()).toBeUndefined();
  });

  it('passes on a second request of the slave after both EOIs', () => {
    const { raise, take, end } = bench(EDGE);
    raise(10, 11);
    end(take()!);
    expect(take()).toBe(11);
  });

  it.each([
    { ...EDGE, icw1: 0x19 },
    { ...EDGE, levelOnly: true },
  ])('is off with %j', (options) => {
    const { raise, take, end } = bench(options);
    raise(5);
    end(take()!);
    expect(take()).toBe(5);
  });
});

describe('cards that share a level', () => {
  /** Each card has a pending latch at its port: reading shows it, and writing clears it. */
  function sharing(levels: number[]) {
    const rig = bench();
    const cards = levels.map((level, index) => {
      const port = 0x300 + index;
      const card = plug(rig.channel, index + 1, new TestCard());
      const line = card.connector.irq(level);
      card.at('io', port, port, { width: 8, read: () => Number(line.active), write: () => line.set(false) });
      return { level, port, line };
    });
    /** Figure 2-41: walk the chain, service the first card that is pending, then end the interrupt. */
    const handle = (level: number, meanwhile = () => {}) => {
      const card = cards.find((one) => one.level === level && rig.channel.readIo(one.port) === 1)!;
      rig.channel.writeIo(card.port, 0);
      meanwhile();
      rig.end(level);
      return cards.indexOf(card);
    };
    return { ...rig, cards, handle };
  }

  it('follow the sequence of Figure 2-41', () => {
    const { channel, pins, cards, take, handle } = sharing([10, 10]);
    for (const { line } of cards) line.set(true);
    const beforeEoi = () => expect([channel.irqLines, pins.intr]).toEqual([1 << 10, false]);
    expect(handle(take()!, beforeEoi)).toBe(0);
    expect(pins.intr).toBe(true);
    expect(handle(take()!)).toBe(1);
    expect([channel.irqLines, pins.intr, findings(channel)]).toEqual([0, false, []]);
  });

  it('lose no interrupt, whenever they come', () => {
    const levels = fc.array(fc.constantFrom(3, 5, 9, 10, 15), { minLength: 1, maxLength: 8 });
    const arrivals = fc.array(fc.record({ card: fc.nat(7), atNs: fc.nat(60_000) }), { minLength: 1, maxLength: 60 });
    const property = fc.property(levels, arrivals, (cardLevels, events) => {
      const { channel, cards, take, handle } = sharing(cardLevels);
      const [raised, serviced] = [cards.map(() => 0), cards.map(() => 0)];
      for (const { card, atNs } of events) {
        const index = card % cards.length;
        const arrive = () => {
          if (!cards[index].line.active) raised[index]++;
          cards[index].line.set(true);
        };
        channel.clock.alarm(arrive).fireInNs(atNs);
      }
      while (channel.clock.nowNs < 400_000) {
        const level = take();
        if (level === undefined) channel.idleNs(2000);
        else serviced[handle(level)]++;
      }
      expect([serviced, channel.irqLines, findings(channel)]).toEqual([raised, 0, []]);
    });
    fc.assert(property, { seed: 5, numRuns: 100 });
  });

  it.each([5, 10])('are reported for an EOI that comes before the service of IRQ %i', (level) => {
    const { channel, cards, take, end } = sharing([level]);
    cards[0].line.set(true);
    end(take()!);
    expect([take(), findings(channel)]).toEqual([level, ['error early-eoi 1']]);
  });

  it('may be masked and then ended, as a default handler does', () => {
    const { channel, cards, out, take, end } = sharing([5]);
    cards[0].line.set(true);
    take();
    out(MASTER + 1, 0x20);
    end(5);
    expect(findings(channel)).toEqual([]);
  });

  it("may be serviced between the slave's EOI and the master's, as IRQ 9 is when it stands in for IRQ 2", () => {
    const { channel, cards, out, take } = sharing([2]);
    cards[0].line.set(true);
    expect(take()).toBe(9);
    out(SLAVE, EOI);
    out(cards[0].port, 0);
    out(MASTER, EOI);
    expect([take(), findings(channel)]).toEqual([undefined, []]);
  });
});
