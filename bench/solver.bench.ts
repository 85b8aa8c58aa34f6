// Eight cards of 13 items with 16 choices each, from parsed ADFs to the verdict.
import { decide, type Solution, type System, solve } from '@mca-kit/pos-sim';
import { FAMILIES, largeSystem } from '../packages/pos-sim/test/support/large-systems.ts';
import { systemOf } from '../packages/pos-sim/test/support/systems.ts';
import { elapsedMs, type Figure, median } from './measure.ts';

const SYSTEMS_PER_FAMILY = 30;
const RUNS = 3;

/** All 104 items fight over one stretch of ports, up to 93% full. To prove the fewest changes there can take seconds. */
const PACKING = 'random, overlapping ranges';
const PACKING_BUDGET = 2e7;

interface Timed<T> {
  readonly ms: number;
  readonly result: T;
}

/** The median of a few runs, so that one collection of garbage is not taken for a hard system. */
function timed<T>(work: () => T): Timed<T> {
  const result = work();
  return { result, ms: median(Array.from({ length: RUNS }, () => elapsedMs(work))) };
}

function timings(name: string, runs: readonly Timed<unknown>[]): Figure[] {
  const times = runs.map(({ ms }) => ms);
  return [
    { name: `${name}, median`, value: median(times), unit: 'ms', atMost: 5, detail: `${times.length} systems` },
    { name: `${name}, worst`, value: Math.max(...times), unit: 'ms', atMost: 100 },
  ];
}

function isSettled(solution: Solution): boolean {
  return solution.status === 'solved' ? solution.optimal : solution.status === 'impossible' && solution.minimal;
}

export function measure(): Figure[] {
  const verdicts: Timed<Solution['status']>[] = [];
  const solutions: Timed<Solution>[] = [];
  const packings: Solution[] = [];
  for (const family of Object.keys(FAMILIES)) {
    for (let seed = 0; seed < SYSTEMS_PER_FAMILY; seed++) {
      const system: System = systemOf(largeSystem(family, seed));
      verdicts.push(timed(() => decide(system)));
      if (family === PACKING) packings.push(solve(system, { budget: PACKING_BUDGET }));
      else solutions.push(timed(() => solve(system)));
    }
  }
  const count = (status: string): number => verdicts.filter(({ result }) => result === status).length;
  const unsettled = solutions.filter(({ result }) => !isSettled(result)).length;
  const provenShare = (100 * packings.filter(isSettled).length) / packings.length;
  return [
    ...timings('decided', verdicts),
    {
      name: 'undecided',
      value: count('undecided'),
      unit: 'systems',
      atMost: 0,
      detail: `${count('solved')} solvable, ${count('impossible')} impossible`,
    },
    ...timings('optimum or minimal blame, tight packings apart', solutions),
    { name: 'of those, not proven', value: unsettled, unit: 'systems', atMost: 0 },
    { name: 'tight packings proven optimal in 2% of the budget', value: provenShare, unit: '%' },
  ];
}
