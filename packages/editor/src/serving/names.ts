// The names of a card's files, which are paths from the card's folder. The page and the server both go by these.

/** In the order in which they are tried. */
export const SCRIPT_EXTENSIONS: readonly string[] = ['.ts', '.js', '.mts', '.mjs', '.cts', '.cjs'];

export type SourceLanguage = 'typescript' | 'verilog' | 'vhdl' | 'json';

const LANGUAGES: readonly (readonly [SourceLanguage, RegExp])[] = [
  ['typescript', /\.[cm]?[jt]s$/i],
  ['verilog', /\.s?vh?$/i],
  ['vhdl', /\.vhdl?$/i],
  ['json', /\.json$/i],
];

/** JavaScript counts as TypeScript. */
export function languageOf(name: string): SourceLanguage | undefined {
  return LANGUAGES.find(([, ending]) => ending.test(name))?.[0];
}

/** Where `path` leads from the file `from`. A name above the card's folder starts with `../`. */
export function nameFrom(from: string, path: string): string {
  const written = path.replaceAll('\\', '/');
  const parts = written.startsWith('/') ? [] : from.split('/').slice(0, -1);
  for (const part of written.split('/')) {
    if (part === '..' && parts.length > 0 && parts.at(-1) !== '..') parts.pop();
    else if (part !== '.' && part !== '') parts.push(part);
  }
  return parts.join('/');
}

/** The names that an import may stand for, in the order in which `mca boot` tries them. */
export function importedNames(from: string, specifier: string): string[] {
  const name = nameFrom(from, specifier);
  const completed = [name, `${name}/index`].flatMap((stem) => SCRIPT_EXTENSIONS.map((extension) => stem + extension));
  return [name, name.replace(/js$/, 'ts'), ...completed];
}
