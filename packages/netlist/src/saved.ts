/**
 * What a saved state holds of a running design: its values, by the names in the user's source. The layout of the state
 * array is the compiler's own affair, and may differ in the release that restores it.
 */
import { Layout, type Saved, StateError } from '@mca-kit/sim';
import { WORD_BITS, wordWidths } from './design.ts';
import type { Simulation } from './simulation.ts';

interface NamedValue {
  /** Each word's value and its unknown bits, within the state array. */
  readonly words: Int32Array;
  readonly width: number;
  /** It cannot be worked out from others. */
  readonly isHeld: boolean;
}

function namedValues(simulation: Simulation): Map<string, NamedValue> {
  const values = new Map<string, NamedValue>();
  const counts = new Map<string, number>();
  for (const { slot, width, entries, kind, name } of simulation['program'].stored) {
    const isHeld = ['input', 'register', 'memory', 'clock'].includes(kind);
    if (name === undefined && !isHeld) continue;
    // One wire may show several values.
    const label = `${isHeld ? kind : 'wire'} ${name ?? ''}`.trim();
    const count = (counts.get(label) ?? 0) + 1;
    counts.set(label, count);
    const words = simulation.state.subarray(slot, slot + 2 * wordWidths(width).length * entries);
    values.set(count > 1 ? `${label} #${count}` : label, { words, width, isHeld });
  }
  return values;
}

function changed(how: string): StateError {
  return new StateError(`the Verilog design has changed since the state was saved: ${how}`);
}

function restoreValues(simulation: Simulation, saved: Saved): void {
  const { state } = simulation;
  const { dueWords, processSteps } = simulation['program'];
  const known = [...namedValues(simulation)].flatMap(([name, { words, width, isHeld }]) => {
    const before: Int32Array | undefined = saved[name]?.width === width ? saved[name].words : undefined;
    if (before?.length === words.length) return { name, words, before };
    if (isHeld) throw changed(`its ${name} is new, or of another size`);
    return [];
  });
  // A clock that takes its saved level is no edge.
  const steps = simulation['steps'];
  const processes = new Set(processSteps);
  simulation['steps'] = steps.map((step, index) => (processes.has(index) ? (): void => {} : step));
  // In the first round a latch may catch a value that has no name, and is not yet right.
  for (let round = 0; round < 2; round++) {
    for (const { words, before } of known) words.set(before);
    for (const index of steps.keys()) state[Math.floor(index / WORD_BITS)] |= 1 << index;
    simulation['settle']();
  }
  simulation['steps'] = steps;
  // Every process may have new inputs, and no output is new.
  state.fill(-1, dueWords, 2 * dueWords);
  state[2 * dueWords] = 0;
  const wrong = known.find(({ words, before }) => words.some((word, index) => word !== before[index]));
  if (wrong) throw changed(`its ${wrong.name} now has another value`);
}

export const SIMULATION_STATE = new Layout<Simulation>({
  values: 'nowPs times hasNewOutputs',
  parts: {
    values: {
      of: (simulation) =>
        Object.fromEntries([...namedValues(simulation)].map(([name, { words, width }]) => [name, { width, words }])),
      into: restoreValues,
    },
  },
  unsaved: 'program state outputs steps clocks inputMasks resumeAt writes writesLength',
});
