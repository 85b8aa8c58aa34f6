import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { extname, join, sep } from 'node:path';
import { UsageError } from '../exit.ts';

const MEDIA_TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.png': 'image/png',
  '.json': 'application/json',
  '.svg': 'image/svg+xml',
  '.ttf': 'font/ttf',
};

export interface Asset {
  readonly mediaType: string;
  /** Its name has a hash of its content. */
  readonly isImmutable: boolean;
  read(): Uint8Array;
}

/** The built workbench by URL path. A request is looked up here and never joined to a folder. */
export function listSite(folder: string): ReadonlyMap<string, Asset> {
  if (!existsSync(join(folder, 'index.html'))) {
    throw new UsageError(`the workbench is missing from ${folder}; "npm run build" makes it`);
  }
  const site = new Map<string, Asset>();
  for (const name of readdirSync(folder, { recursive: true, encoding: 'utf8' })) {
    const mediaType = MEDIA_TYPES[extname(name)];
    if (!mediaType) continue;
    const asset: Asset = {
      mediaType,
      isImmutable: name.startsWith(`assets${sep}`),
      read: () => readFileSync(join(folder, name)),
    };
    site.set(`/${name.replaceAll(sep, '/')}`, asset);
    if (name === 'index.html') site.set('/', asset);
  }
  return site;
}
