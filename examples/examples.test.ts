// Each example through the built command, as its README runs it.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, type TestContext } from 'vitest';
import { mca, ROOT } from '../test/support/mca.ts';
import { needsProgram } from '../test/support/needs.ts';
import { scratch } from '../test/support/scratch.ts';
import { amplitudeAt, readSamples } from '../test/support/sound.ts';

const EXAMPLES = join(ROOT, 'examples');

function bootGuest(context: TestContext, example: string, ...flags: string[]) {
  const cwd = join(EXAMPLES, example);
  const image = join(scratch(), 'guest.img');
  execFileSync(needsProgram(context, 'nasm'), ['-Werror', '-I', '../common/', '-o', image, 'guest.asm'], { cwd });
  const { status, stdout } = mca(['boot', '.', '--diskette', image, ...flags], { cwd });
  expect(status).toBe(0);
  return stdout;
}

const CARDS = [
  'hello-card',
  'shared-irq',
  'dma-sound',
  'bus-master',
  'matched-memory',
  'verilog-card',
  'isa-card',
  'sound-timer',
  'isa-driver',
];

it.for(CARDS)('%s has no finding, and no check that lacks a script', (name) => {
  const cwd = join(EXAMPLES, name);
  expect(mca(['check', '--strict', '.'], { cwd }).status).toBe(0);
  const { checks } = JSON.parse(mca(['verify', '.', '--format', 'json', '--no-waveforms'], { cwd }).stdout);
  expect(checks.filter(({ status, basis }) => status !== 'pass' && !basis)).toEqual([]);
});

it('hello-card: each of two cards prints its own port', () => {
  const card = { adf: join(EXAMPLES, 'hello-card/@6A10.adf'), model: join(EXAMPLES, 'hello-card/card.ts') };
  const slots = { 2: { ...card, choices: { 'I/O Address': '330h' } }, 5: card };
  const { status, stdout } = mca(['boot', scratch({ 'system.json': JSON.stringify({ slots }) })]);
  expect(stdout).toContain('Hello from the card at port 0330h\nHello from the card at port 0300h');
  expect(status).toBe(0);
});

it('shared-irq: no tick is lost in 48 ms', (context) => {
  expect(bootGuest(context, 'shared-irq')).toContain('Ticks on one IRQ: 0018h and 0010h');
});

it('dma-sound: plays 500 Hz for half a second, to terminal count', (context) => {
  const wav = join(scratch(), 'tone.wav');
  expect(bootGuest(context, 'dma-sound', '--audio', wav)).toContain('Played; the DMA count is FFFFh');
  const samples = readSamples(wav);
  // In pieces of 10 ms. POST's beep has another pitch.
  const pieces = Array.from({ length: samples.length / 441 }, (_, index) =>
    samples.slice(441 * index, 441 * index + 441),
  );
  const sounding = pieces.filter((piece) => amplitudeAt(piece, 500) > 5000);
  expect(Math.abs(sounding.length - 50)).toBeLessThanOrEqual(1);
  // Harmonic n of a sawtooth has 2 / (n pi) of its peak, which is 16,000.
  const tone = sounding.slice(5, 45).flat();
  const shares = [500, 1000, 1500, 475, 525].map((hz) => amplitudeAt(tone, hz) / ((2 * 16_000) / Math.PI));
  expect(shares).toEqual([1, 1 / 2, 1 / 3, 0, 0].map((share) => expect.closeTo(share, 1.4)));
});

it('bus-master: two cards copy at once', (context) => {
  expect(bootGuest(context, 'bus-master')).toContain('Both copies match');
});

it('verilog-card: the bytes 1 to 20 add up to 210', (context) => {
  expect(bootGuest(context, 'verilog-card')).toContain('The sum is 00D2h');
});

it('isa-card: so they do on the 386XT, with an interrupt at the end', (context) => {
  expect(bootGuest(context, 'isa-card')).toContain('The sum is 00D2h');
});

it('sound-timer: the guest finds the chip behind the CPLD', (context) => {
  expect(bootGuest(context, 'sound-timer')).toContain('Found the sound chip at 0388h');
});

it('matched-memory: slot 1 saves one processor clock a word', (context) => {
  const ticks = [...bootGuest(context, 'matched-memory').matchAll(/Slot [13]: (\w+)h/g)];
  const [matched, basic] = ticks.map(([, count]) => (Number.parseInt(count, 16) * 1e9) / 1_193_182 / 0x2000);
  // Refresh takes about 4% of the time on top.
  expect(basic - matched).toBeGreaterThan(62.5);
  expect(basic - matched).toBeLessThan(62.5 * 1.06);
});

it('isa-driver: it hangs on the Model 80 alone, the report says why, and its twin runs on both', (context) => {
  const cwd = join(EXAMPLES, 'isa-driver');
  const compare = (source: string, ...flags: string[]) => {
    const image = join(scratch(), 'guest.img');
    execFileSync(needsProgram(context, 'nasm'), ['-Werror', '-I', '../common/', '-o', image, source], { cwd });
    const args = ['compare', '.', '--machine', 'ami-386xt', '--machine', '8580-071', '--diskette', image, ...flags];
    return { ...mca(args, { cwd }), sector: readFileSync(image) };
  };
  const broken = compare('guest.asm', '--expect', 'The reading is 0042h');
  const eoi = (0x7c00 + broken.sector.indexOf(Buffer.from([0xe6, 0x20]))).toString(16).toUpperCase();
  expect(broken.stdout).toMatch(/ami-386xt: ran.*8580-071: failed.*first differs after "Measuring"/s);
  expect(broken.stdout).toMatch(
    new RegExp(`interrupt-not-cleared, slot 1.*8580-071 +At 0000:${eoi} .*Change: Clear`, 's'),
  );
  expect(broken.status).toBe(1);

  const mended = compare('mended.asm', '--strict', '--format', 'json');
  const screen = expect.stringContaining('The reading is 0042h');
  expect(JSON.parse(mended.stdout)).toMatchObject({
    ok: true,
    runs: [{ screen }, { screen }],
    hazards: [],
    output: [],
  });
  expect(mended.status).toBe(0);
});
