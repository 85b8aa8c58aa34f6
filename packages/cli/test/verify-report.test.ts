import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { mca } from '../../../test/support/mca.ts';
import { scratch } from '../../../test/support/scratch.ts';
import { verify } from '../src/index.ts';

const ADF = 'AdapterId 6A10h\nAdapterName "A"\nNumBytes 1\nFixedResources pos[0]=XXXXXXXXb io 0300h-0303h\n';

function model(size: number) {
  return `export default { create: () => {
    let enabled = 0;
    const port = { width: 8, read: () => 0, write() {} };
    return {
      reset() { enabled = 0; },
      readPos: (register) => [0x10, 0x6a, enabled][register] ?? 0xff,
      writePos(register, value) { if (register === 2) enabled = value & 1; },
      decode: (space, at) => (enabled && space === 'io' && at >= 0x300 && at < 0x300 + ${size} ? port : undefined),
    };
  } };`;
}

describe('with no model', () => {
  it.for<[Record<string, string>, string, string[], string]>([
    [{ 'rtl/top.v': '', 'rtl/top_tb.v': '' }, '.', ['Verilog', 'Verilog'], '"model":["rtl/top.v"],"pins":"pins.json"'],
    [{ 'logic/top.vhd': '', 'logic/pins.json': '' }, '.', ['pin map', 'VHDL'], '"pins":"logic/pins.json"'],
    [
      { 'card.ts': '', 'verify.ts': '' },
      '@6A10.adf',
      ['TypeScript'],
      "name the card's folder, not its ADF:\n    mca verify .\n",
    ],
    [{ 'u1.pld': '', 'node_modules/x/card.ts': '' }, '.', ['CUPL'], 'translate it'],
    [{ 'card.ts': '', 'system.json': '{"slots":{"1":{"adf":"@6A10.adf"}}}' }, '.', ['TypeScript'], '"model":"card.ts"'],
  ])('verify reports on the ADF alone, and names what it saw of %j', async ([files, argument, kinds, advice]) => {
    const cwd = scratch({ '@6A10.adf': ADF, ...files });
    const { checks, cards } = await verify(join(cwd, argument));
    expect(checks.map(({ id, status }) => `${id} ${status}`)).toEqual(['adf pass', 'model not-tested']);
    expect(cards).toMatchObject([{ model: null, sweeps: [], notRun: kinds.map((kind) => ({ kind })) }]);
    const { stdout } = mca(['verify', argument], { cwd });
    expect(stdout).toContain(advice);
    expect(stdout).toMatch(/No design was tested, only the ADF.\n$/);
  });
});

it('names the model that was tested, and the logic beside it that was not', () => {
  const cwd = scratch({ '@6A10.adf': ADF, 'card.js': model(4), 'top.v': '' });
  for (const format of ['text', 'junit']) {
    expect(mca(['verify', '--format', format], { cwd }).stdout).toMatch(
      /Model +card.js \(JavaScript\)\n *Script +none\n *Not run +top.v \(Verilog\)/,
    );
  }
});

it('takes the waiver that it offers, in every form of the report and in the library', async () => {
  const cwd = scratch({ '@6A10.adf': ADF, 'card.js': model(2) });
  const before = mca(['verify', '--strict'], { cwd });
  const [offer] = before.stdout.match(/\{ "version".*\}\] \}/s) ?? [''];
  expect([before.status, (await verify(cwd, { strict: true })).ok]).toEqual([1, false]);
  writeFileSync(join(cwd, 'waivers.json'), offer.replace('"reason": ""', '"reason": "Kept for revision B"'));
  for (const format of ['text', 'json', 'junit']) {
    const { status, stdout } = mca(['verify', '--strict', '--format', format], { cwd });
    expect([status, stdout]).toEqual([0, expect.stringMatching(/none at 302h-303h.*Kept for revision B/s)]);
  }
  expect((await verify(cwd, { strict: true })).ok).toBe(true);
});

it('refuses one file of waivers for two cards', async () => {
  const cwd = scratch({ '@6A10.adf': ADF, '@6A11.adf': ADF.replace('6A10', '6A11'), 'waivers.json': '{}' });
  await expect(verify(cwd)).rejects.toThrow('would serve the different cards of slots 1 and 2');
});

it('removes the waveform of a mended fault, and no file that it did not write', () => {
  const ours = '$version mca-kit $end\n';
  const others = { 'mine.vcd': ours, 'slot1-6A10-id-1.vcd': 'mine', 'slot2-6A10-id-1.vcd': ours };
  const cwd = scratch({ '@6A10.adf': ADF, 'card.js': model(5) });
  const kept = scratch(others);
  const runBoth = () => [[], ['--waveforms', kept]].map((flags) => mca(['verify', ...flags], { cwd }).status);
  expect(runBoth()).toEqual([1, 1]);
  for (const folder of [join(cwd, 'waveforms'), kept])
    expect(readdirSync(folder)).toContain('slot1-6A10-io-decode-1.vcd');
  writeFileSync(join(cwd, 'card.js'), model(4));
  expect(runBoth()).toEqual([0, 0]);
  expect([existsSync(join(cwd, 'waveforms')), readdirSync(kept)]).toEqual([false, Object.keys(others)]);
});
