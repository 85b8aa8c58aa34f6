// What IBM's SC.EXE of 1989 stored for systems of ours. docs/accuracy.md says how the records were made.
import { readFileSync } from 'node:fs';
import { decode, parse } from '@mca-kit/adf-parser';
import {
  automaticConfiguration,
  blankCmos,
  type CmosImage,
  collide,
  describeCard,
  describeReason,
  MACHINES,
} from '@mca-kit/pos-sim';
import { describe, expect, it } from 'vitest';
import { runIbm1989 } from './support/ibm-1989.ts';
import { type Random, seeded, times } from './support/systems.ts';

type BySlot<T> = Record<string, T>;

function recordsOf(name: string) {
  const text = readFileSync(new URL(`../../../test/fixtures/ibm-setup/${name}.jsonl`, import.meta.url), 'utf8');
  return text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
}

function mapSlots<T, U>(slots: BySlot<T>, make: (value: T, slot: number) => U): BySlot<U> {
  return Object.fromEntries(Object.entries(slots).map(([slot, value]) => [slot, make(value, Number(slot))]));
}

function cardOf(text: string) {
  const { model } = parse(text);
  return { id: model.id, adf: model };
}

function configured(adfs: BySlot<string>, cmos = blankCmos()) {
  const cards = Object.values(mapSlots(adfs, (text, slot) => ({ ...cardOf(text), slot })));
  return automaticConfiguration({ machine: MACHINES['8580-071'], cards }, cmos);
}

/** Bytes 2 and 3 to 6 of the slot's record of 35. */
function storedIn({ extension }: CmosImage, slot: number) {
  const start = (slot - 1) * 35;
  return { count: extension[start + 2], pos: [...extension.subarray(start + 3, start + 7)] };
}

const adfsOf = (slots: BySlot<{ adf: string }>) => mapSlots(slots, ({ adf }) => adf);
const posOf = (slots: BySlot<{ pos: number[] }>) => mapSlots(slots, ({ pos }) => pos);
const without = <T>(slots: BySlot<T>, slot: number) =>
  Object.fromEntries(Object.entries(slots).filter(([key]) => Number(key) !== slot));

describe('from a blank CMOS', () => {
  it.each(recordsOf('systems-open'))('$name', ({ slots, ibm }) => {
    const { cmos } = configured(adfsOf(slots));
    expect(mapSlots(slots, (_, slot) => storedIn(cmos, slot))).toEqual(ibm);
    // POST finds nothing wrong, so the program does not run again.
    expect(configured(adfsOf(slots), cmos).cmos.extension.join()).toBe(cmos.extension.join());
    expect(runIbm1989(adfsOf(slots)).pos).toEqual(posOf(ibm));
  });
});

it('says that a choice was free, where the memory search disables the card in spite of it', () => {
  const { slots } = recordsOf('systems-open').find(({ name }) => name === 'memOffItemIsDisabledBySearch');
  const { enabled, items, adf } = configured(adfsOf(slots)).configuration.slots[1];
  expect([enabled, adf!.items[0].choices[1].mem]).toEqual([false, []]);
  expect(describeReason(items[0], adf!.items[0])).toContain('did not try "2", though it is free');
});

describe('after a 165', () => {
  it.each(recordsOf('systems-165'))('$name', ({ slots, added, before, ibm }) => {
    const first = configured(adfsOf(without(slots, added))).cmos;
    expect(mapSlots(before, (_, slot) => storedIn(first, slot))).toEqual(before);
    const { cmos } = configured(adfsOf(slots), first);
    expect(mapSlots(slots, (_, slot) => storedIn(cmos, slot))).toEqual(ibm);
    expect(runIbm1989(adfsOf(slots), posOf(before)).pos).toEqual(posOf(ibm));
  });
});

describe('a file that the program reads, alone in slot 1', () => {
  it.each(recordsOf('syntax-open').filter(({ accepted }) => accepted))('$name', ({ file, latin1, count, pos }) => {
    const decoded = decode(Buffer.from(latin1, 'latin1'));
    const card = { ...describeCard(parse(decoded.text, decoded), file), slot: 1 };
    const { cmos } = automaticConfiguration({ machine: MACHINES['8580-071'], cards: [card] }, blankCmos());
    expect(storedIn(cmos, 1)).toEqual({ count, pos });
  });
});

/** Cards that crowd a few ports, levels and ROM addresses, so that most systems need the memory search. */
function crowdedAdf(random: Random, id: number): string {
  const hex = (value: number) => `0${value.toString(16)}h`;
  function claims(hasMemory: boolean) {
    const [port, size] = [0x300 + 8 * random(10), 0x2000 << random(2)];
    const address = 0xc8000 + 0x2000 * random(7);
    return [
      random(5) === 0 ? `io ${hex(port)}-${hex(port + 7 + 8 * random(2))}` : '',
      random(5) === 0 ? `int ${3 + random(3)}` : '',
      random(4) === 0 ? `arb ${3 + random(4)}` : '',
      hasMemory ? `mem ${hex(address)}-${hex(address + size - 1)}` : '',
    ].join(' ');
  }
  const items = times(1 + random(2), (item) => {
    const isMemory = random(4) > 0;
    const choices = times(1 + random(4), (choice) => {
      const bits = choice.toString(2).padStart(8, '0');
      return `Choice "${choice}" pos[${item + 1}]=${bits}b ${claims(random(8) > 0 === isMemory)}`;
    });
    return `NamedItem Prompt "${item}" ${choices.join('\n')} Help "."`;
  });
  const fixed = random(3) === 0 ? `FixedResources pos[0]=1XXXXXXXb ${claims(random(4) === 0)}` : '';
  return `AdapterId ${hex(id)} AdapterName "C" NumBytes 4 ${fixed}\n${items.join('\n')}\n`;
}

it('gives the result of trying every order', () => {
  const systems = Number(process.env.MCA_SETUP_SYSTEMS ?? 600);
  let searches = 0;
  const overlooked: boolean[] = [];
  for (let seed = 0; seed < systems; seed++) {
    const random = seeded(seed);
    const adfs = Object.fromEntries(times(2 + random(3), (index) => [index + 1, crowdedAdf(random, 0x6000 + index)]));
    const before = random(3) === 0 ? configured(without(adfs, 2)).cmos : undefined;
    const saved = before && mapSlots(without(adfs, 2), (_, slot) => storedIn(before, slot).pos);
    const { pos, orders } = runIbm1989(adfs, saved);
    const { cmos, configuration } = configured(adfs, before);
    expect(
      mapSlots(adfs, (_, slot) => storedIn(cmos, slot).pos),
      `seed ${seed}`,
    ).toEqual(pos);
    if (orders > 1) searches++;
    // The program can leave two enabled cards in conflict, and that must never pass.
    const claims = configuration.slots.flatMap((slot) => slot.claims);
    const hasOverlap = claims.some((a) => claims.some((b) => a !== b && collide(a, b, false)));
    expect(configuration.notes.some(({ kind }) => kind === 'unnoticed-conflict')).toBe(hasOverlap);
    if (hasOverlap) overlooked.push(configuration.ok);
  }
  expect(new Set(overlooked)).toEqual(new Set([false]));
  expect(searches).toBeGreaterThan(systems / 4);
});
