// `mca verify` is the judge: it knows the ADF, and sees the written card only from the bus.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { verifyCard } from '@mca-kit/adapter-kit';
import { loadAdapter, loadScript } from '@mca-kit/adapter-kit/node';
import { forDefaultMachine } from '@mca-kit/adapter-kit/starter';
import { decode, hasErrors, parse } from '@mca-kit/adf-parser';
import fc from 'fast-check';
import { openBench } from 'mca-kit';
import { describe, expect, it, onTestFinished } from 'vitest';
import { ROOT } from '../../../../test/support/mca.ts';
import { needsData } from '../../../../test/support/needs.ts';
import { scratch } from '../../../../test/support/scratch.ts';
import { newCard } from '../../src/new/card-files.ts';
import { HABITS, soundAdfs } from './adfs.ts';

type Language = 'TypeScript' | 'Verilog';

function written(text: string, language: Language) {
  const parsed = parse(text);
  expect(hasErrors(parsed.diagnostics)).toBe(false);
  return newCard(parsed.model, '@6A10.adf', language === 'Verilog');
}

function folderFor(text: string, language: Language) {
  const { files } = written(text, language);
  const pins = files['pins.json'] && JSON.stringify({ ...JSON.parse(files['pins.json']), sweepPorts: 256 });
  return scratch({ ...files, ...(pins && { 'pins.json': pins }), '@6A10.adf': text });
}

/** Writes a card for one ADF, and verifies it against that one or another. */
async function verified(text: string, language: Language, against = text) {
  const folder = folderFor(text, language);
  const adf = forDefaultMachine(parse(against).model);
  const adapter = await loadAdapter(
    join(folder, language === 'Verilog' ? 'card.v' : 'card.ts'),
    join(folder, 'pins.json'),
  );
  const path = join(folder, 'verify.ts');
  const script = existsSync(path) ? await loadScript(path, adf) : undefined;
  const { checks } = verifyCard(adf, () => adapter.create(adf), { script });
  return {
    faults: checks.flatMap(({ id, faults }) => faults.map((f) => `${id}: ${f.choice}: ${f.expected}; saw ${f.seen}`)),
    passed: checks.filter(({ status }) => status === 'pass').map(({ id }) => id),
    unprovoked: checks.filter(({ message }) => message.includes('no script')).map(({ id }) => id),
  };
}

/** Those with logic that only the Verilog has. */
const VERILOG_HABITS = ['three levels that burst', 'short and unaligned ranges', 'memory above 16 MB', 'subaddressing'];

describe.for<Language>(['TypeScript', 'Verilog'])('a card in %s', (language) => {
  it.for(language === 'Verilog' ? VERILOG_HABITS : Object.keys(HABITS))('passes with %s', async (habit) => {
    const { faults, passed } = await verified(HABITS[habit], language);
    expect(faults).toEqual([]);
    expect(passed).toEqual(expect.arrayContaining(['id', 'pos-readback', 'io-decode', 'memory-decode']));
  });

  it('has the interrupt, the ROM and the fair arbiter of a disk adapter', async () => {
    const { faults, passed } = await verified(HABITS['a disk adapter'], language);
    expect(faults).toEqual([]);
    const checks = ['irq-level', 'irq-latch', 'option-rom', 'arb-level', 'arb-contest', 'burst', 'fairness'];
    expect(passed).toEqual(expect.arrayContaining(checks));
  });

  it('passes for generated ADFs, with every claim provoked', async () => {
    const property = fc.asyncProperty(soundAdfs, async (text) => {
      const { faults, unprovoked } = await verified(text, language);
      expect([faults, unprovoked.filter((id) => id !== 'channel-check')]).toEqual([[], []]);
    });
    const numRuns = language === 'Verilog' ? 3 : 20;
    await fc.assert(property, { seed: 16, numRuns, endOnFailure: true });
  });

  async function bench(habit: string) {
    const opened = await openBench(folderFor(HABITS[habit], language));
    onTestFinished(() => opened.close());
    return opened;
  }

  it('moves its latch by DMA both ways, and stops at terminal count', async () => {
    const card = await bench('a disk adapter');
    card.configure({ Ports: 'B' });
    const start = () => card.writeIo(0x313, 1);
    card.dmaToCard([1, 2, 0x5a], { start });
    expect([card.readIo(0x310), card.readIo(0x313)]).toEqual([0x5a, 0]);
    expect([...card.dmaFromCard(2, { start })]).toEqual([0x5a, 0x5a]);
    expect(card.findings).toEqual([]);
  });

  it('takes pos[4] and on through the subaddress, which steps at each byte', async () => {
    const card = await bench('subaddressing');
    card.configure();
    for (const [register, value] of [
      [6, 1],
      [3, 0],
      [3, 0b01],
      [6, 0],
      [2, 1],
    ])
      card.writeSetup(register, value);
    card.writeIo(0x301, 1);
    expect([card.waitForIrq(10_000), card.readSetup(3)]).toEqual([4, 0]);
  });
});

it.for([
  ['AdapterId 6A10h', 'AdapterId 6A11h', 'id'],
  ['io 0310h-0317h', 'io 0320h-0327h', 'io-decode'],
  ['XXXXXX1Xb', 'XXXXX10Xb', 'io-decode'],
  ['mem 0D0000h-0D1FFFh', 'mem 0D0000h-0D0FFFh', 'memory-decode'],
  ['int 14', 'int 15', 'irq-level'],
  ['arb 5', 'arb 6', 'arb-level'],
])('a card for "%s" fails against an ADF with "%s"', async ([right, wrong, check]) => {
  const text = HABITS['a disk adapter'];
  const { faults } = await verified(text, 'TypeScript', text.replace(right, wrong));
  expect(faults).toContainEqual(expect.stringMatching(`^${check}: `));
});

it.for(['snark-barker/@5085.ADF', 'plaid-bib/@70D7.ADF'])('a card for %s passes', async (file, context) => {
  const { text } = decode(readFileSync(needsData(context, `adf/${file}`)));
  expect((await verified(text, 'TypeScript')).faults).toEqual([]);
});

it('keeps a card off the system board when a range starts in decimal, and decodes what was meant', async () => {
  const right = HABITS['a disk adapter'].replace('0300h-0307h', '0220h-0227h');
  const slip = right.replace('0220h', '0220');
  expect((await verified(slip, 'TypeScript', right)).faults).toEqual([]);
  expect(written(slip, 'TypeScript').caveats).toContainEqual(expect.stringContaining('DCh-227h it decodes 220h-227h'));
});

it.for([
  ['Fairness On/Off', 'On', 'Off'],
  ['Arbitration Fairness', 'Enabled', 'Linear'],
  ['Disable fairness', 'No', 'Yes'],
  ['Bus', 'No pacing, fairness on', 'Pacing, no fairness'],
])('reads "%s" as fair with "%s", and not with "%s"', ([prompt, on, off]) => {
  const text = HABITS['a disk adapter'].replace('"Fairness"', `"${prompt}"`).replace('"On"', `"${on}"`);
  const source = written(text.replace('"Off"', `"${off}"`), 'TypeScript').files['card.ts'];
  expect(source).toMatch(/'XXX1XXXX'\)\) return true;.*\n.*'XXX0XXXX'\)\) return false;/);
});

it('writes TypeScript that passes a strict type check', () => {
  const texts = [...Object.values(HABITS), ...fc.sample(soundAdfs, { seed: 16, numRuns: 10 })];
  const sources = texts.flatMap((text, at) =>
    Object.entries(written(text, 'TypeScript').files).flatMap(([name, source]) =>
      name.endsWith('.ts') ? [[`${at}/${name}`, source]] : [],
    ),
  );
  const paths = {
    'mca-kit': [join(ROOT, 'dist/types/api/index.d.ts')],
    vitest: [join(ROOT, 'node_modules/vitest/dist')],
  };
  const compilerOptions = {
    target: 'es2023',
    module: 'preserve',
    strict: true,
    noUnusedLocals: true,
    noEmit: true,
    skipLibCheck: true,
    paths,
  };
  const cwd = scratch({ ...Object.fromEntries(sources), 'tsconfig.json': JSON.stringify({ compilerOptions }) });
  const tsc = spawnSync(process.execPath, [join(ROOT, 'node_modules/typescript/bin/tsc')], { cwd, encoding: 'utf8' });
  expect([tsc.stdout, tsc.status]).toEqual(['', 0]);
});

it.for([
  [
    'Choice "A" pos[0]=XXXXXX1Xb int 3 Choice "B" pos[0]=XXXXXX1Xb int 4',
    'not decode "B" of "P", which has the bits of "A"',
  ],
  ['Choice "A" pos[0]=XXXXXX0Xb int 13', 'no card can use IRQ 13'],
  ['Choice "A" Exec', 'program sets "P"'],
])('says what it cannot do for %s', ([choices, caveat]) => {
  const text = `AdapterId 6A10h AdapterName "A" NumBytes 1 NamedItem Prompt "P" ${choices} Help "."`;
  expect(written(text, 'TypeScript').caveats).toContainEqual(expect.stringContaining(caveat));
  expect(written(HABITS['a disk adapter'], 'TypeScript').caveats).toEqual([]);
});
