// Puts one slot's card on the bench, for the console.
import { adfOnlyAdapter, CardBench } from '@mca-kit/adapter-kit';
import { BenchConsole } from '../../console/bench-console.ts';
import type { JobCards } from './job-cards.ts';
import { glanceAsTimePasses, requiredAdf, scratchDisk } from './verify.ts';

/** Twice the console's longest wait. A script that polls for ever gets this far, and then counts as stuck. */
const LONGEST_LINE_NS = 2e9;

export async function consoleFor(cards: JobCards, slot: number): Promise<BenchConsole['run']> {
  const adf = requiredAdf(cards, slot);
  const model = (await cards.modelIn(slot, adf, scratchDisk())) ?? adfOnlyAdapter.create(adf);
  const script = await cards.scriptIn(slot, adf);
  const bench = new CardBench(adf, model);
  let lineStartNs = 0;
  cards.watchRun(() => Math.min(bench.nowNs, lineStartNs + LONGEST_LINE_NS));
  glanceAsTimePasses(bench.channel.clock, cards.parts.watch);

  const items = cards.configured.slots.find((each) => each.slot === slot)?.items ?? [];
  // By index, since two items or two choices may have one name.
  bench.program(
    adf.items.map((_, item) => items[item]?.choiceIndex),
    true,
  );
  const benchConsole = new BenchConsole(bench, script, (error) => cards.code.describe(error));
  return (line) => {
    lineStartNs = bench.nowNs;
    return benchConsole.run(line);
  };
}
