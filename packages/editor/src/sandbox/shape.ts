// A card's code can make its worker send anything. A shape copies what the page expects out of a message, or throws.

export type Shape<T> = (value: unknown, budget: Budget) => T;

/** What is left for one message. A small message can stand for a huge one, since its parts may be shared. */
interface Budget {
  values: number;
  characters: number;
  elements: number;
}

const MAX_VALUES = 400_000;
const MAX_CHARACTERS = 64_000_000;
/** Of typed arrays: two of the largest disks. */
const MAX_ELEMENTS = 2 ** 31;

export function conformed<T>(shape: Shape<T>, value: unknown): T {
  return shape(value, { values: MAX_VALUES, characters: MAX_CHARACTERS, elements: MAX_ELEMENTS });
}

function demand(isMet: boolean, expected: string): asserts isMet {
  if (!isMet) throw new TypeError(`expected ${expected}`);
}

export const nothing: Shape<void> = () => {};

export const flag: Shape<boolean> = (value) => {
  demand(typeof value === 'boolean', 'true or false');
  return value;
};

export function numberIn(least: number, most: number): Shape<number> {
  return (value) => {
    demand(typeof value === 'number' && value >= least && value <= most, `a number from ${least} to ${most}`);
    return value;
  };
}

export function integerIn(least: number, most: number): Shape<number> {
  return satisfying(numberIn(least, most), Number.isInteger, 'a whole number');
}

/** A longer one is cut short, since an honest card may throw a long message. */
export function textUpTo(characters: number): Shape<string> {
  return (value, budget) => {
    demand(typeof value === 'string', 'text');
    budget.characters -= Math.min(value.length, characters);
    demand(budget.characters >= 0, 'less text');
    return value.length > characters ? `${value.slice(0, characters)}…` : value;
  };
}

export function oneOf<const T extends string>(names: readonly T[]): Shape<T> {
  return (value) => {
    demand(names.includes(value as T), 'a known name');
    return value as T;
  };
}

export function keyOf<T extends string>(table: Readonly<Record<T, unknown>>): Shape<T> {
  return oneOf(Object.keys(table) as T[]);
}

export function optional<T>(shape: Shape<T>): Shape<T | undefined> {
  return (value, budget) => (value === undefined ? undefined : shape(value, budget));
}

export function listUpTo<T>(length: number, shape: Shape<T>): Shape<T[]> {
  return (value, budget) => {
    demand(Array.isArray(value) && value.length <= length, `a list of at most ${length}`);
    budget.values -= value.length;
    demand(budget.values >= 0, 'fewer values');
    return Array.from({ length: value.length }, (_, index) => shape(value[index], budget));
  };
}

/** Every field of the type must be named, so a new one cannot be lost unnoticed. Any other is dropped. */
export function fields<T>(shapes: { readonly [Name in keyof Required<T>]: Shape<T[Name]> }): Shape<T> {
  const entries = Object.entries(shapes) as [string, Shape<unknown>][];
  return (value, budget) => {
    demand(typeof value === 'object' && value !== null, 'an object');
    const copy: Record<string, unknown> = {};
    for (const [name, shape] of entries) {
      const field = shape((value as Record<string, unknown>)[name], budget);
      if (field !== undefined) copy[name] = field;
    }
    return copy as T;
  };
}

/** Always a copy, on a buffer that is neither shared nor resizable. */
export function arrayUpTo<T extends { readonly length: number }>(
  length: number,
  Type: new (values: ArrayLike<number>) => T,
): Shape<T> {
  return (value, budget) => {
    demand(value instanceof Type && value.length <= length, `a ${Type.name} of at most ${length}`);
    budget.elements -= value.length;
    demand(budget.elements >= 0, 'fewer bytes');
    return new Type(value as unknown as ArrayLike<number>);
  };
}

export function satisfying<T>(shape: Shape<T>, holds: (value: T) => boolean, expected: string): Shape<T> {
  return (value, budget) => {
    const copy = shape(value, budget);
    demand(holds(copy), expected);
    return copy;
  };
}
