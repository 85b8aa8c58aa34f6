// Runs a user's TypeScript or JavaScript. Neither Node 20 nor a browser can strip types, and there may be no
// node_modules, so each file is compiled here, line for line, and `mca-kit` means the copy that is running.
import { ModelError, type ModuleHost } from './host.ts';

export const SOURCE_EXTENSIONS: readonly string[] = ['.ts', '.js', '.mts', '.mjs', '.cts', '.cjs'];

type Exports = Record<string, unknown>;
type Modules = Map<string, { exports: Exports }>;

/** Runs a file and what it imports, afresh, and gives its default export. Throws a ModelError. */
export async function importFile(host: ModuleHost, file: string): Promise<unknown> {
  try {
    const exports = await runFile(host, file, new Map());
    return exports.default ?? exports;
  } catch (error) {
    throw host.errorFrom(error, file);
  }
}

async function runFile(host: ModuleHost, file: string, modules: Modules): Promise<Exports> {
  const known = modules.get(file);
  if (known) return known.exports;
  const module = { exports: {} };
  modules.set(file, module);

  const code = await codeOf(host, file);
  const require = await linkImports(host, code, file, modules);
  await host.run(code, file, { module, exports: module.exports, require, ...host.scopeOf(file) });
  return module.exports;
}

async function codeOf(host: ModuleHost, file: string): Promise<string> {
  const shown = host.shown(file);
  if (!host.isFile(file)) throw new ModelError(`cannot read ${shown}: no such file`);
  const text = host.readText(file).replace(/^\ufeff/, '');
  if (text.includes('\0')) throw new ModelError(`cannot read ${shown}: it holds binary data, not source`);
  if (file.endsWith('.json')) return `module.exports = JSON.parse(${JSON.stringify(text)});`;
  const { compileModule } = await import('./compile.ts');
  return compileModule(text, shown);
}

/** Loads what the compiled code requires. A failure waits for the `require` call, whose stack gives its line. */
async function linkImports(
  host: ModuleHost,
  code: string,
  file: string,
  modules: Modules,
): Promise<(specifier: string) => unknown> {
  const loaded = new Map<string, () => unknown>();
  for (const [, , specifier] of code.matchAll(/\brequire\((['"])(.+?)\1\)/g)) {
    try {
      const exports = await loadImport(host, specifier, file, modules);
      loaded.set(specifier, () => exports ?? refuseImport(host, specifier, file));
    } catch (error) {
      loaded.set(specifier, () => {
        throw error;
      });
    }
  }
  return (specifier) => (loaded.get(specifier) ?? (() => host.requireNow(specifier, file)))();
}

function refuseImport(host: ModuleHost, specifier: string, from: string): unknown {
  if (host.resolve(specifier, from) === undefined) return host.refusePackage(specifier);
  throw new Error(`cannot find the file "${specifier}"`);
}

async function loadImport(host: ModuleHost, specifier: string, from: string, modules: Modules): Promise<unknown> {
  if (Object.hasOwn(host.kit, specifier)) {
    return withCheckedNames(await host.kit[specifier](), (name) => `${specifier} has no export named ${name}`);
  }
  const path = host.resolve(specifier, from);
  if (path === undefined) return host.importPackage(specifier, from);
  const file = sourceCandidates(path).find((candidate) => host.isFile(candidate));
  return file === undefined ? undefined : runFile(host, file, modules);
}

/** Compiled code would read a misspelt import as undefined, and fail later with a puzzling message. */
export function withCheckedNames(entry: object, complaint: (name: string) => string): Exports {
  return new Proxy<Exports>(
    { __esModule: true, ...entry },
    {
      get(exports, name) {
        if (typeof name === 'symbol' || name === 'then') return undefined;
        if (name in exports) return exports[name];
        throw new Error(complaint(name));
      },
    },
  );
}

/** The files that an imported path may stand for, in the order in which they are tried. */
export function sourceCandidates(path: string): string[] {
  const completed = [path, `${path}/index`].flatMap((stem) => SOURCE_EXTENSIONS.map((extension) => stem + extension));
  return [path, path.replace(/js$/, 'ts'), ...completed];
}
