// Runs a user's TypeScript or JavaScript from any folder. Node 20 cannot strip types, and the folder may have no
// node_modules, so each file is compiled here, line for line, and `mca-kit` means the copy that is running.

import { Console } from 'node:console';
import { readFileSync, statSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { dirname, extname, isAbsolute, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { runInThisContext } from 'node:vm';
import { attempted } from '@mca-kit/sim';
import { ModelError, modelErrorFrom, rememberSource, shownPath } from './model-error.ts';
import { rememberCaller, slotComment } from './user-frames.ts';

export const SOURCE_EXTENSIONS: readonly string[] = ['.ts', '.js', '.mts', '.mjs', '.cts', '.cjs'];

/** What a user's file gets for `mca-kit` and its subpaths. api/ lies above this package, and so hands them in. */
const KIT_ENTRIES: Record<string, () => Promise<object>> = {};

export function provideKit(entries: typeof KIT_ENTRIES): void {
  Object.assign(KIT_ENTRIES, entries);
}

type Exports = Record<string, unknown>;
type Modules = Map<string, { exports: Exports }>;

/** Runs a file and what it imports, afresh, and gives its default export. Throws a ModelError. */
export async function importDefault(path: string): Promise<unknown> {
  const file = resolve(path);
  try {
    const exports = await runFile(file, new Map());
    return exports.default ?? exports;
  } catch (error) {
    throw modelErrorFrom(error, file);
  }
}

async function runFile(file: string, modules: Modules): Promise<Exports> {
  const known = modules.get(file);
  if (known) return known.exports;
  const module = { exports: {} };
  modules.set(file, module);
  rememberSource(file);

  const code = await codeOf(file);
  const scope = {
    module,
    exports: module.exports,
    require: await linkImports(code, file, modules),
    __filename: file,
    __dirname: dirname(file),
    __importMeta: { url: pathToFileURL(file).href, filename: file, dirname: dirname(file) },
    __rememberCaller: rememberCaller,
    // Standard output belongs to the command's results.
    console: new Console(process.stderr),
  };
  // The inner function lets the file declare any of these names for itself.
  const wrapped = `(${Object.keys(scope).join()}) => (__rememberCaller(), async () => {${code}\n})()${slotComment()}`;
  await runInThisContext(wrapped, { filename: file })(...Object.values(scope));
  return module.exports;
}

async function codeOf(file: string): Promise<string> {
  const text = readSource(file);
  if (extname(file) === '.json') return `module.exports = JSON.parse(${JSON.stringify(text)});`;
  const { compileModule } = await import('./compile.ts');
  return compileModule(text, file);
}

function readSource(file: string): string {
  if (!isFile(file)) throw new ModelError(`cannot read ${shownPath(file)}: no such file`);
  const text = readFileSync(file, 'utf8').replace(/^\ufeff/, '');
  if (text.includes('\0')) throw new ModelError(`cannot read ${shownPath(file)}: it holds binary data, not source`);
  return text;
}

/** Loads what the compiled code requires. A failure waits for the `require` call, whose stack gives its line. */
async function linkImports(code: string, file: string, modules: Modules): Promise<(specifier: string) => unknown> {
  const loaded = new Map<string, () => unknown>();
  for (const [, , specifier] of code.matchAll(/\brequire\((['"])(.+?)\1\)/g)) {
    try {
      const exports = await loadImport(specifier, file, modules);
      loaded.set(specifier, () => exports ?? refuseImport(specifier));
    } catch (error) {
      loaded.set(specifier, () => {
        throw error;
      });
    }
  }
  return (specifier) => (loaded.get(specifier) ?? (() => createRequire(file)(specifier)))();
}

function refuseImport(specifier: string): never {
  throw new Error(`cannot find ${isPath(specifier) ? 'the file' : 'the package'} "${specifier}"`);
}

async function loadImport(specifier: string, from: string, modules: Modules): Promise<unknown> {
  if (Object.hasOwn(KIT_ENTRIES, specifier)) return withCheckedNames(await KIT_ENTRIES[specifier](), specifier);
  if (isBuiltin(specifier)) return createRequire(from)(specifier);
  if (isPath(specifier)) {
    const file = findSource(resolve(dirname(from), specifier));
    return file === undefined ? undefined : runFile(file, modules);
  }
  const entry = findPackage(specifier, from);
  return entry === undefined ? undefined : { __esModule: true, ...(await import(pathToFileURL(entry).href)) };
}

/** Compiled code would read a misspelt import as undefined, and fail later with a puzzling message. */
function withCheckedNames(entry: object, specifier: string): Exports {
  return new Proxy<Exports>(
    { __esModule: true, ...entry },
    {
      get(exports, name) {
        if (typeof name === 'symbol' || name === 'then') return undefined;
        if (name in exports) return exports[name];
        throw new Error(`${specifier} has no export named ${name}`);
      },
    },
  );
}

function findSource(path: string): string | undefined {
  const completed = [path, `${path}/index`].flatMap((stem) => SOURCE_EXTENSIONS.map((extension) => stem + extension));
  return [path, path.replace(/js$/, 'ts'), ...completed].find(isFile);
}

function findPackage(specifier: string, from: string): string | undefined {
  try {
    return createRequire(from).resolve(specifier);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'MODULE_NOT_FOUND') return undefined;
    throw error;
  }
}

function isPath(specifier: string): boolean {
  return specifier.startsWith('.') || isAbsolute(specifier);
}

export function isFile(path: string): boolean {
  return attempted(() => statSync(path).isFile()) ?? false;
}
