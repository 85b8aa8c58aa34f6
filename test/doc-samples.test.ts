// Type-checks and runs the library samples of the manual. packages/cli/test/tutorial.test.ts follows the tutorial.
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { format } from 'node:util';
import { expect, it, onTestFinished, vi } from 'vitest';
import { ROOT } from './support/mca.ts';
import { scratch } from './support/scratch.ts';

const read = (path: string) => readFileSync(join(ROOT, path), 'utf8');

const SAMPLES = readdirSync(join(ROOT, 'docs'))
  .filter((page) => page.endsWith('.md') && !['api.md', 'tutorial.md', 'driver-tutorial.md'].includes(page))
  .flatMap((page) =>
    [...read(`docs/${page}`).matchAll(/^```(ts|js)\n(.*?)^```/gms)].map(([, language, code], index) => ({
      file: `${page.replace('.md', '')}-${index + 1}.${language}`,
      code,
    })),
  );

const sampleWith = (text: string) => SAMPLES.find(({ code }) => code.includes(text)).code;

/** A fragment of a card's function, on a bench, and then a probe of it. */
const inCard = (probe: string) => (code: string) =>
  `
  import { defineAdapter, openBench } from 'mca-kit';
  ${code.match(/^import .*/gm)?.join('\n') ?? ''}
  const [buttons, status, read, write] = [3, 4, () => 5, () => {}];
  const adapter = defineAdapter((card) => { ${code.replace(/^import .*/gm, '')} });
  const bench = await openBench('.', { adapter });
  bench.configure({ 'I/O Address': '310h' });
  console.log(${probe});`;

/** By a piece of a sample's text: what a fragment stands in, and what the program prints. */
const CASES: Record<string, { around?: (code: string) => string; prints: RegExp }> = {
  'class Latch': { prints: /^90 true \[\]$.*io write +0300 +5A/ms },
  'board.attachRam': {
    around: (code) => `
      import { Channel } from 'mca-kit/bus';
      const [channel, endNs] = [new Channel(), 1e6];
      const ram = { read: () => 0, write() {} };
      const pic = { read: () => 0x42, write() {}, setLine: console.log };
      const cpu = { runForNs: (ns) => ns };
      ${code}
      channel.board.irq(5).set(true);
      console.log(channel.clock.nowNs >= endNs, channel.readIo(0x21));`,
    prints: /^5 true\ntrue 66$/,
  },
  "check(parsed, { fileName: '@6A10.adf' })": { prints: /'I\/O Address',\s+'Interrupt',\s+'Joystick'/ },
  'advise(system': { prints: /Change Configuration/ },
  "MACHINES['8565']": { prints: /^nothingToBoot 18$/ },
  'first.saveState()': { prints: /^nothingToBoot true$/ },
  'new Script(': {
    // With no diskette, the first step stays pending.
    around: (code) => `import { Script } from 'mca-kit/machine';\n${sampleWith("MACHINES['8565']")}${code}`,
    prints: /\{ expect: 'A:\\\\>' \}$/,
  },
  'await loadCards(system)': { around: (code) => `${code}console.log(running.standstill);`, prints: /^nothingToBoot$/ },
  "item: 'Joystick'": { around: inCard('bench.readIo(0x201), bench.readIo(0x288)'), prints: /^3 4$/ },
  'card.id = 0x6a10': { around: inCard('bench.readIo(0x313), bench.readIo(0x300)'), prints: /^5 255$/ },
  'driver.rom': { around: inCard('bench.readMemory(0xc8000, 2).toString(16)'), prints: /^aa55$/ },
  'machine.beeps === 3': { prints: /^\[ 9003 \]$/ },
  'function voltmeter': { prints: /^1 66 \[\]$/ },
  "from 'vitest'": {
    around: (code) => `${code.replace('{ expect, test }', '{ expect }')}
      function test(name: string, body: () => Promise<void>) { done = body().then(() => console.log(name)); }
      var done: Promise<void> | undefined;
      await done;`,
    prints: /^the timer interrupts$/,
  },
};

const caseOf = (code: string) => CASES[Object.keys(CASES).find((text) => code.includes(text))];
const programOf = (code: string) => caseOf(code)?.around?.(code) ?? code;

const CROWDED = [0, 1, 2, 3, 4, 5].map((digit) => `examples/crowded/@6A7${digit}.adf`);

const FOLDER = {
  'package.json': '{ "type": "module" }',
  'system.json': '{ "slots": { "1": { "adf": "@6A10.adf", "model": "card.ts" } } }',
  'card.ts': sampleWith('export default defineAdapter'),
  'driver.rom': Uint8Array.of(0x55, 0xaa, 0, 0xcb),
  ...Object.fromEntries(CROWDED.map((path) => [path, read(path)])),
  '@6A10.adf': `AdapterId 6A10h AdapterName "Sample" NumBytes 1
    FixedResources pos[0]=000XXXXXb io 280h-281h 288h-289h
    NamedItem Prompt "I/O Address"
      Choice "300h" pos[0]=XXXXX00Xb io 300h-303h Choice "310h" pos[0]=XXXXX01Xb io 310h-313h Help ""
    NamedItem Prompt "Interrupt" Choice "IRQ 10" pos[0]=XXX00XXXb int 10 Choice "IRQ 11" pos[0]=XXX01XXXb int 11 Help ""
    NamedItem Prompt "Joystick" Choice "On" pos[0]=XXXXXXXXb io 201h-201h Help ""
    NamedItem Prompt "ROM Address" Choice "C8000h" pos[0]=XXXXXXXXb mem 0C8000h-0C9FFFh Help ""`,
};

it('has a sample for each case', () => {
  expect(Object.keys(CASES).filter((text) => !SAMPLES.some(({ code }) => code.includes(text)))).toEqual([]);
});

it('type-checks the TypeScript samples against the published declarations', () => {
  const samples = SAMPLES.filter(({ file }) => file.endsWith('.ts'));
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    module: 'nodenext',
    target: 'es2023',
    types: ['node'],
    typeRoots: [join(ROOT, 'node_modules/@types')],
    paths: {
      'mca-kit': [join(ROOT, 'dist/types/api/index.d.ts')],
      'mca-kit/*': [join(ROOT, 'dist/types/api/*.d.ts')],
      vitest: [join(ROOT, 'node_modules/vitest/dist/index.d.ts')],
    },
  };
  const cwd = scratch({
    ...FOLDER,
    ...Object.fromEntries(samples.map(({ file, code }) => [file, programOf(code)])),
    'tsconfig.json': JSON.stringify({ compilerOptions }),
  });
  const compiler = join(ROOT, 'node_modules/typescript/bin/tsc');
  expect(spawnSync(process.execPath, [compiler], { cwd, encoding: 'utf8' })).toMatchObject({ status: 0, stdout: '' });
});

it.for(SAMPLES)('runs $file', async ({ file, code }) => {
  // The bench's sample is for a card with no other ports than those of its item.
  const adf = code.includes("from 'vitest'")
    ? FOLDER['@6A10.adf'].replace(/FixedResources.*/, '')
    : FOLDER['@6A10.adf'];
  const folder = scratch({ ...FOLDER, '@6A10.adf': adf, [file]: programOf(code) });
  const printed: string[] = [];
  const log = vi.spyOn(console, 'log').mockImplementation((...values) => printed.push(format(...values)));
  process.chdir(folder);
  onTestFinished(() => {
    process.chdir(ROOT);
    log.mockRestore();
  });
  const exported = await import(join(folder, file));
  if (caseOf(code)) expect(printed.join('\n')).toMatch(caseOf(code).prints);
  else expect(exported.default, 'a sample needs an entry in CASES, unless it is a card or a script').toBeDefined();
});
