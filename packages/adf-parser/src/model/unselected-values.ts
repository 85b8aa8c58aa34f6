import { type BytePattern, itemMasks, mergePos } from './queries.ts';
import type { Item } from './types.ts';

export interface UnselectedValues {
  /** Each is one pattern for each byte that it concerns. In a field of over four bits, X stands for both values. */
  readonly values: readonly (readonly BytePattern[])[];
  /** False if there are too many to list. */
  readonly complete: boolean;
}

const SPELT_OUT_BITS = 4;
const MAX_FIELD_BITS = 64;
const MAX_VALUES = 32;

/** Tests of a choice against a bit. Only a hostile file needs as many. */
const WORK_LIMIT = 200_000;

interface Place {
  readonly index: number;
  readonly bit: number;
}

/** The values of an item's bits that fit none of its choices. */
export function unselectedValues(item: Item): UnselectedValues {
  const places = [...itemMasks(item)]
    .sort(([a], [b]) => a - b)
    .flatMap(([index, mask]) =>
      [7, 6, 5, 4, 3, 2, 1, 0].filter((bit) => (mask >> bit) & 1).map((bit) => ({ index, bit })),
    );
  if (places.length === 0 || places.length > MAX_FIELD_BITS) return { values: [], complete: places.length === 0 };

  const values: BytePattern[][] = [];
  let work = 0;
  // Each choice is its digits over the places, without the X at its end.
  function search(prefix: string, choices: readonly string[]): void {
    work += choices.length;
    if (values.length > MAX_VALUES || work > WORK_LIMIT || choices.some(({ length }) => length <= prefix.length))
      return;
    if (choices.length === 0 && (places.length > SPELT_OUT_BITS || prefix.length === places.length)) {
      values.push(patternsOf(prefix, places));
      return;
    }
    for (const digit of '01')
      search(
        prefix + digit,
        choices.filter((choice) => [digit, 'X'].includes(choice[prefix.length])),
      );
  }
  const digits = item.choices.map((choice) => {
    const written = mergePos(choice.pos);
    const all = places.map(({ index, bit }) => {
      const { mask = 0, value = 0 } = written.get(index) ?? {};
      return (mask >> bit) & 1 ? (value >> bit) & 1 : 'X';
    });
    return all.join('').replace(/X+$/, '');
  });
  search('', digits);
  return { values: values.slice(0, MAX_VALUES), complete: values.length <= MAX_VALUES && work <= WORK_LIMIT };
}

function patternsOf(digits: string, places: readonly Place[]): BytePattern[] {
  const bytes = new Map<number, BytePattern>();
  for (const [position, digit] of [...digits].entries()) {
    const { index, bit } = places[position];
    const { mask = 0, value = 0 } = bytes.get(index) ?? {};
    bytes.set(index, { index, mask: mask | (1 << bit), value: value | (Number(digit) << bit) });
  }
  return [...bytes.values()];
}
