// Runs a design on one engine, by the names of its ports.
import { join } from 'node:path';
import { firstWordOf, wordWidths } from '@mca-kit/netlist';
import { onTestFinished } from 'vitest';
import { scratch } from '../../../../test/support/scratch.ts';
import { compileDesign } from '../../src/node/verilog/engines.ts';
import { readSources, type SourceOptions } from '../../src/node/verilog/sources.ts';
import type { Engine } from '../../src/verilog/model.ts';

const LEVELS = '01zx';

export async function compileFiles(files: Record<string, string>, engine?: Engine, options: SourceOptions = {}) {
  const folder = scratch(files);
  const sources = Object.keys(files).filter((name) => /\.s?v$/.test(name));
  return compileDesign(
    readSources(
      sources.map((name) => join(folder, name)),
      options,
    ),
    'top',
    engine,
  );
}

/** The module is named `top`. A port named `osc` gets a period of 70 ns. */
export async function openRig(files: Record<string, string>, engine: Engine, options?: SourceOptions) {
  const { ports, link } = await compileFiles(files, engine, options);
  const wordOf = (name: string) =>
    firstWordOf(
      ports,
      ports.find((port) => port.name === name),
    );
  const hasOsc = ports.some(({ name }) => name === 'osc');
  const design = link(hasOsc ? [{ word: wordOf('osc'), bit: 0, halfPeriodPs: 35_000 }] : [], 60)();
  onTestFinished(() => design.close?.());
  let nowPs = 0;

  const outputs = (): Record<string, string> =>
    Object.fromEntries(
      ports
        .filter(({ direction }) => direction !== 'input')
        .map(({ name, bits }) => {
          const first = wordOf(name);
          const level = (bit: number, half: number) => (design.outputs[2 * (first + (bit >> 5)) + half] >>> bit) & 1;
          const levels = Array.from({ length: bits }, (_, bit) => LEVELS[level(bit, 0) + 2 * level(bit, 1)]);
          return [name, levels.reverse().join('')];
        }),
    );

  /** Sets inputs to numbers or to strings of levels, waits, and gives the outputs. */
  function step(inputs: Record<string, string | number>, waitNs = 1) {
    for (const [name, given] of Object.entries(inputs)) {
      const { bits } = ports.find((port) => port.name === name);
      const text = typeof given === 'number' ? given.toString(2).padStart(bits, '0') : given;
      const levels = [...text].reverse().map((level) => LEVELS.indexOf(level));
      for (const word of wordWidths(bits).keys()) {
        const half = (shift: number) =>
          levels.slice(32 * word, 32 * word + 32).reduce((sum, level, bit) => sum | (((level >> shift) & 1) << bit), 0);
        design.setInput(wordOf(name) + word, half(0), half(1));
      }
    }
    nowPs += waitNs * 1000;
    do {
      design.hasNewOutputs = false;
      design.advance(nowPs);
    } while (design.hasNewOutputs);
    return outputs();
  }
  return { step, design };
}
