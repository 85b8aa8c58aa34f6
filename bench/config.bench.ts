// Eight cards with nine memory items, which IBM's program searches for up to 42 minutes. From parsed ADFs to the result.
import { type Configuration, configure } from '@mca-kit/pos-sim';
import {
  type CardData,
  itemAt,
  type Random,
  range,
  seeded,
  systemOf,
  times,
} from '../packages/pos-sim/test/support/systems.ts';
import { elapsedMs, type Figure, median } from './measure.ts';

const SYSTEMS = 300;
const ROM_AREA_START = 0xc0000;
const ROM_AREA_BYTES = 0x20000;

/** A ROM of 8, 16 or 32 KB at some of its aligned addresses, in rising order or in any. */
function romItem(random: Random, field: number, isShuffled: boolean): CardData['items'][number] {
  const size = 0x2000 << random(3);
  const all = times(ROM_AREA_BYTES / size, (index) => ({ start: ROM_AREA_START + index * size, key: random(1000) }));
  const offered = all.toSorted((a, b) => a.key - b.key).slice(0, 1 + random(all.length));
  if (!isShuffled) offered.sort((a, b) => a.start - b.start);
  return itemAt(
    field,
    offered.map(({ start }) => [range('mem', start, size)]),
  );
}

function crowdedCards(seed: number): CardData[] {
  const random = seeded(seed);
  return times(8, (card) => ({
    fixed: [],
    items: times(card === 0 ? 2 : 1, (field) => romItem(random, field, seed % 2 === 1)),
  }));
}

export function measure(): Figure[] {
  const results: Configuration[] = [];
  const ms = times(SYSTEMS, (seed) => {
    const system = systemOf(crowdedCards(seed));
    results.push(configure(system));
    // The median of three, so that one collection of garbage is not taken for a hard system.
    return median(times(3, () => elapsedMs(() => configure(system))));
  });
  const withNote = (kind: string): number =>
    results.filter(({ notes }) => notes.some((note) => note.kind === kind)).length;
  const detail = `${SYSTEMS} systems, of which IBM's program would search ${withNote('slow-search')} for minutes`;
  return [
    { name: 'nine memory items, median', value: median(ms), unit: 'ms', detail },
    { name: 'nine memory items, worst', value: Math.max(...ms), unit: 'ms', atMost: 100 },
    { name: 'searches that ran out of budget', value: withNote('search-unfinished'), unit: 'systems', atMost: 0 },
  ];
}
