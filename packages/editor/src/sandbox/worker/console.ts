// Puts one slot's card on the bench, for the console.
import { adfOnlyAdapter, CardBench } from '@mca-kit/adapter-kit';
import type { Adf } from '@mca-kit/adf-parser';
import { type BenchBus, channelBenchBus } from '../../console/bench-bus.ts';
import { BenchConsole } from '../../console/bench-console.ts';
import type { JobCards } from './job-cards.ts';
import { glanceAsTimePasses, requiredAdf, scratchDisk } from './verify.ts';

/** Twice the console's longest wait. A script that polls for ever gets this far, and then counts as stuck. */
const LONGEST_LINE_NS = 2e9;

/** A card on a bench, and for each item the index of its choice, since two items or two choices may have one name. */
export interface BenchedCard {
  readonly bus: BenchBus;
  readonly selection: readonly (number | undefined)[];
}

export async function consoleFor(cards: JobCards, slot: number): Promise<BenchConsole['run']> {
  const adf = requiredAdf(cards, slot);
  const script = await cards.scriptIn(slot, adf);
  const { bus, selection } = await (cards.isa ? cards.isa.putOnBench(slot, adf) : putOnBench(cards, slot, adf));
  const { bench } = bus;
  let lineStartNs = 0;
  cards.watchRun(() => Math.min(bench.nowNs, lineStartNs + LONGEST_LINE_NS));
  bench.program(selection, true);
  const benchConsole = new BenchConsole(bus, script, (error) => cards.code.describe(error));
  return (line) => {
    lineStartNs = bench.nowNs;
    return benchConsole.run(line);
  };
}

async function putOnBench(cards: JobCards, slot: number, adf: Adf): Promise<BenchedCard> {
  const bench = new CardBench(adf, (await cards.modelIn(slot, adf, scratchDisk())) ?? adfOnlyAdapter.create(adf));
  glanceAsTimePasses(bench.channel.clock, cards.parts.watch);
  const items = cards.configured.slots.find((each) => each.slot === slot)?.items ?? [];
  return { bus: channelBenchBus(bench), selection: adf.items.map((_, item) => items[item]?.choiceIndex) };
}
