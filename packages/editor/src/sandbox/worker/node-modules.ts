// The little of Node that a model needs to read a file beside it. The files are the workspace's, held in memory.
import { withCheckedNames } from '@mca-kit/adapter-kit/modules';
import { Buffer } from 'buffer/index.js';
import { nameFrom } from '../../serving/names.ts';

/** Of Node's modules, those that are imported without `node:` and that a card might want. */
const BARE_NAMES =
  /^(assert|buffer|child_process|crypto|dgram|events|fs|https?|module|net|os|path|process|readline|stream|timers|tty|url|util|vm|worker_threads|zlib)(\/|$)/;

export function isNodeModule(specifier: string): boolean {
  return specifier.startsWith('node:') || BARE_NAMES.test(specifier);
}

export function needsNode(what: string): string {
  return `${what} needs Node, and the page has none; run this card with "mca boot" or "mca verify"`;
}

function joinPaths(...parts: string[]): string {
  const path = parts.filter(Boolean).join('/');
  return path.startsWith('/') ? `/${nameFrom('', path)}` : nameFrom('', path) || '.';
}

export function folderOf(path: string): string {
  return joinPaths(path, '..');
}

function fileURLToPath(url: string | URL): string {
  return decodeURIComponent(new URL(url).pathname);
}

export function fileUrlOf(path: string): URL {
  return new URL(`file://${path.split('/').map(encodeURIComponent).join('/')}`);
}

export class VirtualFolder {
  /** Deep enough for every name that starts with `../`. It stands for the working folder too. */
  private readonly root: string;
  private readonly byPath: ReadonlyMap<string, string | Uint8Array>;

  constructor(files: ReadonlyMap<string, string | Uint8Array>) {
    const depths = [...files.keys()].map((name) => name.split('/').filter((part) => part === '..').length);
    this.root = `/${'folder/'.repeat(Math.max(0, ...depths))}workspace`;
    this.byPath = new Map([...files].map(([name, content]) => [this.pathOf(name), content]));
  }

  pathOf(...parts: string[]): string {
    return parts.reduce((path, part) => (part.startsWith('/') ? joinPaths(part) : joinPaths(path, part)), this.root);
  }

  /** What a model gets for one of Node's modules, if the page has a stand-in for it. */
  nodeModule(specifier: string): object | undefined {
    const locate = (path: string | URL): string => this.pathOf(path instanceof URL ? fileURLToPath(path) : path);
    const readFileSync = (path: string | URL, options?: string | { encoding?: string }): Buffer | string => {
      const bytes = this.read(locate(path));
      const encoding = typeof options === 'string' ? options : options?.encoding;
      return encoding ? bytes.toString(encoding) : bytes;
    };
    const promises = { readFile: async (...args: Parameters<typeof readFileSync>) => readFileSync(...args) };
    const basename = (path: string, suffix: string = ''): string => {
      const name = path.split('/').findLast(Boolean) ?? '';
      return name !== suffix && name.endsWith(suffix) ? name.slice(0, name.length - suffix.length) : name;
    };
    const modules: Record<string, object> = {
      buffer: { Buffer },
      fs: { readFileSync, existsSync: (path: string | URL) => this.byPath.has(locate(path)), promises },
      'fs/promises': promises,
      path: {
        sep: '/',
        join: joinPaths,
        resolve: (...parts: string[]) => this.pathOf(...parts),
        dirname: folderOf,
        basename,
        extname: (path: string) => /.(\.[^.]*)$/.exec(basename(path))?.[1] ?? '',
      },
      url: { URL, fileURLToPath, pathToFileURL: (path: string) => fileUrlOf(this.pathOf(path)) },
    };
    const name = specifier.replace(/^node:/, '');
    if (!Object.hasOwn(modules, name)) return undefined;
    const complaint = (member: string): string => needsNode(`${member} of node:${name}`);
    return withCheckedNames({ ...modules[name], default: withCheckedNames(modules[name], complaint) }, complaint);
  }

  private read(path: string): Buffer {
    const content = this.byPath.get(path);
    if (content !== undefined) return typeof content === 'string' ? Buffer.from(content) : Buffer.from(content);
    const name = path.startsWith(`${this.root}/`) ? path.slice(this.root.length + 1) : path;
    throw Object.assign(new Error(`cannot read ${name}: it is not open; drop it on the page`), { code: 'ENOENT' });
  }
}
