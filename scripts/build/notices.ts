// The workspaces' dependencies are bundled into dist/, so their licences must travel with it. dist/editor gets its own
// file, since it is also published alone.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { DIST, ROOT } from './paths.ts';

const FONT_NOTICE = 'packages/pc/src/bios/video/fonts/NOTICE';
const LICENCE_FILE = /^(licen[cs]e|notice|thirdpartynotices)/i;

/** Monaco carries the font, and its notices do not mention it. */
const CODICONS = `The icon font codicon.ttf is from https://github.com/microsoft/vscode-codicons, copyright Microsoft Corporation.
It is used unchanged, under the Creative Commons Attribution 4.0 International licence:
https://creativecommons.org/licenses/by/4.0/`;

interface LockedPackage {
  readonly version?: string;
  readonly license?: string;
  readonly dev?: boolean;
  readonly link?: boolean;
  /** For a link, the workspace's folder. */
  readonly resolved?: string;
  readonly dependencies?: Readonly<Record<string, string>>;
}

type Lock = Readonly<Record<string, LockedPackage>>;

export function buildNotices(): void {
  const lock = readLock();
  const shipped = Object.keys(lock).filter((path) => !lock[path].dev);
  writeFileSync(join(DIST, 'THIRD-PARTY-NOTICES.txt'), noticesOf(lock, shipped));
}

/** By the lock file, because Vite's own list misses the workers and what Monaco has copied into itself. */
export function editorNotices(): string {
  const lock = readLock();
  const used = new Set(['packages/editor']);
  for (const path of used) {
    for (const name of Object.keys(lock[path].dependencies ?? {})) used.add(installedAt(lock, path, name));
  }
  return `${section('mca-kit (MIT)', readText('LICENSE'))}\n${noticesOf(lock, [...used].sort())}`;
}

function readLock(): Lock {
  return JSON.parse(readText('package-lock.json')).packages;
}

function readText(path: string): string {
  return readFileSync(join(ROOT, path), 'utf8');
}

/** Where Node finds `name` from the package at `from`. */
function installedAt(lock: Lock, from: string, name: string): string {
  const path = posix.join(from, 'node_modules', name);
  if (path in lock) return (lock[path].link && lock[path].resolved) || path;
  if (from === '.') throw new Error(`package-lock.json lacks ${name}; run npm install`);
  return installedAt(lock, posix.dirname(from), name);
}

function noticesOf(lock: Lock, paths: readonly string[]): string {
  const packages = paths
    .filter((path) => path.includes('node_modules/') && !lock[path].link && existsSync(join(ROOT, path)))
    .map((path) => {
      const files = readdirSync(join(ROOT, path)).filter((name) => LICENCE_FILE.test(name));
      const texts = files.map((name) => readText(join(path, name)));
      return section(
        `${path.split('node_modules/').at(-1)} ${lock[path].version} (${lock[path].license})`,
        texts.join('\n'),
      );
    });
  // The rest of Vite's file is about what Vite itself bundles.
  const [vite] = readText('node_modules/vite/LICENSE.md').split('# Licenses of bundled dependencies');
  return [
    section('The VGA fonts', readText(FONT_NOTICE)),
    section('Codicons (CC-BY-4.0)', CODICONS),
    section("Vite's module loader (MIT)", vite),
    ...packages,
  ].join('\n');
}

function section(title: string, text: string): string {
  return `${title}\n${'='.repeat(title.length)}\n\n${text.trim()}\n`;
}
