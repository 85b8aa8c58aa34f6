// The shells of Windows leave * and ? to the program.
import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { namesIn } from './files.ts';

const WILDCARD = /[*?]/;

/** The files that a pattern in the last part of a path matches, in any case as under DOS; failing that, the path. */
export function expandWildcards(path: string): string[] {
  if (!WILDCARD.test(basename(path)) || existsSync(path)) return [path];
  const literal = basename(path).replace(/[$()+.[\\\]^{|}]/g, '\\$&');
  const pattern = new RegExp(`^(?!\\.)${literal.replace(/\*+/g, '.*').replaceAll('?', '.')}$`, 'iu');
  const names = namesIn(dirname(path)).filter((name) => pattern.test(name));
  return names.length > 0 ? names.sort().map((name) => join(dirname(path), name)) : [path];
}
