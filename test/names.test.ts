import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { parseSync } from 'vite';
import { expect, it } from 'vitest';
import { declaredNames } from '../scripts/build/prune-types.ts';
import { ROOT } from './support/mca.ts';

const read = (path: string) => readFileSync(join(ROOT, path), 'utf8');

const ENTRY_POINTS = readdirSync(join(ROOT, 'packages')).flatMap((name) =>
  Object.values(JSON.parse(read(`packages/${name}/package.json`)).exports).map((file) =>
    posix.join('packages', name, file),
  ),
);

function resolve(from: string, specifier: string): string {
  if (specifier.startsWith('.')) return posix.join(posix.dirname(from), specifier);
  return specifier.replace(/^@mca-kit\/([^/]+)(.*)/, 'packages/$1/src$2/index.ts');
}

/** Each name that is declared in more than one file, among all that these entry points export. */
function collisions(entries: string[], readFile: (path: string) => string): string[] {
  const known = new Map<string, Map<string, string>>();
  function exportsOf(file: string): Map<string, string> {
    if (known.has(file)) return known.get(file);
    const homes = new Map<string, string>();
    known.set(file, homes);
    const { body } = parseSync(file, readFile(file)).program;
    const from = (node) => exportsOf(resolve(file, node.source.value));
    function homeOfLocal(name: string): string {
      const isIt = ({ local }) => local.name === name;
      const node = body.find(({ type, specifiers }) => type === 'ImportDeclaration' && specifiers.some(isIt));
      return node ? from(node).get(node.specifiers.find(isIt).imported.name) : file;
    }
    for (const node of body) {
      if (node.type === 'ExportAllDeclaration') for (const [name, home] of from(node)) homes.set(name, home);
      if (node.type !== 'ExportNamedDeclaration') continue;
      for (const name of declaredNames(node)) homes.set(name, file);
      for (const { local, exported } of node.specifiers) {
        homes.set(exported.name, node.source ? from(node).get(local.name) : homeOfLocal(local.name));
      }
    }
    return homes;
  }
  const meanings = new Map<string, Set<string>>();
  for (const [name, home] of entries.flatMap((entry) => [...exportsOf(entry)])) {
    meanings.set(name, new Set([...(meanings.get(name) ?? []), home]));
  }
  return [...meanings]
    .filter(([, homes]) => homes.size > 1)
    .map(([name, homes]) => `${name}: ${[...homes].join(', ')}`);
}

// api/ is left out: it keeps the released `Card`, `Claim` and `AddressRange` as aliases.
it('gives each name one meaning across the packages', () => {
  expect(ENTRY_POINTS).toContain('packages/pos-sim/src/index.ts');
  expect(collisions(ENTRY_POINTS, read)).toEqual([]);
});

it('finds a collision behind a re-export, and takes no re-export for one', () => {
  const files = {
    'a.ts': 'export interface Card {} export const size = 1;',
    'b.ts': "export * from './c.ts'; import { size } from './a.ts'; export { size };",
    'c.ts': 'class Other {} export { Other as Card };',
  };
  expect(collisions(['a.ts', 'b.ts'], (path) => files[path])).toEqual(['Card: a.ts, c.ts']);
});
