import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, posix, relative, sep } from 'node:path';
import { DIST, ROOT } from './paths.ts';
import { pruneTypes } from './prune-types.ts';

const TYPES: string = join(DIST, 'types');

/** Emits the declarations of api/. The workspaces are not published, so their names become relative paths. */
export function buildTypes(): void {
  const compiler = join(ROOT, 'node_modules/typescript/bin/tsc');
  rmSync(TYPES, { recursive: true, force: true });
  execFileSync(process.execPath, [compiler, '-p', 'tsconfig.types.json'], { cwd: ROOT, stdio: 'inherit' });

  const files = new Map<string, string>();
  for (const name of readdirSync(TYPES, { recursive: true, encoding: 'utf8' })) {
    if (!name.endsWith('.d.ts')) continue;
    const file = join(TYPES, name);
    const packages = relative(dirname(file), join(TYPES, 'packages')).replaceAll(sep, '/');
    const text = readFileSync(file, 'utf8')
      .replace(
        /(['"])@mca-kit\/([\w-]+)(\/[\w-]+)?\1/g,
        (_match, _quote, workspace: string, folder: string = '') =>
          `'./${posix.join(packages, workspace, 'src', folder, 'index.js')}'`,
      )
      .replace(/(['"]\.{1,2}\/[^'"]*)\.ts(['"])/g, '$1.js$2');
    files.set(name.replaceAll(sep, '/'), text);
  }

  const entries = [...files.keys()].filter((name) => name.startsWith('api/'));
  rmSync(TYPES, { recursive: true });
  for (const [name, text] of pruneTypes(files, entries)) {
    mkdirSync(dirname(join(TYPES, name)), { recursive: true });
    writeFileSync(join(TYPES, name), text);
  }
}
