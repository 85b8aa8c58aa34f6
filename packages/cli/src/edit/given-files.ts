import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import { sep } from 'node:path';
import { MAX_FILE_BYTES } from '@mca-kit/adf-parser';
import { type FileListing, isText, MAX_IMAGE_FILE_BYTES, MISSING, type ServedKind } from '@mca-kit/editor';
import { readFile, writeFileAtomically } from '../files.ts';

/** What the page needs to read the files and fill the slots. */
type Layout = Pick<FileListing, 'system' | 'paths' | 'encoding'>;

const HASH_DIGITS = 32;

function hashOf(content: Uint8Array | string): string {
  return createHash('sha256').update(content).digest('hex').slice(0, HASH_DIGITS);
}

export class GivenFile {
  readonly maxBytes: number;
  private lastHashed?: { readonly stamp: string; readonly revision: string };

  constructor(
    private readonly path: string,
    readonly kind: ServedKind,
  ) {
    this.maxBytes = isText(kind) ? MAX_FILE_BYTES : MAX_IMAGE_FILE_BYTES;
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

/** The only files that the server can reach. A request picks one by name; no name is ever made into a path. */
export class GivenFiles {
  private readonly files: ReadonlyMap<string, GivenFile>;
  private readonly key: string;
  private readonly layout: Layout;

  /** `kinds` is by absolute path. `describe` lays out the system, given the name under which a path is served. */
  constructor(kinds: ReadonlyMap<string, ServedKind>, describe: (nameOf: (path: string) => string) => Layout) {
    const paths = [...kinds.keys()];
    this.files = new Map([...kinds].map(([path, kind]) => [shortestName(path, paths), new GivenFile(path, kind)]));
    this.key = hashOf(paths.toSorted().join('\0'));
    this.layout = describe((path) => shortestName(path, paths));
  }

  find(name: string): GivenFile | undefined {
    return this.files.get(name);
  }

  listing(): FileListing {
    const files = [...this.files].map(([name, file]) => ({ name, kind: file.kind, revision: file.revision() }));
    return { key: this.key, files, ...this.layout };
  }
}

/** As much of the path's end as tells it from the others. */
function shortestName(path: string, all: readonly string[]): string {
  const parts = path.split(sep);
  let count = 1;
  const isShared = (ending: string): boolean => all.some((other) => other !== path && other.endsWith(sep + ending));
  while (count < parts.length && isShared(parts.slice(-count).join(sep))) count++;
  return parts.slice(-count).join('/');
}
