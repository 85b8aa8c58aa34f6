import { check, parse } from '@mca-kit/adf-parser';
import { describe, expect, it, vi } from 'vitest';
import { CardBench } from '../src/bench/card-bench.ts';
import { STOCK_CARDS, type StockSetting } from '../src/index.ts';

function benchFor(name: string, setting: StockSetting = {}) {
  const adf = parse(STOCK_CARDS[name].adfText(setting)).model;
  return new CardBench(adf, STOCK_CARDS[name].adapter(setting).create(adf));
}

it.for(Object.keys(STOCK_CARDS))('the ADF of %s is clean', (name) => {
  expect(check(parse(STOCK_CARDS[name].adfText({})))).toEqual([]);
});

it("the bench programs a card with the writes of IBM's POST", () => {
  const adf = parse(STOCK_CARDS.memory.adfText({})).model;
  const card = STOCK_CARDS.memory.adapter({}).create(adf);
  const bench = new CardBench(adf, card);
  const writePos = vi.spyOn(card, 'writePos');
  bench.configure();
  expect(writePos.mock.calls.map((call) => call.join('=')).join(' ')).toBe('6=0 7=0 2=0 3=2 4=0 5=0 2=1');
});

describe('Dual Async', () => {
  it('decodes POS 2 as NetBSD does', () => {
    const bases = [0x3f8, 0x2f8, 0x3220, 0x3228, 0x4220, 0x4228, 0x5220, 0x5228];
    const bench = benchFor('dual-async');
    for (const [first, base] of bases.entries()) {
      const second = 7 - first;
      bench.writeSetup(2, 0x81 | (first << 1) | (second << 4));
      bench.writeIo(base + 7, 0x10 + first);
      bench.writeIo(bases[second] + 7, 0x20 + second);
      expect([bench.readIo(base + 7), bench.readIo(bases[second] + 7)]).toEqual([0x10 + first, 0x20 + second]);
    }
  });

  it('takes ten bit times for a byte at 9600 bit/s, and interrupts on IRQ 3 for one received', () => {
    const bench = benchFor('dual-async');
    bench.configure({ 'Connector 1': 'Serial 1', 'Connector 2': 'Serial 3' });
    const setup = [3, 0x80, 0, 12, 3, 0x03, 4, 0x08, 1, 0x01];
    for (let at = 0; at < setup.length; at += 2) bench.writeIo(0x3220 + setup[at], setup[at + 1]);
    const startNs = bench.nowNs;
    bench.writeIo(0x3220, 0x41);
    bench.waitUntil(() => bench.getPin('tx2') === 0x41);
    expect((bench.nowNs - startNs) / 1e6).toBeCloseTo(10 / 9.6, 2);
    bench.setPin('rx2', 0x42);
    expect([bench.waitForIrq(), bench.readIo(0x3220), bench.activeIrqs]).toEqual([3, 0x42, []]);
  });
});

// Minix's driver for the real card waits for "busy" and "interrupt pending" to clear before it ends an interrupt.
it("the ESDI card's interrupt is pending only until its cause is read", () => {
  const bench = benchFor('esdi');
  bench.configure();
  bench.writeIo(0x3513, 0xe1);
  for (const word of [0x06ea, 0]) bench.writeIo(0x3510, word, 2);
  bench.writeIo(0x3512, 0x01);
  expect([bench.waitForIrq(), bench.readIo(0x3512) & 0x50]).toEqual([14, 0x40]);
  expect([bench.readIo(0x3513), bench.readIo(0x3512) & 0x50]).toEqual([0xe1, 0]);
});

describe('the memory card', () => {
  it.for([1, 2])('follows %i MB on the board with 4 MB at 187.5 ns a doubleword', (boardMemoryMb) => {
    const bench = benchFor('memory', { boardMemoryMb });
    bench.configure();
    const start = boardMemoryMb * 0x100000;
    const addresses = [start - 4, start, start + 0x3ffffc, start + 0x400000];
    for (const address of addresses) bench.writeMemory(address, 0x80000000 + address, 4);
    expect(addresses.map((address) => bench.readMemory(address, 4) === 0x80000000 + address)).toEqual([
      false,
      true,
      true,
      false,
    ]);
    bench.readMemory(start, 4);
    expect(bench.channel.lastCycle.durationNs).toBe(187.5);
  });
});
