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

/** These packages have no licence file. Each gets its holders' names, and its licence's terms from a package that has them. */
const HOLDERS: Readonly<Record<string, string>> = {
  '@humanwhocodes/momoa': 'Copyright Nicholas C. Zakas',
  '@yowasp/yosys': `Copyright (C) Catherine <whitequark@whitequark.org>
Yosys: Copyright (C) 2012 - 2025 Claire Xenia Wolf <claire@yosyshq.com>
Yosys has ABC, MiniSat and other libraries built in. Their own notices are in its source, at
https://github.com/YosysHQ/yosys/tree/v0.55`,
};
const TERMS: Readonly<Record<string, string>> = {
  ISC: 'node_modules/picocolors/LICENSE',
  'Apache-2.0': 'node_modules/chevrotain/LICENSE.txt',
};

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
      const name = path.replace(/.*node_modules\//, '');
      const { version, license = '' } = lock[path];
      const text = files.map((file) => readText(join(path, file))).join('\n') || standardNotice(name, license);
      return section(`${name} ${version} (${license})`, text);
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

function standardNotice(name: string, license: string): string {
  if (!HOLDERS[name] || !TERMS[license])
    throw new Error(`${name} has no licence file; add it to HOLDERS in notices.ts`);
  return `${HOLDERS[name]}\n\n${readText(TERMS[license]).replace(/^Copyright .*\n+/m, '')}`;
}

function section(title: string, text: string): string {
  return `${title}\n${'='.repeat(title.length)}\n\n${text.trim()}\n`;
}
