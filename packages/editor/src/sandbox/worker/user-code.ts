// Runs the workspace's files with the loader of `mca boot`, and finds their lines in what they throw.
import { type KitEntries, ModelError, type ModuleHost } from '@mca-kit/adapter-kit/modules';
import { attempted } from '@mca-kit/sim';
import { Buffer } from 'buffer/index.js';
import { nameFrom } from '../../serving/names.ts';
import type { Blame } from '../card-failure.ts';
import { CHECKPOINTS, withCheckpoints } from './checkpoints.ts';
import type { HangWatch } from './hang-watch.ts';
import { fileUrlOf, folderOf, isNodeModule, needsNode, VirtualFolder } from './node-modules.ts';
import type { Outbox } from './outbox.ts';

/** Each run of a file has a number, since a name in a stack may have no spaces, and two slots may load one file. */
const SOURCE_NAME = 'card-source-';
const SOURCE_FRAME = new RegExp(`${SOURCE_NAME}(\\d+):(\\d+)`);
const NODE_GLOBAL = /\b(process|global|setImmediate)\b/;
const PRINTING_METHODS: readonly string[] = ['log', 'info', 'warn', 'error', 'debug', 'dir', 'table', 'trace'];

export class UserCode {
  /** Those that have begun to run. */
  readonly sources: Blame[] = [];
  private readonly folder: VirtualFolder;

  constructor(
    private readonly files: ReadonlyMap<string, string | Uint8Array>,
    private readonly kit: KitEntries,
    private readonly watch: HangWatch,
    private readonly outbox: Outbox,
  ) {
    this.folder = new VirtualFolder(files);
  }

  hostFor(slot: number): ModuleHost {
    const { files, folder } = this;
    return {
      kit: this.kit,
      shown: (file) => file,
      isFile: (file) => files.has(file),
      readText: (file) => this.text(file),
      resolve: (specifier, from) => (/^[./]/.test(specifier) ? nameFrom(from, specifier) : undefined),
      importPackage: async (specifier) => folder.nodeModule(specifier),
      refusePackage,
      requireNow: (specifier) => folder.nodeModule(specifier) ?? refusePackage(specifier),
      scopeOf: (file) => {
        const filename = folder.pathOf(file);
        const dirname = folderOf(filename);
        const __importMeta = { url: fileUrlOf(filename).href, filename, dirname };
        return { __filename: filename, __dirname: dirname, __importMeta, Buffer, console: this.consoleOf(slot) };
      },
      run: (code, file, scope) => this.run(code, { slot, file }, scope),
      errorFrom: (error, file) =>
        error instanceof ModelError ? error : new ModelError(this.describe(error, file), { cause: error }),
    };
  }

  text(file: string): string {
    const content = this.files.get(file) ?? '';
    return typeof content === 'string' ? content : new TextDecoder().decode(content);
  }

  /** The innermost frame of the user's own code. A ModelError begins with its place. */
  placeOf(error: unknown): Blame | undefined {
    if (!(error instanceof Error)) return undefined;
    if (error instanceof ModelError) {
      const [, file = '', line] = /^(.+?):(\d+):/.exec(error.message) ?? [];
      return this.files.has(file) ? { file, line: Number(line) } : undefined;
    }
    const [, source, line] = SOURCE_FRAME.exec(error.stack ?? '') ?? [];
    return source ? { ...this.sources[Number(source)], line: Number(line) } : undefined;
  }

  /** As the command words it: `card.ts:12: cause`. */
  describe(error: unknown, file?: string): string {
    if (error instanceof ModelError) return error.message;
    const place = placeText(this.placeOf(error) ?? { file });
    return place ? `${place}: ${causeOf(error)}` : causeOf(error);
  }

  private async run(code: string, source: Blame, scope: Readonly<Record<string, unknown>>): Promise<void> {
    // Syntax that is newer than Babel may still run, unwatched.
    const { code: watched = code, lines = [] } = attempted(() => withCheckpoints(code)) ?? {};
    const names = [...Object.keys(scope), CHECKPOINTS].join();
    const name = `${SOURCE_NAME}${this.sources.push(source) - 1}`;
    // The inner function lets the file declare any of these names for itself.
    const wrapped = `(${names}) => (async () => {${watched}\n})()\n//# sourceURL=${name}`;
    let start: (...values: unknown[]) => Promise<void>;
    try {
      // biome-ignore lint/security/noGlobalEval: the sandbox is here to run the user's code
      start = globalThis.eval(wrapped);
    } catch (error) {
      throw syntaxErrorIn(code, source.file ?? '') ?? error;
    }
    await start(
      ...Object.values(scope),
      lines.map((line) => this.watch.checkpointAt({ ...source, line })),
    );
  }

  private consoleOf(slot: number): object {
    const print = (...values: unknown[]): void => this.outbox.print(slot, printed(values));
    return { ...console, ...Object.fromEntries(PRINTING_METHODS.map((method) => [method, print])) };
  }
}

export function placeText({ file, line }: Blame): string {
  return [file, line].filter((part) => part !== undefined).join(':');
}

export function causeOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const missing = error instanceof ReferenceError && NODE_GLOBAL.exec(error.message);
  return missing ? needsNode(missing[0]) : error.message;
}

function refusePackage(specifier: string): never {
  if (specifier.startsWith('.')) throw new Error(`the page follows only an import whose path is written out`);
  throw new Error(needsNode(isNodeModule(specifier) ? specifier : `the package "${specifier}"`));
}

/** A browser gives no line for a syntax error in `eval`. */
function syntaxErrorIn(code: string, file: string): ModelError | undefined {
  try {
    withCheckpoints(code);
    return undefined;
  } catch (error) {
    const [, cause, line] = /^(.*?)\.? \((\d+):\d+\)$/.exec((error as Error).message) ?? [];
    return line ? new ModelError(`${file}:${line}: ${cause}`) : undefined;
  }
}

function printed([first, ...rest]: readonly unknown[]): string {
  const filled = (format: string): string =>
    format.replace(/%[sdifoOj]/g, (mark) => (rest.length > 0 ? printedValue(rest.shift()) : mark));
  return [typeof first === 'string' ? filled(first) : printedValue(first), ...rest.map(printedValue)].join(' ');
}

function printedValue(value: unknown): string {
  if (ArrayBuffer.isView(value)) return `[${Array.from(value as Uint8Array).join(', ')}]`;
  const isPlain = typeof value !== 'object' || value instanceof Error;
  return (isPlain ? undefined : attempted(() => JSON.stringify(value))) ?? String(value);
}
