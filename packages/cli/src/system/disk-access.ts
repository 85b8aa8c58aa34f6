// The files of this computer, as the resolver asks for them.
import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import type { Encoding, ParsedAdf } from '@mca-kit/adf-parser';
import { type AdfSource, type FileAccess, LoadError } from '@mca-kit/system';
import { type AdfInput, findAdfs, findSome, loadAdf, loadInput } from '../adf-input/index.ts';
import { UsageError } from '../exit.ts';
import { namesIn } from '../files.ts';

/** With `encoding`, every ADF is read in it. */
export function diskAccess(encoding?: Encoding): FileAccess {
  const read = (input: Parameters<typeof sourceOf>[0]): AdfSource => sourceOf(input, encoding);
  const access: FileAccess = {
    locate(written: string, systemFile: string): string {
      // A file written on Windows must open anywhere, so a backslash always separates folders.
      const path = written.replaceAll('\\', '/');
      return isAbsolute(path) ? path : join(dirname(systemFile), path);
    },
    adfsAt: (path) => loading(() => findSome(path)).map(read),
    search(place: string): Iterable<AdfSource> {
      if (!existsSync(place)) throw new LoadError(`cannot look for ADFs in ${place}: no such file or folder`);
      return { [Symbol.iterator]: () => loading(() => Array.from(findAdfs([place]), read)).values() };
    },
    beside({ path, image }: Pick<AdfSource, 'path' | 'image'>): AdfSource[] {
      const folder = dirname(path);
      if (image) return [...access.search(image)].filter((other) => dirname(other.path) === folder);
      const names = namesIn(folder).filter((name) => /\.adf$/i.test(name));
      return names.sort().map((name) => read({ path: join(folder, name), name }));
    },
  };
  return access;
}

export const DISK: FileAccess = diskAccess();

export function loading<T>(read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof UsageError ? new LoadError(error.message) : error;
  }
}

export function sourceOf(input: AdfInput | Pick<AdfInput, 'path' | 'name' | 'image'>, encoding?: Encoding): AdfSource {
  const { path, name, image } = input;
  let parsed: ParsedAdf | undefined;
  return {
    path,
    name,
    image,
    get parsed(): ParsedAdf {
      parsed ??= loading(() => ('bytes' in input ? loadInput(input, encoding) : loadAdf(path, { encoding }))).parsed;
      return parsed;
    },
  };
}
