// Writes the workbench as a static site that opens with the given cards.

import { lstatSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { SITE_INDEX, SITE_MARK } from '@mca-kit/editor';
import { attempted, counted } from '@mca-kit/sim';
import { UsageError } from '../exit.ts';
import { fileError } from '../files.ts';
import { note, print, printable } from '../terminal.ts';
import { hashOf } from './given-files.ts';
import type { Projects } from './projects.ts';
import { type SiteFiles, snapshotFiles } from './snapshots.ts';

/** The hash of each file that an export wrote. Only such a file is ever replaced or removed. */
const MANIFEST = '.mca-export.json';
const MANIFEST_VERSION = 1;

export async function exportSite(projects: Projects, workbench: string, target: string): Promise<void> {
  if (projects.filesOf().isEmpty)
    throw new UsageError('there is nothing to export; name a card folder, a system.json or ADFs');
  const files: SiteFiles = new Map();
  for (const name of readdirSync(workbench, { recursive: true, encoding: 'utf8' })) {
    if (statSync(join(workbench, name)).isFile())
      files.set(name.replaceAll(sep, '/'), readFileSync(join(workbench, name)));
  }
  files.set(
    'index.html',
    String(files.get('index.html')).replace('</head>', `  <meta name="${SITE_MARK}" />\n  </head>`),
  );
  const held: string[] = [];
  const onFile = (name: string): unknown => held.push(name);
  for (const file of await snapshotFiles(projects, SITE_INDEX, { withNetlists: true, onFile, onFault: note }))
    files.set(...file);
  writeSite(target, files);
  for (const name of held) print(printable(`holds ${name}`));
  print(printable(`Wrote ${counted(files.size, 'file')} to ${target}. Any web server can serve that folder.`));
}

function writeSite(target: string, files: SiteFiles): void {
  const before = readManifest(target);
  const hashes = Object.fromEntries([...files].map(([name, content]) => [name, hashOf(content)]));
  try {
    const foreign = [...files.keys()].filter((name) => !isFreeOrOneOf(target, name, [before.get(name), hashes[name]]));
    if (foreign.length > 0) {
      const more = foreign.length > 1 ? ` and ${counted(foreign.length - 1, 'other file')}` : '';
      throw new UsageError(
        `${target} already has ${foreign[0]}${more}, which no export wrote; nothing was written. Name a new folder.`,
      );
    }
    for (const [name, content] of files) {
      mkdirSync(dirname(join(target, name)), { recursive: true });
      writeFileSync(join(target, name), content);
    }
    for (const [name, hash] of before) {
      if (!files.has(name) && isFreeOrOneOf(target, name, [hash])) rmSync(join(target, name), { force: true });
    }
    writeFileSync(join(target, MANIFEST), JSON.stringify({ version: MANIFEST_VERSION, files: hashes }));
  } catch (error) {
    throw fileError('write', target, error);
  }
}

function readManifest(target: string): Map<string, string> {
  const path = join(target, MANIFEST);
  const stats = attempted(() => lstatSync(path));
  if (!stats) return new Map();
  const manifest = stats.isFile() ? attempted(() => JSON.parse(readFileSync(path, 'utf8'))) : undefined;
  if (manifest?.version === MANIFEST_VERSION) return new Map(Object.entries<string>(manifest.files ?? {}));
  throw new UsageError(`${path} is damaged or from a newer mca-kit; nothing was written. Name a new folder.`);
}

/** Nothing is there, or a plain file with one of these hashes. No part of the way may lead out of the folder. */
function isFreeOrOneOf(target: string, name: string, hashes: readonly (string | undefined)[]): boolean {
  const parts = name.split(/[\\/]/);
  if (parts.includes('..')) return false;
  for (let count = 1; count <= parts.length; count++) {
    const stats = lstatSync(join(target, ...parts.slice(0, count)), { throwIfNoEntry: false });
    if (!stats) return true;
    if (!(count < parts.length ? stats.isDirectory() : stats.isFile())) return false;
  }
  return hashes.includes(hashOf(readFileSync(join(target, name))));
}
