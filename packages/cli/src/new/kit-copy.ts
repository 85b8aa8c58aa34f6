// The copy of the library that goes with a new card. mca-kit is in no registry, and a colleague may have it elsewhere or
// not at all, so only a copy in the card's own folder is always found.
import { existsSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type Files, jsonText } from '@mca-kit/adapter-kit/starter';
import manifest from '../../../../package.json' with { type: 'json' };
import { kitTypes } from './kit-types.ts';

export const KIT_FOLDER = 'kit';

/** Bundles name what they load as `./name.js`. */
const RELATIVE_MODULE = /(?<=["'])\.\.?\/[\w./-]+(?=\.js["'])/g;

/** The library's entries with all that they load, their declarations, and their licences. The command is left out. */
export function kitFiles(): Files {
  const dist = fileURLToPath(new URL('.', import.meta.url));
  const files = new Map<string, string>();
  const copy = (name: string): void => {
    if (files.has(name) || !existsSync(join(dist, name))) return;
    const text = readFileSync(join(dist, name), 'utf8');
    files.set(name, text);
    if (!name.endsWith('.js')) return;
    for (const stem of text.match(RELATIVE_MODULE) ?? []) {
      const loaded = posix.join(posix.dirname(name), `${stem}.js`);
      if (!loaded.startsWith('..')) copy(loaded);
    }
  };
  const entries = Object.values(manifest.exports).flatMap((entry) => (typeof entry === 'object' ? entry : []));
  for (const entry of entries) copy(posix.relative('dist', entry.default));
  copy('THIRD-PARTY-NOTICES.txt');

  const { name, version, license, type } = manifest;
  files.set('types.d.ts', kitTypes(join(dist, '..')));
  files.set('LICENSE', readFileSync(join(dist, '../LICENSE'), 'utf8'));
  files.set('package.json', jsonText({ name, version, license, type, private: true }));
  files.set('.gitattributes', '* linguist-vendored linguist-generated\n');
  return Object.fromEntries([...files].map(([file, text]) => [`${KIT_FOLDER}/${file}`, text]));
}
