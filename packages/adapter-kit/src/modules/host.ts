// What differs between the places where a user's files run: Node, and the editor's worker.

/** A card's model or script cannot be compiled or loaded. The message names the file, the line and the cause. */
export class ModelError extends Error {
  override readonly name: string = 'ModelError';
}

/** What a user's file gets for `mca-kit` and its subpaths. */
export type KitEntries = Readonly<Record<string, () => Promise<object>>>;

export interface ModuleHost {
  readonly kit: KitEntries;
  /** A file's name in a message. */
  shown(file: string): string;
  isFile(file: string): boolean;
  readText(file: string): string;
  /** Where an import leads from the file `from`. Undefined if it is no path, but names a package or a module of Node's. */
  resolve(specifier: string, from: string): string | undefined;
  /** Loads what is no path. Undefined if there is no such package. */
  importPackage(specifier: string, from: string): Promise<unknown>;
  /** Throws the reason why `importPackage` gave nothing. */
  refusePackage(specifier: string): never;
  /** For a `require` whose argument is worked out as the file runs. */
  requireNow(specifier: string, from: string): unknown;
  /** What a file finds in `import.meta` and `console`, and any other names that the host adds. */
  scopeOf(file: string): Readonly<Record<string, unknown>>;
  /** Runs code as the body of an async function that sees `scope`, so that its lines keep their numbers in a stack. */
  run(code: string, file: string, scope: Readonly<Record<string, unknown>>): Promise<void>;
  /** Blames what the user's code threw on its line, or failing that on `file`. */
  errorFrom(error: unknown, file: string): ModelError;
}
