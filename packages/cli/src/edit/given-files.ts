import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { unusedDesignFiles } from '@mca-kit/adapter-kit/node';
import { MAX_FILE_BYTES } from '@mca-kit/adf-parser';
import {
  type FileListing,
  isDataName,
  isText,
  languageOf,
  MAX_IMAGE_FILE_BYTES,
  MISSING,
  renamedPaths,
  type ServedKind,
  withBaseName,
} from '@mca-kit/editor';
import { readFile, writeFileAtomically } from '../files.ts';
import { type CardPaths, CardSources } from './card-sources.ts';
import { Refusal } from './guards.ts';
import { ServedFolder } from './served-folder.ts';

/** What the page needs to read the files and fill the slots. */
type Layout = Pick<FileListing, 'system' | 'paths' | 'card' | 'encoding'>;

const HASH_DIGITS = 32;

export function hashOf(content: Uint8Array | string): string {
  return createHash('sha256').update(content).digest('hex').slice(0, HASH_DIGITS);
}

export class GivenFile {
  readonly maxBytes: number;
  private lastHashed?: { readonly stamp: string; readonly revision: string };

  constructor(
    readonly path: string,
    readonly kind: ServedKind,
  ) {
    this.maxBytes = isText(kind) || kind === 'data' ? MAX_FILE_BYTES : MAX_IMAGE_FILE_BYTES;
  }

  read(): { bytes: Uint8Array; revision: string } {
    const bytes = readFile(this.path, this.maxBytes);
    return { bytes, revision: hashOf(bytes) };
  }

  /** It goes by the content: a new time stamp is no change, and two changes can share one. */
  revision(): string {
    try {
      const stats = statSync(this.path);
      if (!stats.isFile()) return MISSING;
      const stamp = [stats.ino, stats.size, stats.mtimeMs, stats.ctimeMs].join('-');
      if (stats.size > this.maxBytes) return stamp;
      // An image is too large to read every second.
      if (isText(this.kind) || this.lastHashed?.stamp !== stamp) {
        this.lastHashed = { stamp, revision: this.read().revision };
      }
      return this.lastHashed.revision;
    } catch {
      return MISSING;
    }
  }

  /** Gives the new revision. */
  write(bytes: Uint8Array): string {
    writeFileAtomically(this.path, bytes);
    return hashOf(bytes);
  }
}

/** What a command line leads to. Paths are absolute. */
export interface Collected {
  readonly kinds: ReadonlyMap<string, ServedKind>;
  /** Lays out the system, given the name under which a path is served. */
  describe(nameOf: (path: string) => string): Layout;
  /** Where new files go, and where the names of a card's sources start. */
  readonly root?: string;
  readonly cards?: readonly CardPaths[];
  readonly description?: string;
  /** False for files that a page has just written: their imports are not followed out of their folder. */
  readonly isFromCommandLine?: boolean;
}

/** Throws for a file that is no part of a card. */
export function kindOfNewFile(name: string): ServedKind {
  if (/\.adf$/i.test(name)) return 'adf';
  if (languageOf(name)) return 'source';
  if (isDataName(name)) return 'data';
  throw new Refusal(400, `${name} is not named as an ADF, a source file or a card's data.`);
}

/** The only files that the server can reach. A request picks one by name, and only a ServedFolder makes a new one. */
export class GivenFiles {
  readonly folder?: ServedFolder;
  readonly description?: string;
  private readonly files: Map<string, GivenFile>;
  /** Those that make the key. A card's sources come and go, and unsaved work must be found again all the same. */
  private readonly keyPaths: Set<string>;
  private readonly sources?: CardSources;
  private readonly designFiles: FileListing['designFiles'];
  private layout: Layout;

  constructor({ kinds, describe, root, cards = [], description, isFromCommandLine = true }: Collected) {
    const paths = [...kinds.keys()];
    this.files = new Map([...kinds].map(([path, kind]) => [shortestName(path, paths), new GivenFile(path, kind)]));
    this.keyPaths = new Set(paths);
    this.description = description;
    this.folder = root === undefined ? undefined : new ServedFolder(root);
    const systemFile = paths.find((path) => kinds.get(path) === 'system');
    this.sources = root === undefined ? undefined : new CardSources(root, cards, systemFile, isFromCommandLine);
    this.addSources();
    const used = cards.flatMap(({ model, pinMap }) => model.concat(pinMap ?? []));
    this.designFiles = unusedDesignFiles(root === undefined ? [] : [root], used).map(({ path, kind }) => ({
      path: this.sourceName(path),
      kind,
    }));
    this.layout = describe((path) => (kinds.has(path) ? shortestName(path, paths) : this.sourceName(path)));
  }

  get isEmpty(): boolean {
    return this.files.size === 0;
  }

  find(name: string): GivenFile | undefined {
    return this.files.get(name);
  }

  listing(): FileListing {
    this.addSources();
    const files = [...this.files].map(([name, file]) => ({ name, kind: file.kind, revision: file.revision() }));
    const key = hashOf([...this.keyPaths].sort().join('\0') || (this.folder?.path ?? ''));
    return { key, files, designFiles: this.designFiles, ...this.layout };
  }

  /** Gives the new file's revision. */
  create(name: string, bytes: Uint8Array): string {
    const kind = kindOfNewFile(name);
    if (this.files.has(name)) throw new Refusal(409, `${name} is already served, and was left as it is.`);
    const path = join(this.servedFolder().create(new Map([[name, bytes]])), name);
    this.files.set(name, new GivenFile(path, kind));
    // The next run finds an ADF by itself, unless a system.json says which there are.
    if (kind === 'adf' && !this.layout.paths) this.keyPaths.add(path);
    return hashOf(bytes);
  }

  /** `base` has no folder: the file stays where it is. */
  rename(name: string, base: string): void {
    const file = this.files.get(name);
    if (file?.kind !== 'adf' && file?.kind !== 'source') throw new Refusal(404, `${name} is no served ADF or source.`);
    if (kindOfNewFile(base) !== file.kind) throw new Refusal(400, `${base} is a name for another kind of file.`);
    const newName = withBaseName(name, base);
    if (this.files.has(newName)) throw new Refusal(409, `${newName} is already served, and was left as it is.`);
    const path = this.servedFolder().rename(file.path, base);
    this.files.delete(name);
    this.files.set(newName, new GivenFile(path, file.kind));
    if (this.keyPaths.delete(file.path)) this.keyPaths.add(path);
    this.layout = renamedIn(this.layout, name, base);
  }

  private servedFolder(): ServedFolder {
    if (this.folder) return this.folder;
    throw new Refusal(403, 'mca edit was given no folder, so it writes no new files.');
  }

  private sourceName(path: string): string {
    return relative(this.folder?.path ?? '', path).replaceAll(sep, '/');
  }

  /** A file that has been served stays so, since the page may hold changes to it. */
  private addSources(): void {
    const known = new Set([...this.files.values()].map(({ path }) => path));
    for (const path of this.sources?.scan() ?? []) {
      const name = this.sourceName(path);
      if (known.has(path) || this.files.has(name)) continue;
      this.files.set(name, new GivenFile(path, languageOf(name) ? 'source' : 'data'));
    }
  }
}

function renamedIn({ system, paths, card, encoding }: Layout, name: string, base: string): Layout {
  const newName = withBaseName(name, base);
  const renamed = <T>(names: T): T =>
    names && JSON.parse(JSON.stringify(names), (_key, value) => (value === name ? newName : value));
  return {
    system: renamed(system),
    card: renamed(card),
    paths: paths && renamedPaths(paths, name, newName),
    encoding,
  };
}

/** As much of the path's end as tells it from the others. */
function shortestName(path: string, all: readonly string[]): string {
  const parts = path.split(sep);
  let count = 1;
  const isShared = (ending: string): boolean => all.some((other) => other !== path && other.endsWith(sep + ending));
  while (count < parts.length && isShared(parts.slice(-count).join(sep))) count++;
  return parts.slice(-count).join('/');
}
