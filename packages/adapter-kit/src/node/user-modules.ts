// Runs a user's TypeScript or JavaScript from any folder, with Node's modules and the packages above the file.

import { Console } from 'node:console';
import { readFileSync, statSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { dirname, isAbsolute, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { runInThisContext } from 'node:vm';
import { attempted } from '@mca-kit/sim';
import type { KitEntries, ModuleHost } from '../modules/host.ts';
import { modelErrorFrom, rememberSource, shownPath } from './model-error.ts';
import { rememberCaller, slotComment } from './user-frames.ts';

/** api/ lies above this package, and so hands them in. */
const KIT_ENTRIES: KitEntries = {};

export function provideKit(entries: KitEntries): void {
  Object.assign(KIT_ENTRIES, entries);
}

/** Give it absolute paths. */
export const NODE_HOST: ModuleHost = {
  kit: KIT_ENTRIES,
  shown: shownPath,
  isFile,
  readText: (file) => readFileSync(file, 'utf8'),
  resolve: (specifier, from) =>
    specifier.startsWith('.') || isAbsolute(specifier) ? resolve(dirname(from), specifier) : undefined,
  importPackage,
  refusePackage(specifier): never {
    throw new Error(`cannot find the package "${specifier}"`);
  },
  requireNow: (specifier, from) => createRequire(from)(specifier),
  scopeOf: (file) => ({
    __filename: file,
    __dirname: dirname(file),
    __importMeta: { url: pathToFileURL(file).href, filename: file, dirname: dirname(file) },
    __rememberCaller: rememberCaller,
    // Standard output belongs to the command's results.
    console: new Console(process.stderr),
  }),
  run(code, file, scope): Promise<void> {
    rememberSource(file);
    // The inner function lets the file declare any of these names for itself.
    const wrapped = `(${Object.keys(scope).join()}) => (__rememberCaller(), async () => {${code}\n})()${slotComment()}`;
    return runInThisContext(wrapped, { filename: file })(...Object.values(scope));
  },
  errorFrom: modelErrorFrom,
};

async function importPackage(specifier: string, from: string): Promise<unknown> {
  if (isBuiltin(specifier)) return createRequire(from)(specifier);
  const entry = findPackage(specifier, from);
  return entry === undefined ? undefined : { __esModule: true, ...(await import(pathToFileURL(entry).href)) };
}

function findPackage(specifier: string, from: string): string | undefined {
  try {
    return createRequire(from).resolve(specifier);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'MODULE_NOT_FOUND') return undefined;
    throw error;
  }
}

export function isFile(path: string): boolean {
  return attempted(() => statSync(path).isFile()) ?? false;
}
