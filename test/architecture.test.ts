import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { describe, expect, it } from 'vitest';
import { COMPUTED, circlesIn, importsIn } from './support/imports.ts';
import { ROOT } from './support/mca.ts';

const SIMULATION = ['sim', 'machines', 'chips', 'x86', 'pc', 'mca-bus', 'isa-bus', 'ps2', 'at', 'netlist'];
const CORE = [...SIMULATION, 'adf-parser', 'diskette', 'pos-sim', 'system'];

/** Any package may use `sim`, for its wording and ranges. The command loads api/index.ts for the user's files. */
const MAY_USE: Record<string, string[]> = {
  sim: [],
  machines: [],
  x86: [],
  netlist: [],
  'adf-parser': [],
  diskette: [],
  chips: [],
  pc: ['chips', 'x86'],
  'mca-bus': ['machines'],
  'isa-bus': ['chips'],
  'pos-sim': ['machines', 'adf-parser'],
  system: ['machines', 'adf-parser', 'pos-sim'],
  ps2: ['machines', 'chips', 'x86', 'pc', 'mca-bus', 'pos-sim'],
  at: ['machines', 'chips', 'x86', 'pc', 'isa-bus'],
  'adapter-kit': CORE,
  'adf-language': ['machines', 'adf-parser', 'pos-sim'],
  explain: [...CORE, 'adapter-kit'],
  editor: [...CORE, 'adapter-kit', 'adf-language', 'explain'],
  api: [...CORE, 'adapter-kit', 'cli'],
  cli: [...CORE, 'adapter-kit', 'adf-language', 'explain', 'editor', 'api'],
};

/** These load a user's own files, by a path that only the user knows. */
const LOADS_USER_CODE = ['packages/adapter-kit/src/node/user-modules.ts'];

const read = (path: string) => readFileSync(join(ROOT, path), 'utf8');
const manifestOf = (workspace: string) => JSON.parse(read(`packages/${workspace}/package.json`));
const folderOf = (part: string) => (part === 'api' ? 'api' : `packages/${part}/src`);
const partOf = (file: string) => (file.startsWith('packages/') ? file.split('/')[1] : file.split('/')[0]);
const PARTS = [...readdirSync(join(ROOT, 'packages')), 'api'];

/** The file in this repository that a specifier names, if it names one. */
function resolve(from: string, specifier: string): string | undefined {
  if (specifier.startsWith('.')) return posix.join(posix.dirname(from), specifier);
  const published = specifier.match(/^mca-kit(?:\/(.+))?$/);
  if (published) return `api/${published[1] ?? 'index'}.ts`;
  const [, workspace, subpath] = specifier.match(/^@mca-kit\/([^/]+)(.*)$/) ?? [];
  if (!workspace) return undefined;
  const entry = manifestOf(workspace).exports[`.${subpath}`];
  if (!entry) throw new Error(`${from}: ${specifier} is no entry point`);
  return posix.join('packages', workspace, entry);
}

const IMPORTS = PARTS.flatMap((part) =>
  readdirSync(join(ROOT, folderOf(part)), { recursive: true, encoding: 'utf8' })
    .filter((name) => /\.[cm]?[jt]sx?$/.test(name))
    .map((name) => `${folderOf(part)}/${name.replaceAll('\\', '/')}`)
    .flatMap((file) =>
      importsIn(file, read(file)).map((one) => ({ ...one, file, target: resolve(file, one.specifier) })),
    ),
);

const shown = (imports: typeof IMPORTS) => imports.map(({ file, specifier }) => `${file}: ${specifier}`);

describe.each(PARTS)('%s', (part) => {
  const imports = IMPORTS.filter(({ file }) => partOf(file) === part);
  const outward = imports.filter(({ target }) => /\.[cm]?[jt]sx?$/.test(target ?? '') && partOf(target) !== part);

  it('uses only the packages below it', () => {
    expect(shown(outward.filter(({ target }) => !['sim', ...MAY_USE[part]].includes(partOf(target))))).toEqual([]);
  });

  it('reaches other packages through their entry points, by names that can be read', () => {
    const computed = imports.filter(({ file, specifier }) => specifier === COMPUTED && !LOADS_USER_CODE.includes(file));
    expect(shown([...outward.filter(({ specifier }) => specifier.startsWith('.')), ...computed])).toEqual([]);
  });

  if (part !== 'cli' && part !== 'api') {
    it('keeps its node/ folder out of the code that a browser loads', () => {
      const portable = imports.filter(({ file }) => !file.includes('/src/node/'));
      expect(shown(portable.filter(({ target }) => target?.includes('/src/node/')))).toEqual([]);
    });
  }
});

it('no module loads itself, however indirectly', () => {
  const graph = new Map<string, string[]>();
  for (const { file, target, isTypeOnly } of IMPORTS) {
    if (target && !isTypeOnly) graph.set(file, [...(graph.get(file) ?? []), target]);
  }
  expect(graph.get('api/machine.ts')).toContain('packages/ps2/src/index.ts');
  expect(circlesIn(graph).map((circle) => circle.join(' > '))).toEqual([]);
});

describe('these checks', () => {
  it.each([
    ['import { a } from "x";', false],
    ["import { type A } from 'x';", false],
    ["import type { A } from 'x';", true],
    ["import 'x';", false],
    ["import a = require('x');", false],
    ["export * from 'x';", false],
    ["export * as a from 'x';", false],
    ["export { a } from 'x';", false],
    ["export type { A } from 'x';", true],
    ['const f = () => import(/* late */ `x`);', false],
    ["const a = require('x');", false],
    ["type A = import('x').A;", true],
  ])('see %s', (source, isTypeOnly) => {
    expect(importsIn('a.ts', `// import 'y';\n${source}`)).toEqual([{ specifier: 'x', isTypeOnly }]);
  });

  it('see a worker and a computed name', () => {
    const found = importsIn('a.ts', "new Worker(new URL('./w.ts', import.meta.url)); import(name);");
    expect(found.map(({ specifier }) => specifier)).toEqual(['./w.ts', COMPUTED]);
  });

  it('find a circle, and take no diamond for one', () => {
    const diamond = { a: ['b', 'c'], b: ['d'], c: ['d'] };
    expect(circlesIn(new Map(Object.entries(diamond)))).toEqual([]);
    expect(circlesIn(new Map(Object.entries({ ...diamond, d: ['b'] })))).toEqual([['b', 'd', 'b']]);
  });
});
