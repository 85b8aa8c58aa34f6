import fc from 'fast-check';
import { expect, it } from 'vitest';
import { traceVcd } from '../src/index.ts';
import { channelWithRam, master, plug, storage, TestCard } from './support/cards.ts';
import { program, TO_CARD, TO_MEMORY, VERIFY } from './support/dma.ts';
import { readVcd } from './support/vcd.ts';

const traffic = fc.record({
  slave: fc.record({
    width: fc.constantFrom(8, 16, 32),
    waitNs: fc.constantFrom(0, 50, 400),
    matchedMemory: fc.boolean(),
  }),
  arbiters: fc.array(fc.record({ burst: fc.boolean(), fairness: fc.constantFrom('on', 'off') }), {
    minLength: 2,
    maxLength: 2,
  }),
  dmaMode: fc.constantFrom(VERIFY, TO_CARD, TO_MEMORY),
  fastRefresh: fc.boolean(),
  steps: fc.array(
    fc.record({ port90: fc.constantFrom(0x00, 0x80, 0xa0, 0xc0), card: fc.nat(1), workNs: fc.nat(9000) }),
    { minLength: 4, maxLength: 8 },
  ),
});

/** A bus master, a DMA slave and the processor, all at one memory card. */
function run({ slave, arbiters, dmaMode, fastRefresh, steps }, write?: (text: string) => void) {
  const { channel } = channelWithRam();
  plug(channel, 1, new TestCard().at('memory', 0x200000, 0x2fffff, storage(slave)));
  const copier = master(channel, 2, { level: 8, ...arbiters[0] }, (bus) => bus.writeMemory(0x200001, 1, 2));
  let moved = 0;
  const move = () => {
    if (++moved % 5 === 0) dma.release();
    return 0;
  };
  const dma = plug(channel, 3, new TestCard()).connector.dmaSlave({ width: 8, read: move, write: move, verify: move });
  Object.assign(dma, { level: 5, ...arbiters[1] });
  program(channel, 5, dmaMode, 0x200000, 1000);
  channel.board.setFastRefresh(fastRefresh);
  const trace = write && traceVcd(channel, write);
  for (const { port90, card, workNs } of steps) {
    channel.writeIo(0x90, port90);
    channel.clock.alarm(() => (card ? copier.start(7) : dma.request())).fireInNs(workNs / 3);
    channel.spendNs(workNs);
    channel.readMemory(0x200002, 4);
  }
  trace?.close();
  return { moved, done: copier.done, use: channel.utilisation(), findings: channel.monitor.findings };
}

it('any traffic keeps to Figures 2-52 and 2-64, and runs the same when it is not traced', async () => {
  const property = fc.asyncProperty(traffic, async (scenario) => {
    let text = '';
    const traced = run(scenario, (piece) => (text += piece));
    expect(traced).toEqual({ ...run(scenario), findings: [] });

    const { rises, falls } = await readVcd(text);
    /** The shortest time from one of these edges to the next of those. Without such a pair it is NaN, which fails. */
    const least = (from: number[], to: number[]) => {
      const gaps = from.flatMap((start) =>
        to
          .filter((end) => end >= start)
          .slice(0, 1)
          .map((end) => end - start),
      );
      return gaps.length > 0 ? Math.min(...gaps) : Number.NaN;
    };
    expect(least(falls('-CMD'), rises('-CMD')), 'T16').toBeGreaterThanOrEqual(90);
    expect(least(rises('-CMD'), falls('-CMD')), 'T23A').toBeGreaterThanOrEqual(80);
    expect(least([...rises('-CMD'), ...rises('-BURST')], rises('ARB/-GNT')), 'T41').toBeGreaterThanOrEqual(30);
    expect(least(rises('ARB/-GNT'), falls('ARB/-GNT')), 'T44').toBeGreaterThanOrEqual(300);
  });
  await fc.assert(property, { seed: 8, numRuns: 25 });
});
