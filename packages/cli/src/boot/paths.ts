// Checks on the files that a run will write. It is better to learn of a fault before the guest's work than after it.
import { accessSync, closeSync, constants, existsSync, openSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { isStateFile } from '@mca-kit/pc';
import { attempted } from '@mca-kit/sim';
import { UsageError } from '../exit.ts';
import { fileError, readOpenFile } from '../files.ts';

/** In `mca boot --serial @6A10.adf` the flag takes the SYSTEM for its file. That slip must not destroy a user's work. */
const INPUT_NAME = /\.(adf|json|[cm]?[jt]s|s?v|vhdl?|im[ag]|nvr|rom)$/i;
const ENOUGH_TO_TELL_BYTES = 16;

export function requireWritable(path: string): void {
  try {
    const existing = statSync(path, { throwIfNoEntry: false });
    if (existing?.isDirectory()) throw new UsageError(`cannot write ${path}: it is a folder`);
    accessSync(existing ? path : dirname(path), constants.W_OK);
  } catch (error) {
    throw fileError('write', path, error);
  }
}

/** Refuses an output that cannot be written, or that would replace an input or another output. */
export function checkOutputs(
  pathsByFlag: Readonly<Record<string, string | readonly string[] | undefined>>,
  inputs: readonly string[],
): void {
  const uses = new Map(inputs.map((path) => [identityOf(path), 'this run reads it']));
  const outputs = Object.entries(pathsByFlag).flatMap(([flag, paths = []]) =>
    [paths].flat().map((path) => [flag, path]),
  );
  for (const [flag, path] of outputs) {
    requireWritable(path);
    if (existsSync(path) && !statSync(path).isFile()) continue;
    const use = uses.get(identityOf(path));
    if (use) throw new UsageError(`cannot write ${path} for --${flag}: ${use}`);
    if (existsSync(path) && (INPUT_NAME.test(path) || holdsState(path))) {
      throw new UsageError(`will not write over ${path}, which looks like an input; give --${flag} a file of its own`);
    }
    uses.set(identityOf(path), `--${flag} writes it too`);
  }
}

/** By its first bytes, since a saved state may have any name. A file that cannot be read is none. */
export function holdsState(path: string): boolean {
  const descriptor = attempted(() => openSync(path, 'r'));
  if (descriptor === undefined) return false;
  try {
    return isStateFile(readOpenFile(descriptor, ENOUGH_TO_TELL_BYTES));
  } finally {
    closeSync(descriptor);
  }
}

/** The same for every name and link of one file. */
export function identityOf(path: string): string {
  const stats = existsSync(path) ? statSync(path, { bigint: true }) : undefined;
  return stats?.ino ? `${stats.dev}:${stats.ino}` : resolve(path);
}
