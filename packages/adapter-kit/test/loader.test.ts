import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as kit from 'mca-kit';
import { openBench } from 'mca-kit';
import { describe, expect, it } from 'vitest';
import { scratch } from '../../../test/support/scratch.ts';

const ADF = 'AdapterId 6A01h\nAdapterName "Test"\nNumBytes 1\nFixedResources io 0300h-0300h\n';
const IMPORT = "import { defineAdapter } from 'mca-kit';\n";
const CARD = 'export default defineAdapter((card) => card.ports({ read: () => VALUE }));\n';

async function readPort(files: Record<string, string>) {
  const bench = await openBench(scratch({ '@6A01.adf': ADF, ...files }));
  bench.configure();
  return bench.readIo(0x300);
}

describe('a model', () => {
  it.for<[string, Record<string, string>]>([
    ['types and enums', { 'card.ts': `${IMPORT}enum R { A = 42 }\nconst VALUE: number = R.A satisfies R;\n${CARD}` }],
    ['JavaScript', { 'card.js': `${IMPORT}const VALUE = 42;\n${CARD}` }],
    [
      'CommonJS',
      { 'card.cjs': "module.exports = require('mca-kit').defineAdapter((card) => card.ports({ read: () => 42 }));" },
    ],
    [
      'relative imports, in every spelling',
      {
        'card.ts': `${IMPORT}import { a } from './lib/a.ts';\nimport b from './b.js';\nimport { c } from './lib';\nimport d from './d.json' with { type: 'json' };\nconst VALUE = a + b + c + d.value;\n${CARD}`,
        'lib/a.ts': "import { c } from './index.ts';\nexport const a: number = c * 10;",
        'lib/index.ts': 'export const c = 2;',
        'b.ts': 'export default 15 as number;',
        'd.json': '{ "value": 5 }',
      },
    ],
    [
      'import.meta, Node modules and top-level await',
      {
        'card.ts': `${IMPORT}import { readFile } from 'node:fs/promises';\nconst [VALUE] = await readFile(new URL('rom.bin', import.meta.url));\n${CARD}`,
        'rom.bin': '*',
      },
    ],
    [
      "a package in the folder's node_modules",
      {
        'card.ts': `${IMPORT}import { VALUE } from 'answer';\n${CARD}`,
        'node_modules/answer/index.mjs': 'export const VALUE = 42;',
        'node_modules/answer/package.json': '{ "main": "index.mjs" }',
      },
    ],
    [
      "the slot's options",
      {
        'system.json': '{ "slots": { "4": { "adf": "@6A01.adf", "model": "m.ts", "options": { "v": 42 } } } }',
        'm.ts': IMPORT + CARD.replace('VALUE', 'card.options.v'),
      },
    ],
  ])('may use %s', async ([, files]) => {
    expect(await readPort(files)).toBe(42);
  });

  it.for<[string, Record<string, string>]>([
    ['card.ts:3:11: syntax error: Unexpected token', { 'card.ts': `${IMPORT}\nconst a = ;\n` }],
    ["card.ts:3: Identifier 'a' has already been declared", { 'card.ts': '\nlet a;\nlet a;\n' }],
    [
      'card.ts:4:21: syntax error',
      { 'card.ts': `${IMPORT}defineAdapter((card): void => {\n  card.ports({\n    read: (at) => 1 2,\n});});` },
    ],
    ['card.ts:4: missing is not defined', { 'card.ts': `${IMPORT}interface A {\n}\nmissing();\n` }],
    ['card.ts:2: cannot find the file "./nowhere.ts"', { 'card.ts': `${IMPORT}import './nowhere.ts';\n` }],
    ['card.ts:1: cannot find the package "left-out"', { 'card.ts': "import 'left-out';\n" }],
    [
      'card.ts:2: mca-kit has no export named defineCard',
      { 'card.ts': "import { defineCard } from 'mca-kit';\ndefineCard();" },
    ],
    ['part.ts:2: broken', { 'card.ts': "import './part.ts';", 'part.ts': "\nthrow new Error('broken');" }],
    ['card.ts:1: it exports no card', { 'card.ts': 'export const card = 1;' }],
    ['card.ts: it holds binary data', { 'card.ts': '\0\0' }],
    [
      'card.ts:3: the ADF claims no interrupt level',
      { 'card.ts': `${IMPORT}export default defineAdapter((card) => {\n  card.interrupt();\n});` },
    ],
  ])('that cannot load says %s', async ([message, files]) => {
    await expect(readPort(files)).rejects.toThrow(message);
  });
});

it('saves the cycles since the last waveform', async () => {
  const folder = scratch({ '@6A01.adf': ADF, 'card.ts': IMPORT + CARD.replace('VALUE', '0x5a') });
  const bench = await openBench(folder);
  bench.configure();
  bench.waveform();
  bench.readIo(0x300);
  bench.saveWaveform(join(folder, 'read.vcd'));
  const vcd = readFileSync(join(folder, 'read.vcd'), 'utf8');
  const valuesOf = (name: string) => {
    const code =
      vcd
        .split('\n')
        .find((line) => line.split(' ')[4] === name)
        ?.split(' ')[3] ?? '';
    const changes = vcd
      .split('$dumpvars')[1]
      .split('\n')
      .filter((line) => !/^[#$]/.test(line) && line.endsWith(code));
    return changes.map((line) => line.slice(0, -1).trim());
  };
  expect(valuesOf('-CMD')).toEqual(['1', '0', '1']);
  expect(valuesOf('A')).toContain('b1100000000');
  expect(valuesOf('D')).toContain('bz01011010');
});

it('gives a model every value that mca-kit exports', async () => {
  const names = Object.keys(kit);
  const value = `[${names}].filter((value) => typeof value === 'function').length`;
  expect(await readPort({ 'card.ts': `import { ${names} } from 'mca-kit';\n${CARD.replace('VALUE', value)}` })).toBe(
    names.length,
  );
});
