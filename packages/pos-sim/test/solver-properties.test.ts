import { advise, allSlots, type Configuration, configure, solve } from '@mca-kit/pos-sim';
import { describe, expect, it } from 'vitest';
import { runIbm1989 } from './support/ibm-1989.ts';
import { Oracle } from './support/oracle.ts';
import {
  adfText,
  type CardData,
  itemAt,
  level,
  type Random,
  range,
  seeded,
  systemOf,
  times,
  type Use,
} from './support/systems.ts';

const SYSTEMS = Number(process.env.MCA_SOLVER_SYSTEMS ?? 400);

function anyUse(random: Random): Use {
  return [
    () => range('io', 0x100 + 2 * random(6), 1 + random(4)),
    () => range('io', [0x3f8, 0x2f8, 0x3bc, 0x378, 0x278][random(5)], 2),
    () => range('mem', 0xc8000 + random(6), 1 + random(3)),
    () => level(random(3) ? 'arb' : 'shared', random(6)),
    () => level('int', [2, 3, 4, 5, 6, 9][random(6)]),
  ][random(5)]();
}

function cardsOf(count: number, random: Random, choice: () => Use[], fixed: () => Use[] = () => []): CardData[] {
  return times(count, () => {
    // Now and then two items write the same field.
    const items = times(1 + random(2), (field) => itemAt(random(6) ? field : 0, times(1 + random(4), choice)));
    return { fixed: fixed(), items, pins: random(10) ? undefined : { 0: random(items[0].length) } };
  });
}

const SHAPES: Record<string, (random: Random) => CardData[]> = {
  'every kind of claim': (random) =>
    cardsOf(
      1 + random(4),
      random,
      () => times(random(3), () => anyUse(random)),
      () => times(random(2), () => anyUse(random)),
    ),
  'choices that take several ranges': (random) =>
    cardsOf(3 + random(2), random, () =>
      random(6) ? times(2, () => range('io', 0x100 + random(20), 1 + random(2))) : [],
    ),
  'ROMs and lone IRQs': (random) =>
    cardsOf(3, random, () => [
      random(5) ? range('mem', 0xc8000 + random(7), 1 + random(2)) : level('int', 3 + random(3)),
    ]),
  'ports with IRQs': (random) =>
    cardsOf(3 + random(2), random, () => [range('io', 0x100 + random(9), 1), level('int', 3 + random(7))]),
};

function choicesOf(configuration: Configuration): number[] {
  return allSlots(configuration).flatMap(({ items }) => [0, ...items.map(({ choiceIndex }) => choiceIndex!)]);
}

function orders(slots: number[]): number[][] {
  if (slots.length === 0) return [[]];
  return slots.flatMap((first) => orders(slots.filter((slot) => slot !== first)).map((rest) => [first, ...rest]));
}

/** As `Oracle.firstFit`, by the program of 1989. */
function byIbm1989(cards: CardData[], order: number[]) {
  const { units } = runIbm1989(Object.fromEntries(order.map((slot, at) => [at + 1, adfText(cards[slot - 1], 0x6000)])));
  const own = cards.map((_, index) => units.filter(({ slot }) => slot === order.indexOf(index + 1) + 1));
  return {
    choices: [0, 0, 0, ...own.flat().map(({ shown }) => shown)],
    disabled: own.flatMap((list, index) => (list.some(({ failed }) => failed) ? index + 1 : [])),
  };
}

function compare(cards: CardData[], exclusiveIrq: boolean, setup: '1987' | '1989'): string {
  const oracle = new Oracle(cards, exclusiveIrq);
  const system = { ...systemOf(cards), setup };
  const byIbm = (order: number[]) => (setup === '1987' ? oracle.firstFit(order) : byIbm1989(cards, order));
  const slots = times(cards.length, (index) => index + 1);
  const solution = solve(system, { exclusiveIrq });
  const advice = advise(system, solution, { exclusiveIrq });

  const ibm = byIbm(slots);
  const disabled = solution.firstFit.slots.filter(({ enabled }) => !enabled).map(({ slot }) => slot);
  expect({ choices: choicesOf(solution.firstFit), disabled }).toEqual(ibm);

  const all = [...oracle.solutions()];
  expect(solution.status).toBe(all.length > 0 ? 'solved' : 'impossible');
  if (solution.status === 'solved') {
    const found = choicesOf(solution.configuration);
    expect(all.map(String)).toContain(String(found));
    const [best] = all
      .map((choices) => oracle.score(choices, ibm.choices))
      .sort((a, b) => a[0] - b[0] || a[1] - b[1] || a[2] - b[2]);
    expect(oracle.score(found, ibm.choices)).toEqual(best);
    expect([solution.featuresOff, solution.changes.length, solution.sharedIrqs]).toEqual(best);
    expect([solution.optimal, solution.configuration.ok]).toEqual([true, true]);

    const pinned = system.cards.map((card) => ({ ...card, choices: advice.pins?.[card.slot] }));
    expect(
      choicesOf(configure({ ...system, cards: pinned, boardChoices: advice.pins?.[0] }, { exclusiveIrq })),
    ).toEqual(found);
    if (disabled.length === 0 && oracle.isFreeOfConflicts(ibm.choices)) return 'unaided';
    const works = (order: number[]) => {
      const { choices, disabled } = byIbm(order);
      const keepsPins = oracle.parts.every(({ allowed }, index) => allowed.includes(choices[index]));
      return disabled.length === 0 && keepsPins && oracle.isFreeOfConflicts(choices);
    };
    expect(advice.moves !== undefined).toBe(orders(slots).some(works));
    if (advice.moves)
      expect(works(slots.map((slot) => advice.moves?.find(({ to }) => to === slot)?.from ?? slot))).toBe(true);
  } else if (solution.status === 'impossible') {
    const blamed = solution.blamed.map(
      ({ slot, itemIndex = -1 }) => oracle.parts.find((part) => part.slot === slot && part.item === itemIndex)!,
    );
    expect(oracle.solvable(blamed)).toBe(false);
    expect(blamed.filter((spared) => !oracle.solvable(blamed.filter((part) => part !== spared)))).toEqual([]);

    const worksWithout = (removed: readonly number[]) =>
      oracle.solvable(oracle.parts.filter(({ slot }) => !removed.includes(slot)));
    const singles = slots.map((slot) => [slot]).filter(worksWithout);
    if (singles.length > 0) expect(advice.removals).toEqual(singles);
    else expect(advice.removals?.map(worksWithout)).toEqual([true]);
  }
  return solution.status;
}

describe('against a brute-force search', () => {
  it.each(Object.keys(SHAPES))('%s', { timeout: 600_000 }, (shape) => {
    const outcomes = times(SYSTEMS, (seed) => {
      const random = seeded(seed);
      try {
        const [cards, variant] = [SHAPES[shape](random), random(8)];
        return compare(cards, variant === 0, variant < 3 ? '1987' : '1989');
      } catch (error) {
        throw new Error(`seed ${seed}`, { cause: error });
      }
    });
    // The generator must keep giving all three kinds of system.
    for (const outcome of ['unaided', 'solved', 'impossible']) {
      expect(outcomes.filter((other) => other === outcome).length).toBeGreaterThan(SYSTEMS / 20);
    }
  });
});
