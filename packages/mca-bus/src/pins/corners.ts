// The timings at which a card with pins is run. Each lies within the manual's limits.
import { PARAMETERS, type ParameterId } from '../cycles/parameters.ts';

export type Family = '200ns' | '250ns' | 'matched-memory';

/**
 * What the address and data lines carry outside the time for which the manual promises them. `nearby` is an address
 * of the card's own, and `random` any of the known kinds or noise.
 */
export type Filler = 'inverted' | 'nearby' | 'random' | 'unknown';

export interface Corner {
  readonly name: string;
  /** The fastest machines that may show it. Absent for one that any machine may. */
  readonly family?: Family;
  /** What the bench gives for each parameter, if the others allow it. */
  readonly ns: Readonly<Record<ParameterId, number>>;
  /** Where there is slack before -CMD, status and -ADL come as late as they may, unless these say otherwise. */
  readonly earlyStatus?: boolean;
  readonly earlyLatch?: boolean;
  readonly filler: Filler;
  readonly seed?: number;
  readonly matchedMemory?: boolean;
  /** The cycles that the bench's slaves make a bus master run. Absent: as each slave asks. */
  readonly slaves?: 'default' | 'synchronous' | 'asynchronous';
}

type Values = Partial<Record<ParameterId, number>>;
type Traits = Omit<Corner, 'name' | 'ns' | 'filler'> & { readonly filler?: Filler };

const LIMITS = Object.fromEntries(Object.entries(PARAMETERS).map(([id, { ns }]) => [id, ns])) as Corner['ns'];

function corner(name: string, values: Values, traits: Traits = {}): Corner {
  return { name, filler: 'inverted', ...traits, ns: { ...LIMITS, ...values } };
}

const QUICK_SLAVES: Values = { T13: 0, T13RL: 0, T13RT: 0, T26: 0, T27: 0, T26RL: 0, T20: 0, T28D: 0, T29S: 0 };

/** The 16 MHz Model 80 that traces draw. A card runs at this timing unless it is told another. */
// biome-ignore format: a row for each figure
export const MODEL_80_CORNER: Corner = corner('Model 80', {
  T1: 15, T2: 75, T4: 45, T6: 45, T9: 35, T10: 35, T11: 90, T12: 90, T33: 90, T16: 130, T17: 44.5, T25: -45,
  T52: 190, T52D: 130, T53: 15, T61: 30, T43B: 140,
  t1FC: 15, t2FC: 85, t9FC: 87.5, t10FC: 44.5,
  ...QUICK_SLAVES,
}, { family: '250ns', matchedMemory: true, earlyStatus: true });

// biome-ignore format: a row for each figure
const SLOW: Values = {
  T1: 100, T2: 200, T3: 200, T4: 100, T5: 100, T6: 100, T7: 100, T8: 100, T9: 450, T10: 100, T11: 300, T12: 300, T33: 300,
  T15: 300, T16: 400, T16A: 500, T17: 250, T18: 200, T23: 1000, T23A: 600, T23B: 400, T24: 400, T25: -300,
  T43B: 600, T52: 500, T52D: 400, T53: 100, T41: 1500, T44: 750, T61: 150, T62: 100, T63: 450,
  t1FC: 100, t2FC: 200, t3FC: 450, t4FC: 100, t8FC: 300, t9FC: 400, t9FCE: 500, t10FC: 250, t11FC: 200,
  t16FC: 1000, t22FC: 300, t23FC: 400, t25FC: 600, t26FC: 700,
  ...QUICK_SLAVES,
};

/** Everything long, and the address held throughout. What a card does here, it must do in every other corner. */
export const SLOW_CORNER: Corner = corner('slow', SLOW);

/** As lenient, at another pace. What differs between the two depends on time, and says nothing of a corner. */
export const SLOWER_CORNER: Corner = corner('slower', { ...SLOW, T23: 1730, T44: 1270 }, { slaves: 'asynchronous' });

const FAST: Traits = { family: '200ns' };
const SHORTEST: Corner = corner('shortest cycle', {}, { ...FAST, slaves: 'default' });

/** Each parameter is at its limit in one or more of these. */
export const CORNERS: readonly Corner[] = [
  corner('early next address', { ...SLOW, T7: 25, T8: 25, T9: 30, T10: 30, T62: 25, T63: 30 }),
  corner('slow matched memory', SLOW, { family: 'matched-memory', matchedMemory: true }),
  SHORTEST,
  corner('earliest status', { T16A: 190 }, { ...FAST, earlyStatus: true, filler: 'nearby', slaves: 'synchronous' }),
  corner('latest status', { T1: 33, T4: 43, T6: 48 }, { ...FAST, slaves: 'asynchronous' }),
  corner('early -ADL', { T15: 130 }, { ...FAST, earlyStatus: true, earlyLatch: true }),
  corner('least recovery', { T16: 110 }, { ...FAST, filler: 'nearby' }),
  corner('overlapped status', { T16: 110, T15: 110 }, { ...FAST, earlyStatus: true }),
  corner('overlapped long status', { T16: 110, T15: 110, T10: 60 }, { ...FAST, earlyStatus: true, filler: 'nearby' }),
  corner('250 ns cycle', { T16: 130, T23: 250 }, { family: '250ns' }),
  corner('matched memory', { T16: 130, T23: 250 }, { family: 'matched-memory', matchedMemory: true }),
  corner(
    'matched memory, earliest status',
    { T16: 130, T23: 250, t9FC: 90, t3FC: 55, t4FC: 60 },
    { family: 'matched-memory', matchedMemory: true, earlyStatus: true, filler: 'nearby' },
  ),
];

/** The shortest cycle, with X on every line outside its window. */
export const UNKNOWN_CORNER: Corner = { ...SHORTEST, name: 'unknown outside the windows', filler: 'unknown' };

/** The shortest cycle, with known levels where `UNKNOWN_CORNER` has X. */
export function noisyCorner(seed: number): Corner {
  return { ...SHORTEST, name: `shortest cycle, noise ${seed}`, filler: 'random', seed };
}

/** A 32-bit xorshift. It never gives 0. */
export function nextRandom(state: number): number {
  const first = state ^ (state << 13);
  const second = first ^ (first >>> 17);
  return second ^ (second << 5);
}

export function firstRandom(seed: number): number {
  return nextRandom(Math.imul(seed + 1, 0x9e3779b9));
}

/** Each parameter at its limit, or somewhat inside it. */
export function mixedCorner(seed: number): Corner {
  let state = firstRandom(seed);
  function below(count: number): number {
    state = nextRandom(state);
    return (state >>> 8) % count;
  }
  const values = GIVEN_PARAMETERS.filter((id) => PARAMETERS[id].bound === 'min').map((id) => [
    id,
    LIMITS[id] + below(2) * below(60),
  ]);
  const traits: Traits = { ...FAST, earlyStatus: below(2) === 0, earlyLatch: below(2) === 0, filler: 'random', seed };
  return corner(`mixture ${seed}`, Object.fromEntries(values), traits);
}

/**
 * The parameters that a corner gives to a card. Easing one may ease others, so where two would cure a fault equally
 * well, the earlier is the better name for it.
 */
// biome-ignore format: a row for each kind
export const GIVEN_PARAMETERS: readonly ParameterId[] = [
  'T17', 'T18', 'T12', 'T33', 'T52D', 'T52', 'T53', 'T61', 'T9', 'T10', 'T63', 'T25', 'T16', 'T16A', 'T41', 'T44', 'T43B',
  'T23A', 'T23B', 'T24', 'T6', 'T15', 'T2', 'T3', 'T4', 'T5', 'T1',
  't10FC', 't11FC', 't3FC', 't4FC', 't9FC', 't9FCE', 't22FC', 't25FC', 't8FC', 't2FC',
  'T20', 'T28D', 'T29S', 'T13', 'T26', 'T27',
];

/** The corner with one parameter no nearer to its limit than `ns`. */
export function eased(tight: Corner, id: ParameterId, ns: number): Corner {
  const value = PARAMETERS[id].bound === 'min' ? Math.max(tight.ns[id], ns) : Math.min(tight.ns[id], ns);
  return { ...tight, ns: { ...tight.ns, [id]: value } };
}
