import { relative, resolve } from 'node:path';
import { ModelError } from '../modules/host.ts';

export { ModelError };

/** A path as the user would write it: relative, unless that leads out of the working folder. */
export function shownPath(path: string): string {
  const short = relative('.', path);
  return short === '' || short.startsWith('..') ? resolve(path) : short;
}

/** The user's source files that have been loaded. */
const sources: Set<string> = new Set();

export function rememberSource(file: string): void {
  sources.add(file);
}

/** `card.ts:12`: the innermost frame of an error's stack that lies in the user's own code. */
function placeOf(error: unknown): string | undefined {
  const frames = error instanceof Error ? (error.stack ?? '').split('\n') : [];
  for (const frame of frames) {
    for (const file of sources) {
      const line = /^\d+/.exec(frame.split(`${file}:`)[1] ?? '')?.[0];
      if (line) return `${shownPath(file)}:${line}`;
    }
  }
  return undefined;
}

/** Blames what the user's code threw on its line, or failing that on `file`. */
export function describeThrown(error: unknown, file?: string): string {
  if (error instanceof ModelError) return error.message;
  const place = placeOf(error) ?? (file && shownPath(file));
  const cause = error instanceof Error ? error.message : String(error);
  return place ? `${place}: ${cause}` : cause;
}

export function modelErrorFrom(error: unknown, file: string): ModelError {
  return error instanceof ModelError ? error : new ModelError(describeThrown(error, file), { cause: error });
}
