// Which files a run depends on. Those that it writes are left out, or it would set itself off.
import { readFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { attempted } from '@mca-kit/sim';
import type { ListOptions, LoadedSystem } from '@mca-kit/system';
import { enclosingFile, statOf } from '../disk/image.ts';
import { namesIn } from '../files.ts';
import { loadSystemOrCard } from '../system/card-folder.ts';

/** What may be part of a card, in the folder of its ADF or its model. */
const CARD_FILE = /\.(adf|[cm]?[jt]s|s?vh?|vhdl?)$|(^|\.)(system|pins|waivers)(\.isa)?\.json$/i;
const SOURCE = /\.([cm]?[jt]s|s?vh?|json)$/i;
/** An import, an include, or a file that a model reads: any quoted text that may be a path. */
const QUOTED_PATH = /(['"])([\w@./\\ -]*[./][\w@./\\ -]+)\1/g;
const IMPORT_ENDINGS: readonly string[] = ['.ts', '.js', '/index.ts', '/index.js'];
/** A folder with more would not fit a diskette. */
const MAX_SHARED_FILES = 4000;

export interface WatchedRun {
  /** The SYSTEM arguments. */
  readonly paths: readonly string[];
  readonly options: ListOptions;
  /** Files, and folders that are copied whole. */
  inputs?(system: LoadedSystem | undefined): readonly (string | undefined)[];
  outputs?(system: LoadedSystem | undefined): readonly (string | undefined)[];
}

/** By path: what changes when the file does. */
export type Stamps = ReadonlyMap<string, string>;

export class WatchedFiles {
  /** The last that could be loaded. A slip in system.json must not end the watch on its cards. */
  private system: LoadedSystem | undefined;
  private files: Set<string> = new Set();
  private cardFolders: Set<string> = new Set();
  private outputs: Set<string> = new Set();

  constructor(private readonly run: WatchedRun) {}

  async findAnew(): Promise<void> {
    const { paths, options, inputs, outputs } = this.run;
    // The run itself says what is wrong.
    const loaded = await loadSystemOrCard(paths, options).catch(() => undefined);
    this.system = loaded ?? this.system;
    const { system } = this;
    const cards = system?.cards ?? [];
    const own = absolute([
      system?.path,
      ...cards.flatMap(({ file, model, pinMap, rom = [] }) => [file, ...model, pinMap, ...rom]),
    ]);
    const given = absolute(paths);
    this.cardFolders = new Set([...own.map(dirname), ...given.map((path) => (isFolder(path) ? path : dirname(path)))]);
    this.outputs = new Set(absolute([system?.cmosPath, ...(outputs?.(system) ?? [])]));
    this.files = new Set([...own, ...given.filter((path) => !isFolder(path)), ...absolute(inputs?.(system) ?? [])]);
    const sources = new Set(
      [...own, ...this.cardFiles()].filter((path) => SOURCE.test(path) && !/(system\.json|\.test\.\w+)$/.test(path)),
    );
    // What a system file that does not load names may be what it lacks.
    if (!loaded) for (const path of this.cardFiles()) sources.add(path);
    for (const source of sources) {
      for (const path of namedBy(source)) {
        this.files.add(path);
        if (SOURCE.test(path)) sources.add(path);
      }
    }
  }

  stamps(): Stamps {
    const paths = [...[...this.files].flatMap(filesIn), ...this.cardFiles()].filter((path) => !this.outputs.has(path));
    return new Map(
      paths.flatMap((path) => {
        const stats = statOf(path);
        return stats ? [[path, `${stats.mtimeMs} ${stats.size} ${stats.ino}`]] : [];
      }),
    );
  }

  private cardFiles(): string[] {
    return [...this.cardFolders].flatMap(visibleIn).filter((path) => CARD_FILE.test(basename(path)));
  }
}

/** A file inside an image or a ZIP changes with that. */
function absolute(paths: readonly (string | undefined)[]): string[] {
  return paths.flatMap((path) => (path === undefined ? [] : resolve(attempted(() => enclosingFile(path)) ?? path)));
}

function isFolder(path: string): boolean {
  return statOf(path)?.isDirectory() ?? false;
}

function visibleIn(folder: string): string[] {
  return namesIn(folder)
    .filter((name) => !name.startsWith('.'))
    .map((name) => join(folder, name));
}

function filesIn(path: string): string[] {
  const paths = [path];
  const files: string[] = [];
  for (const next of paths) {
    if (!isFolder(next)) files.push(next);
    else if (paths.length < MAX_SHARED_FILES) paths.push(...visibleIn(next));
  }
  return files;
}

/** The files that a source imports, includes or reads. It may also write one, so a line must say that it reads. */
function namedBy(source: string): string[] {
  const lines = (attempted(() => readFileSync(source, 'utf8')) ?? '').split('\n');
  const reads = /\b(from|import|require|include|read\w*)\b/;
  const writes = /\b(write|append)\w*\(/;
  const isJson = source.endsWith('.json');
  const names = lines.flatMap((line) =>
    isJson || (reads.test(line) && !writes.test(line)) ? [...line.matchAll(QUOTED_PATH)] : [],
  );
  return names
    .map(([, , name]) => resolve(dirname(source), name))
    .flatMap((path) => [path, path.replace(/js$/, 'ts'), ...IMPORT_ENDINGS.map((ending) => path + ending)])
    .filter((path) => !isFolder(path) && (!isJson || CARD_FILE.test(basename(path))));
}
