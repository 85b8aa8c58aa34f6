// The library's declarations are some two hundred small files. A card's repository gets them as one.
import { readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import manifest from '../../../../package.json' with { type: 'json' };

const RELATIVE_IMPORT = /(?<=(?:from |import\(|import )["'])\.\.?\/[\w./-]+\.js(?=["'])/g;

/** Inside `declare module`, the word is an error. */
const DECLARE = /(?<=^(?:export )?)declare /gm;

/** Each file that the entries reach, as an ambient module. `root` holds the kit's package.json. */
export function kitTypes(root: string): string {
  const moduleNames = new Map<string, string>();
  for (const [subpath, entry] of Object.entries(manifest.exports)) {
    if (typeof entry === 'object') moduleNames.set(posix.normalize(entry.types), posix.join(manifest.name, subpath));
  }
  const nameOf = (file: string): string => {
    const name = moduleNames.get(file) ?? `${manifest.name}/${file.replace(/\.d\.ts$/, '')}`;
    moduleNames.set(file, name);
    return name;
  };

  let modules = '';
  // The loop also reaches the files that `nameOf` adds.
  for (const [file, name] of moduleNames) {
    const body = readFileSync(join(root, file), 'utf8')
      .replace(RELATIVE_IMPORT, (path) => nameOf(posix.join(posix.dirname(file), path.replace(/js$/, 'd.ts'))))
      .replace(DECLARE, '');
    modules += `declare module '${name}' {\n${body}}\n`;
  }
  return modules;
}
