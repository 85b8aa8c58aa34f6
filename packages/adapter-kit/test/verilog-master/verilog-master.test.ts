import { expect, it, type TestContext } from 'vitest';
import { findings, master, plug, record, storage, TestCard } from '../../../mca-bus/test/support/cards.ts';
import type { CardBench } from '../../src/bench/card-bench.ts';
import { openBench } from '../../src/node/index.ts';

const BLOCK = Array.from({ length: 64 }, (_, index) => 3 * index + 1);
const CARD_MEMORY = 0xd00000;

/** Has the Verilog card copy the block from the board's RAM to a memory card in slot 3, or back. */
async function copier(context: TestContext, traits: Parameters<typeof storage>[0], pins: Record<string, number> = {}) {
  const bench = await openBench(new URL('.', import.meta.url));
  context.onTestFinished(() => bench.close());
  const { channel } = bench as unknown as CardBench;
  const memory = storage(traits);
  plug(channel, 3, new TestCard().at('memory', CARD_MEMORY, CARD_MEMORY + 0xff, memory));
  bench.configure();
  const start = (source: number, target: number) => {
    for (const [pin, value] of Object.entries({ source, target, words: 32, ...pins, go: 1 })) bench.setPin(pin, value);
  };
  return { bench, channel, memory, start, ...record(channel) };
}

it.for([
  [{ width: 16 }, 64],
  [{ width: 8 }, 96],
  [{ width: 16, waitNs: 700 }, 64],
] as const)('a Verilog bus master writes to a slave of %o in %i cycles', async ([traits, count], context) => {
  const { bench, channel, memory, start, cycles } = await copier(context, traits);
  bench.ram.set(BLOCK, 0x1000);
  start(0x1000, CARD_MEMORY);
  bench.advance(100_000);
  expect([[...memory.bytes.values()], cycles.length, findings(channel)]).toEqual([BLOCK, count, []]);
});

it.for([8, 16] as const)('a Verilog bus master reads from a slave of %i bits', async (width, context) => {
  const { bench, channel, memory, start } = await copier(context, { width });
  for (const [index, byte] of BLOCK.entries()) memory.bytes.set(CARD_MEMORY + index, byte);
  start(CARD_MEMORY, 0x2000);
  bench.advance(100_000);
  expect([[...bench.ram.subarray(0x2000, 0x2041)], findings(channel)]).toEqual([[...BLOCK, 0], []]);
});

it('a Verilog bus master keeps the pace of its own clock and its slaves', async (context) => {
  const { bench, start, cycles } = await copier(context, { width: 16 });
  start(0x1000, CARD_MEMORY);
  bench.advance(5000);
  const [read, write, next] = cycles.map(({ startNs }) => startNs);
  // The board's RAM takes 375 ns, and the card waits six clocks after CHRDYRTN. Its shortest cycle is eight clocks.
  expect(write - read).toBeLessThanOrEqual(375 + 150);
  expect(next - write).toBeLessThanOrEqual(200 + 25);
});

it('a Verilog bus master that ignores -DS 16 RTN loses the high bytes to an 8-bit slave', async (context) => {
  const { bench, memory, start } = await copier(context, { width: 8 }, { careless: 1 });
  bench.ram.set(BLOCK, 0x1000);
  start(0x1000, CARD_MEMORY);
  bench.advance(100_000);
  expect([...memory.bytes.values()]).toEqual(BLOCK.filter((_, index) => index % 2 === 0));
});

it.for([
  [0, 1, []],
  [1, 0, ['error burst-timeout 1', 'warning fairness-ignored 1']],
] as const)(
  'a Verilog bus master with greedy at %i lets %i transfers by',
  async ([greedy, done, expected], context) => {
    const { bench, channel, start } = await copier(context, { width: 16 }, { greedy });
    const other = master(channel, 2, { level: 9 }, (bus) => bus.writeMemory(0, 0, 1));
    start(0x1000, CARD_MEMORY);
    bench.advance(2000);
    other.start(1);
    bench.advance(9000);
    expect([other.done, findings(channel)]).toEqual([done, expected]);
  },
);
