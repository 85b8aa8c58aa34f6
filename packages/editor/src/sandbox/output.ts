// What the cards have written to their console.
import { type Signal, signal } from '@preact/signals';
import { MAX_OUTPUT_LINES, type OutputLine } from './protocol.ts';

export type OutputSource = 'machine' | 'verify' | 'bench';

/** The latest lines of the latest run of each kind. */
export const cardOutput: Readonly<Record<OutputSource, Signal<readonly OutputLine[]>>> = {
  machine: signal([]),
  verify: signal([]),
  bench: signal([]),
};

/** Clears the last run's lines, and gives a listener for the new run's. */
export function newOutput(source: OutputSource): (lines: readonly OutputLine[]) => void {
  const output = cardOutput[source];
  output.value = [];
  return (lines) => {
    output.value = [...output.peek(), ...lines].slice(-MAX_OUTPUT_LINES);
  };
}
