// Icarus Verilog is the oracle.
import { expect, it } from 'vitest';
import { needsProgram } from '../../../../test/support/needs.ts';
import { DATA_INPUTS, EDGE_INPUTS, randomDesign, seeded } from './random-design.ts';
import { openRig } from './rig.ts';

const MODULES = 150;
const STEPS = 400;

it.for((process.env.MCA_TEST_SEEDS ?? '1').split(',').map(Number))(
  'both engines agree on random designs, with X and Z on their inputs: seed %i',
  async (seed, context) => {
    needsProgram(context, 'iverilog');
    const files = { 'design.v': randomDesign(seed, MODULES) };
    const [netlist, icarus] = [await openRig(files, 'netlist'), await openRig(files, 'icarus')];
    const below = seeded(seed);
    const levels = (bits: number, alphabet: string) =>
      Array.from({ length: bits }, () => alphabet[below(alphabet.length)]).join('');
    const data = Object.entries(DATA_INPUTS);
    const alphabets = [...Array(15).fill('01'), '00000001', '0', '1', '00001111x', '00001111xz', 'x'];

    // Data and clocks never change together, which would be a race.
    const stimulus = [
      Object.fromEntries(data.map(([name, bits]) => [name, levels(bits, '01')])),
      ...EDGE_INPUTS.map((name) => ({ [name]: 0 })),
      ...Array.from({ length: STEPS }, () => {
        const [name, bits] = data[below(data.length)];
        if (below(2) === 0) return { [name]: levels(bits, alphabets[below(alphabets.length)]) };
        const pin = [...EDGE_INPUTS, 'clk', 'clk2'][below(6)];
        return { [pin]: levels(1, { rst: '00001', set_n: '11110' }[pin] ?? '000000111111x') };
      }),
    ];

    const differences = new Map<string, string>();
    const seen = new Set<string>();
    for (const [index, inputs] of stimulus.entries()) {
      const waitNs = index === 0 ? 0.5 : 1 + below(60);
      const [ours, theirs] = [netlist.step(inputs, waitNs), icarus.step(inputs, waitNs)];
      for (const [port, expected] of Object.entries(theirs)) {
        if (!expected.includes('x')) seen.add(port + expected);
        if (ours[port] === expected || differences.has(port)) continue;
        const module = files['design.v']
          .split('endmodule')
          [Number(port.slice(1))].replace(/module.*/, '')
          .trim();
        differences.set(port, `step ${index}, of ${Object.keys(inputs)}: ${ours[port]} for ${expected} from ${module}`);
      }
    }
    expect([...differences.values()]).toEqual([]);
    expect(seen.size).toBeGreaterThan(5 * MODULES);
  },
);
