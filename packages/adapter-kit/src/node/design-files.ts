// Finds what looks like a card's design near an ADF, so that a run which did not test it can say so.

import { type Dirent, readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, extname, join, relative, resolve } from 'node:path';
import { attempted } from '@mca-kit/sim';
import type { DesignFile, UntestedFiles } from '../report/verdict.ts';
import { findCardFiles } from './card-folder.ts';
import { ModelError, shownPath } from './model-error.ts';
import { isFile } from './user-modules.ts';

const KINDS: Readonly<Record<string, RegExp>> = {
  Verilog: /^\.s?v$/i,
  VHDL: /^\.vhdl?$/i,
  TypeScript: /^\.[cm]?ts$/,
  JavaScript: /^\.[cm]?js$/,
  ABEL: /^\.abl$/i,
  CUPL: /^\.pld$/i,
  AHDL: /^\.tdf$/i,
  'fuse map': /^\.jed$/i,
};
const PIN_MAP = 'pin map';
const SCRIPT_KINDS: readonly string[] = ['TypeScript', 'JavaScript'];
const HDL_KINDS: readonly string[] = ['Verilog', 'VHDL'];

// An ADF may lie in a home folder, so the search is bounded.
const DEEPEST_FOLDER = 3;
const MOST_ENTRIES = 3000;
const MOST_FILES = 12;
const LONGEST_MODEL_BYTES = 0x40000;

const MODEL_EXPORT = /\b(default|exports\s*=)\s*defineAdapter\s*\(/;
const TEST_BENCH = /(^|[\\/_.-])(tb|test|testbench|spec)[_.-][^\\/]*$/i;

export function kindOfFile(path: string): string | undefined {
  return Object.keys(KINDS).find((kind) => KINDS[kind].test(extname(path)));
}

/** Nearest first. */
function designFilesUnder(roots: readonly string[]): DesignFile[] {
  const found = new Map<string, DesignFile>();
  const queue = roots.map((folder) => ({ folder, depth: 0 }));
  let entries = 0;
  for (const { folder, depth } of queue) {
    for (const entry of entriesOf(folder)) {
      if (++entries > MOST_ENTRIES) return [...found.values()];
      if (/^(\.|node_modules$)/.test(entry.name)) continue;
      const path = join(folder, entry.name);
      if (entry.isDirectory() && depth < DEEPEST_FOLDER) queue.push({ folder: path, depth: depth + 1 });
      const kind = entry.name === 'pins.json' ? PIN_MAP : kindOfFile(path);
      if (kind && isFile(path) && (!SCRIPT_KINDS.includes(kind) || isModel(path))) {
        found.set(resolve(path), { path: shownPath(path), kind });
      }
    }
  }
  return [...found.values()];
}

function entriesOf(folder: string): Dirent[] {
  return (
    attempted(() => readdirSync(folder, { withFileTypes: true }))?.sort((a, b) => (a.name < b.name ? -1 : 1)) ?? []
  );
}

function isModel(path: string): boolean {
  if (TEST_BENCH.test(path)) return false;
  if (/(^|[\\/])card\.\w+$/.test(path)) return true;
  const text = attempted(() => (statSync(path).size <= LONGEST_MODEL_BYTES ? readFileSync(path, 'latin1') : ''));
  return MODEL_EXPORT.test(text ?? '');
}

/** Logic that lies under `roots` while a model in TypeScript was tested in its place. `used` are the run's own files. */
export function findLogicNotRun(roots: readonly string[], used: readonly string[]): UntestedFiles {
  const files = unusedFiles(roots, used).filter(({ kind }) => HDL_KINDS.includes(kind));
  return { files: files.slice(0, MOST_FILES), advice: [] };
}

/** For an ADF that has no model. `systemFile` is the one that the run was given, if it was. */
export function findDesignNotRun(
  adf: string,
  roots: readonly string[],
  used: readonly string[],
  systemFile?: string,
): UntestedFiles {
  const files = unusedFiles(roots, used);
  return { files: files.slice(0, MOST_FILES), advice: adviceFor(adf, files, systemFile) };
}

/** The nearest few that are not among `used`. */
export function unusedDesignFiles(roots: readonly string[], used: readonly string[]): DesignFile[] {
  return unusedFiles(roots, used).slice(0, MOST_FILES);
}

function unusedFiles(roots: readonly string[], used: readonly string[]): DesignFile[] {
  const taken = used.map((path) => resolve(path));
  return designFilesUnder(roots).filter(({ path }) => !taken.includes(resolve(path)));
}

function adviceFor(adf: string, files: readonly DesignFile[], systemFile: string | undefined): string[] {
  const first = files.find(({ kind }) => [...SCRIPT_KINDS, ...HDL_KINDS].includes(kind));
  if (!first) {
    return files.some(({ kind }) => kind !== PIN_MAP)
      ? ['Only Verilog, VHDL and TypeScript can be run. To test this design, translate it into one of them.']
      : ['To test a design, give the ADF a model. "mca new" writes one to start from.'];
  }
  const home = dirname(systemFile ?? adf);
  const folder = relative('.', home) === '' ? '.' : shownPath(home);
  const argument = /[^\w@./\\:-]/.test(folder) ? `"${folder}"` : folder;
  const command = `  mca verify ${argument}`;
  if (!systemFile && isCardFolder(home)) return ["To test the design, name the card's folder, not its ADF:", command];

  const inHome = (path: string): string => relative(home, path).replaceAll('\\', '/');
  const isLogic = HDL_KINDS.includes(first.kind);
  const logic = files.filter(({ kind, path }) => kind === first.kind && !TEST_BENCH.test(path));
  const pinMap = files.find(({ kind }) => kind === PIN_MAP)?.path;
  const entry = isLogic
    ? {
        model: (logic.length > 0 ? logic : [first]).map(({ path }) => inHome(path)),
        pins: pinMap ? inHome(pinMap) : 'pins.json',
      }
    : { model: inHome(first.path) };
  const needs =
    isLogic && !pinMap
      ? ['It also needs a pins.json, which joins its ports to the channel. This drafts one:', `  mca pins ${argument}`]
      : [];
  if (systemFile) {
    return [
      `To test the design, add this to its slot in ${systemFile}:`,
      `  ${JSON.stringify(entry).slice(1, -1)}`,
      ...needs,
    ];
  }
  return [
    `To test the design, write this in ${shownPath(join(home, 'system.json'))}:`,
    `  ${JSON.stringify({ slots: { 1: { adf: inHome(adf), ...entry } } })}`,
    ...needs,
    'Then run:',
    command,
  ];
}

function isCardFolder(folder: string): boolean {
  try {
    return isFile(join(folder, 'system.json')) || findCardFiles(folder) !== undefined;
  } catch (error) {
    if (error instanceof ModelError) return false;
    throw error;
  }
}
