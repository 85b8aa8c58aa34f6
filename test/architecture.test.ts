import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { describe, expect, it } from 'vitest';
import { ROOT } from './support/mca.ts';

const CORE = ['sim', 'chips', 'pc', 'adf-parser', 'diskette', 'pos-sim', 'system', 'mca-bus', 'x86', 'ps2'];

const MAY_USE: Record<string, string[]> = {
  'adf-parser': [],
  diskette: [],
  sim: [],
  chips: ['sim'],
  pc: ['sim', 'chips', 'x86'],
  'mca-bus': ['sim'],
  x86: [],
  'pos-sim': ['adf-parser'],
  system: ['adf-parser', 'pos-sim'],
  ps2: ['sim', 'chips', 'pc', 'x86', 'mca-bus', 'pos-sim'],
  'adapter-kit': CORE,
  'adf-language': ['adf-parser', 'pos-sim'],
  editor: [...CORE, 'adapter-kit', 'adf-language'],
  cli: [...CORE, 'adapter-kit', 'adf-language', 'editor'],
};

function importsOf(workspace: string) {
  const source = join(ROOT, 'packages', workspace, 'src');
  return readdirSync(source, { recursive: true, encoding: 'utf8' })
    .filter((name) => /\.tsx?$/.test(name))
    .flatMap((name) => {
      const file = join(source, name);
      const found = readFileSync(file, 'utf8').matchAll(/(?:\bfrom |\bimport\(?\s*)'([^']+)'/g);
      return [...found].map(([, specifier]) => ({ name, file, source, specifier }));
    });
}

describe.each(readdirSync(join(ROOT, 'packages')))('%s', (workspace) => {
  const imports = importsOf(workspace);

  it('uses only the packages below it', () => {
    const used = imports.flatMap(({ specifier }) => specifier.match(/^@mca-kit\/([\w-]+)/)?.[1] ?? []);
    expect(used.filter((name) => !MAY_USE[workspace].includes(name))).toEqual([]);
  });

  it('reaches other packages through their entry points', () => {
    const escapes = imports.filter(
      ({ file, source, specifier }) =>
        /^\..*\.tsx?$/.test(specifier) && relative(source, resolve(dirname(file), specifier)).startsWith('..'),
    );
    expect(escapes).toEqual([]);
  });

  if (workspace !== 'cli') {
    it('keeps its node/ folder out of the code that a browser loads', () => {
      const portable = imports.filter(({ name }) => !/^node[\\/]/.test(name));
      expect(portable.filter(({ specifier }) => /\/node(\/|$)/.test(specifier))).toEqual([]);
    });
  }
});
