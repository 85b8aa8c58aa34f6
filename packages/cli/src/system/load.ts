import { accessSync, existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { check, MAX_FILE_BYTES } from '@mca-kit/adf-parser';
import {
  type AdfSource,
  type ListOptions,
  LoadError,
  type LoadedSystem,
  type LoadNote,
  type ResolveOptions,
  resolveAdfList,
  resolveSystem,
} from '@mca-kit/system';
import { JSON_START } from '../adf-input/index.ts';
import { fileError, readFileStart } from '../files.ts';
import { diskAccess, loading } from './disk-access.ts';

export const SYSTEM_FILE_NAME = 'system.json';
const SNIFFED_BYTES = 64;

/** So that `system.json.txt` is known too. */
function startsAsJson(path: string): boolean {
  if (!existsSync(path) || !statSync(path).isFile()) return false;
  return JSON_START.test(new TextDecoder().decode(loading(() => readFileStart(path, SNIFFED_BYTES))));
}

export function systemFileAt(path: string): string | undefined {
  if (/\.json$/i.test(path) || startsAsJson(path)) return path;
  const inFolder = join(path, SYSTEM_FILE_NAME);
  return existsSync(inFolder) ? inFolder : undefined;
}

/** A system.json, a folder that holds one, or ADFs (files, folders, diskette images). Throws a LoadError. */
export async function loadCommandSystem(paths: readonly string[], options: ListOptions = {}): Promise<LoadedSystem> {
  const system = await resolvePaths(paths, options);
  const sources = [{ slot: 0, source: system.planarSource }, ...system.cards];
  return { ...system, notes: [...system.notes, ...sources.flatMap(({ slot, source }) => encodingNotes(slot, source))] };
}

/** The names in a report must not be garbled without a word. */
export function encodingNotes(slot: number, source: Pick<AdfSource, 'path' | 'parsed'> | undefined): LoadNote[] {
  if (!source?.parsed.form?.suspected) return [];
  return check(source.parsed)
    .filter(({ rule }) => rule === 'foreign-code-page')
    .map(({ message, source: { line } }) => ({
      kind: 'encoding',
      slot,
      message: `${source.path}:${line}: warning: ${message}`,
    }));
}

async function resolvePaths(paths: readonly string[], options: ListOptions): Promise<LoadedSystem> {
  const disk = diskAccess(options.encoding);
  options.adfPath?.forEach(disk.search);
  const path = paths.length === 1 ? systemFileAt(paths[0]) : undefined;
  if (path) {
    const bytes = loading(() => readFileStart(path, MAX_FILE_BYTES + 1));
    const stockCards: ResolveOptions['stockCards'] = async () => (await import('@mca-kit/adapter-kit')).STOCK_CARDS;
    return resolveSystem(bytes, path, disk, { ...options, stockCards });
  }
  const stray = paths.find((each) => /\.json$/i.test(each));
  if (stray) throw new LoadError(`${stray} describes a whole system: give it alone, or give only ADFs`);
  return resolveAdfList(paths, disk, options);
}

/** If the system.json names this file and it is not there, says where it is named. */
export function requireNamedFile({ places }: LoadedSystem, path: string): void {
  const place = places?.get(path);
  if (!place) return;
  try {
    accessSync(path);
  } catch (error) {
    throw new LoadError(`${place}: ${fileError('read', path, error).message}`);
  }
}
