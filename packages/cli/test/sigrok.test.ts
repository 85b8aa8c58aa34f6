// sigrok-cli, whose library PulseView uses too, reads the waveforms. What it must find comes from the manual's cycle.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { SIGROK_MAX_SAMPLES, SigrokVcd, VcdWriter } from '@mca-kit/sim';
import { expect, it, type TestContext } from 'vitest';
import { mca, ROOT } from '../../../test/support/mca.ts';
import { needsProgram } from '../../../test/support/needs.ts';
import { scratch } from '../../../test/support/scratch.ts';

/** Each channel's samples, as a string of 0 and 1. */
function samplesOf(context: TestContext, file: string): Record<string, string> {
  const program = needsProgram(context, 'sigrok-cli');
  const text = execFileSync(program, ['-i', file, '-O', 'bits:width=1000000'], {
    encoding: 'utf8',
    maxBuffer: 2 ** 26,
  });
  expect(text).toContain('at 1 GHz');
  const rows = [...text.matchAll(/^(\S+):([01 ]+)$/gm)];
  return Object.fromEntries(rows.map(([, name, bits]) => [name, bits.replaceAll(' ', '')]));
}

/** The value of a bus as each pulse of a strobe begins or ends. */
function valuesAt(samples: Record<string, string>, strobe: string, edge: '10' | '01', bus: string, bits: number) {
  return [...samples[strobe].matchAll(new RegExp(edge, 'g'))].map(({ index }) =>
    Array.from({ length: bits }, (_, bit) => Number(samples[bus + bit][index]) << bit).reduce((a, b) => a + b),
  );
}

it("shows POST reading a card's ID, long after power-on", (context) => {
  const file = join(scratch(), 'setup.vcd');
  const flags = '--vcd-form sigrok --trace-slot 1 --trace-kind setup --trace-address 100h-101h --trace-limit 2';
  expect(mca(['boot', join(ROOT, 'examples/hello-card'), '--vcd', file, ...flags.split(' ')]).status).toBe(0);
  const samples = samplesOf(context, file);
  const ports = valuesAt(samples, '-ADL', '01', 'A', 16);
  const bytes = valuesAt(samples, '-CMD', '01', 'D', 8);
  expect(Object.fromEntries(ports.map((port, index) => [port, bytes[index]]))).toEqual({ 256: 0x10, 257: 0x6a });
  expect(samples['-CMD'].length).toBeLessThan(20_000);
  expect(Object.keys(samples).filter((name) => name.startsWith('-CD_SETUP'))).toEqual(['-CD_SETUP_1']);
});

it('shows the stray answer that verify found', (context) => {
  const cwd = scratch({
    '@6A10.adf': 'AdapterId 6A10h\nAdapterName "A"\nNumBytes 1\nFixedResources pos[0]=XXXXXXXXb io 0300h-0303h\n',
    'card.ts':
      "import { defineAdapter } from 'mca-kit';\nexport default defineAdapter((card) => card.ports({ size: 5 }));",
  });
  expect(mca(['verify', '--vcd-form', 'sigrok'], { cwd }).status).toBe(1);
  const samples = samplesOf(context, join(cwd, 'waveforms/slot1-6A10-io-decode-1.vcd'));
  expect(valuesAt(samples, '-CD_SFDBK_1', '10', 'A', 16)).toContain(0x304);
});

function converted(edgesNs: Iterable<number>) {
  const pieces: string[] = [];
  const sigrok = new SigrokVcd((text) => pieces.push(text));
  const writer = new VcdWriter([{ name: 'X', bits: 1, idle: 0, idleFloating: 0 }], sigrok.write);
  for (const [index, ns] of [...edgesNs].entries()) writer.edge(2 * ns, 0, 1 - (index % 2), 0);
  sigrok.close();
  return { sigrok, text: pieces.join('') };
}

it('keeps a pulse of 7.8 us whole, and marks where it shortens a second', (context) => {
  const { text } = converted([5e9, 5e9 + 7800, 6e9, 6e9 + 90]);
  const { X, TIME_CUT } = samplesOf(context, join(scratch({ 'x.vcd': text }), 'x.vcd'));
  expect(X.match(/1+/g)?.map(({ length }) => length)).toEqual([7800, 90]);
  expect(X.length).toBeLessThan(10_000);
  expect([TIME_CUT.match(/1+/g)?.length, X[TIME_CUT.indexOf('1')]]).toEqual([1, '0']);
  expect(text).toContain('Starts at 4999999750 ns');
});

it('ends a long trace, and says when', () => {
  const { sigrok, text } = converted(Array.from({ length: 5000 }, (_, index) => 5000 * (index + 1)));
  expect(Number(text.slice(text.lastIndexOf('#') + 1)) / SIGROK_MAX_SAMPLES).toBeCloseTo(1);
  expect((sigrok.fullAtNs ?? 0) / 10e6).toBeCloseTo(1);
});
