// Keeps Yosys's work between runs. The cache only saves time: whatever goes wrong with it, the work is done again.

import { createHash, randomUUID } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { attempted } from '@mca-kit/sim';

const MAX_ENTRIES = 200;
const ENTRY_NAME = /^[0-9a-f]{64}\.netlist/;

function digestOf(text: string): string {
  return createHash('sha256').update(text).digest('hex');
}

function cacheFolder(): string {
  const { MCA_CACHE_DIR, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  const usual = process.platform === 'darwin' ? 'Library/Caches' : '.cache';
  return MCA_CACHE_DIR || join(XDG_CACHE_HOME || LOCALAPPDATA || join(homedir(), usual), 'mca-kit');
}

/** `key` holds all that the result depends on. */
export async function cached(key: string, make: () => Promise<string>): Promise<string> {
  const name = `${digestOf(key)}.netlist`;
  const known = attempted(() => read(name));
  if (known !== undefined) return known;
  const text = await make();
  attempted(() => write(name, text));
  return text;
}

/** An entry's first line is the digest of its name and of the rest. */
function read(name: string): string | undefined {
  const path = join(cacheFolder(), name);
  if (!statSync(path).isFile()) return undefined;
  const entry = readFileSync(path, 'utf8');
  const text = entry.slice(entry.indexOf('\n') + 1);
  attempted(() => utimesSync(path, new Date(), new Date()));
  return entry.startsWith(digestOf(name + text)) ? text : undefined;
}

function write(name: string, text: string): void {
  const folder = cacheFolder();
  const temporary = join(folder, `${name}.${randomUUID()}`);
  mkdirSync(folder, { recursive: true });
  try {
    writeFileSync(temporary, `${digestOf(name + text)}\n${text}`);
    renameSync(temporary, join(folder, name));
  } finally {
    rmSync(temporary, { force: true });
  }

  const entries = readdirSync(folder)
    .filter((entry) => ENTRY_NAME.test(entry))
    .map((entry) => ({ path: join(folder, entry), usedMs: statSync(join(folder, entry)).mtimeMs }));
  for (const { path } of entries.sort((a, b) => b.usedMs - a.usedMs).slice(MAX_ENTRIES)) rmSync(path);
}
