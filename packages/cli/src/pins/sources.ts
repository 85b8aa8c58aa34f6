// Finds a design's files under a folder: the Verilog and its top module, the pin constraints and the board.
import { readdirSync } from 'node:fs';
import { dirname, extname, join } from 'node:path';
import { joined } from '@mca-kit/sim';
import { UsageError } from '../exit.ts';
import { fileError, readFile } from '../files.ts';
import { findConnector } from './connector.ts';
import { CONSTRAINT_EXTENSIONS, type Constraints, readConstraints } from './constraints.ts';
import { type BoardPart, readBoard } from './kicad-board.ts';
import type { DesignBit } from './port-bits.ts';
import { looksLikeChannelSignal } from './port-names.ts';

const DEEPEST_FOLDER = 3;
const MAX_FILE_BYTES = 0x8000000;
/** With KiCad's own copies of a board. */
const PASSED_OVER = /^(\.|_autosave-|node_modules$|kit$)|-backups$/;
const VERILOG: readonly string[] = ['.v', '.sv'];
const VHDL: readonly string[] = ['.vhd', '.vhdl'];

export interface Found<T> {
  readonly path: string;
  readonly content: T;
}

interface ModuleText {
  readonly name: string;
  readonly path: string;
  /** The words between its name and the first semicolon. */
  readonly header: readonly string[];
  readonly body: ReadonlySet<string>;
}

export function filesUnder(folder: string, depth: number = 0): string[] {
  try {
    const entries = readdirSync(folder, { withFileTypes: true }).filter(({ name }) => !PASSED_OVER.test(name));
    return entries
      .sort((a, b) => (a.name < b.name ? -1 : 1))
      .flatMap((entry) => {
        const path = join(folder, entry.name);
        if (!entry.isDirectory()) return path;
        return depth < DEEPEST_FOLDER ? filesUnder(path, depth + 1) : [];
      });
  } catch (error) {
    if (depth > 0) return [];
    throw fileError('read', folder, error);
  }
}

function withExtension(paths: readonly string[], extensions: readonly string[]): string[] {
  return paths.filter((path) => extensions.includes(extname(path).toLowerCase()));
}

function readText(path: string): string {
  return new TextDecoder().decode(readFile(path, MAX_FILE_BYTES));
}

function modulesIn(path: string): ModuleText[] {
  const code = readText(path).replace(/\/\*.*?\*\/|\/\/[^\n]*|"(?:\\.|[^"\\\n])*"/gs, ' ');
  const words = (text: string): string[] => text.match(/[A-Za-z_][\w$]*/g) ?? [];
  const modules = [...code.matchAll(/\bmodule\s+([A-Za-z_][\w$]*)([^;]*);(.*?)\bendmodule\b/gs)];
  return modules.map(([, name, header, body]) => ({ name, path, header: words(header), body: new Set(words(body)) }));
}

/**
 * The top module, and the files that it needs. Of the modules that only a test bench uses, it is the one whose ports
 * look most like the channel's. The text tells this where a compiler could not, as a test bench may not compile.
 */
export function findDesign(
  folder: string,
  paths: readonly string[],
  wanted?: string,
): { top?: string; files: string[] } {
  const modules = withExtension(paths, VERILOG).flatMap(modulesIn);
  const vhdl = withExtension(paths, VHDL);
  // The loader of VHDL finds the top entity itself.
  if (modules.length === 0 && vhdl.length > 0) return { top: wanted, files: vhdl };
  if (modules.length === 0) throw new UsageError(`${folder} has no Verilog module and no VHDL file`);
  const withPorts = modules.filter(({ header }) => header.length > 0);
  const outermost = withPorts.filter(
    (module) => !withPorts.some((other) => other !== module && other.body.has(module.name)),
  );
  const score = ({ header }: ModuleText): number => new Set(header.filter(looksLikeChannelSignal)).size;
  const most = Math.max(...outermost.map(score));
  const best = wanted
    ? modules.filter(({ name }) => name === wanted)
    : outermost.filter((module) => score(module) === most);
  if (new Set(best.map(({ name }) => name)).size !== 1) {
    const names = joined([...new Set((best.length > 0 ? best : modules).map(({ name }) => name))], 'or');
    throw new UsageError(`${wanted ? `there is no module ${wanted}; ` : ''}name the top module with --top: ${names}`);
  }
  // A build folder may hold a second copy of a module.
  const nearest = (copies: readonly ModuleText[], home: string): ModuleText =>
    copies.find(({ path }) => dirname(path) === home) ?? copies[0];
  const top = nearest(best, join(folder, '.'));
  const used = new Set([top]);
  for (const { body } of used) {
    for (const { name } of modules.filter((other) => body.has(other.name) && other.name !== top.name)) {
      used.add(
        nearest(
          modules.filter((copy) => copy.name === name),
          dirname(top.path),
        ),
      );
    }
  }
  // Files of macros or packages have no module.
  const shared = withExtension(paths, VERILOG).filter(
    (path) => dirname(path) === dirname(top.path) && !modules.some((module) => module.path === path),
  );
  return { top: top.name, files: [...new Set([...shared, ...[...used].map(({ path }) => path)])] };
}

/** Of the files that place most of the design's bits, any one, provided that they agree. */
export function findConstraints(
  paths: readonly string[],
  bits: readonly DesignBit[],
  named?: string,
): Found<Constraints> | undefined {
  if (named && withExtension([named], CONSTRAINT_EXTENSIONS).length === 0) {
    throw new UsageError(`--constraints takes a file that ends in ${joined(CONSTRAINT_EXTENSIONS, 'or')}`);
  }
  const files = (named ? [named] : withExtension(paths, CONSTRAINT_EXTENSIONS)).map((path) => {
    const content = readConstraints(readText(path), path);
    const pins = bits.map(({ name }) => content.get(name.toLowerCase()));
    return { path, content, pins, placed: pins.filter(Boolean).length };
  });
  const most = Math.max(1, ...files.map(({ placed }) => placed));
  const best = files.filter(({ placed }) => placed === most);
  if (named && best.length === 0) throw new UsageError(`${named} gives a pin to none of the design's ports`);
  if (new Set(best.map(({ pins }) => pins.join())).size <= 1) return best[0];
  throw new UsageError(`${joined(best.map(({ path }) => path))} give different pins; name one with --constraints`);
}

export interface BoardFile {
  readonly parts: readonly BoardPart[];
  /** Absent if it is no Micro Channel card, or numbers its contacts in another way. */
  readonly connector?: BoardPart;
}

export function findBoard(paths: readonly string[], named?: string): Found<BoardFile> | undefined {
  const boards = (named ? [named] : withExtension(paths, ['.kicad_pcb'])).map((path) => {
    const parts = readBoard(readText(path), path);
    return { path, content: { parts, connector: findConnector(parts) } };
  });
  const cards = boards.filter(({ content }) => content.connector);
  if (cards.length <= 1) return cards[0] ?? boards[0];
  throw new UsageError(`${joined(cards.map(({ path }) => path))} are all Micro Channel cards; name one with --board`);
}
