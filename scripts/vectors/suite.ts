import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { differenceFor } from './differences.ts';
import { type MooFile, parseMoo } from './moo.ts';
import { Rig } from './rig.ts';

export interface Tally {
  passed: number;
  readonly failures: string[];
  /** By reason. */
  readonly skipped: Map<string, number>;
}

/** A path that holds no tests which can be run. */
export class InputError extends Error {}

const MOO_NAME = /\.moo(\.gz)?$/i;
const REVOKED = "withdrawn by the suite's revocation list";

/** Runs every MOO file in the folders, at any depth. A path may also name one file. */
export function runSuite(paths: readonly string[]): Tally {
  const tally: Tally = { passed: 0, failures: [], skipped: new Map() };
  const rig = new Rig();
  for (const path of paths.flatMap(mooFiles)) {
    const file = load(path);
    const revoked = revokedHashes(dirname(path));
    for (const vector of file.vectors) {
      const reason = revoked.has(vector.hash) ? REVOKED : differenceFor(file, vector);
      if (reason) {
        tally.skipped.set(reason, (tally.skipped.get(reason) ?? 0) + 1);
        continue;
      }
      const differences = rig.run(file, vector);
      if (differences.length === 0) tally.passed++;
      else tally.failures.push(`${path} #${vector.index} (${vector.name}): ${differences.join('; ')}`);
    }
  }
  return tally;
}

function mooFiles(path: string): string[] {
  if (!existsSync(path)) throw new InputError(`${path}: no such folder`);
  if (!statSync(path).isDirectory()) return [path];
  const names = readdirSync(path, { recursive: true, encoding: 'utf8' }).filter((name) => MOO_NAME.test(name));
  if (names.length === 0) throw new InputError(`${path}: it holds no .MOO or .MOO.gz file`);
  return names.sort().map((name) => join(path, name));
}

function load(path: string): MooFile {
  try {
    const file = parseMoo(readFileSync(path));
    if (!/[23]86/.test(file.cpu)) throw new Error(`its tests are for the ${file.cpu.trim()}, not the 286 or the 386`);
    return file;
  } catch (error) {
    throw new InputError(`${path}: ${(error as Error).message}`);
  }
}

/** The published suites keep the list beside the folder of tests. */
function revokedHashes(folder: string): ReadonlySet<string> {
  const lists = [folder, dirname(folder)].map((place) => join(place, 'revocation_list.txt')).filter(existsSync);
  return new Set(lists.flatMap((list) => readFileSync(list, 'utf8').match(/^[0-9a-f]{40}/gm) ?? []));
}
