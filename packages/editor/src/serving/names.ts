// The names of a card's files, which are paths from the card's folder. The page and the server both go by these.
import type { PathNames } from './protocol.ts';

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

/** As a report of Verify words it. */
export function kindOfModel(name: string): string {
  const language = languageOf(name);
  if (language === 'typescript') return /ts$/i.test(name) ? 'TypeScript' : 'JavaScript';
  return language === 'vhdl' ? 'VHDL' : 'Verilog';
}

/** A file that is plainly a card's data, wherever it lies beside the model. */
export function isDataName(name: string): boolean {
  return /\.(bin|rom|hex|mem|dat)$/i.test(name);
}

/** The strings of a source that look like the relative path of a file. Of JSON, only a pin map names one. */
export function pathsNamedIn(name: string, text: string): string[] {
  const quoted = languageOf(name) === 'json' ? /(?<="chips"\s*:\s*)(")([^"\n]+)"/g : /(['"`])([\w@+./ -]{1,200})\1/g;
  const paths = [...text.matchAll(quoted)].map(([, , path]) => path);
  return [...new Set(paths)].filter((path) => /^\.\.?\/|^[^/].*\.\w+$/.test(path));
}

export function withBaseName(path: string, base: string): string {
  return path.replace(/[^\\/]*$/, () => base);
}

/** After a rename. An ID has no dot, and no longer leads to the file. */
export function renamedPaths(paths: PathNames, name: string, newName: string): PathNames {
  const base = newName.replace(/^.*\//, '');
  return paths.flatMap(([path, known]): PathNames => {
    if (known !== name) return [[path, known]];
    return path.includes('.') ? [[withBaseName(path, base), newName]] : [];
  });
}

/** Only such a file is ever created on disk. */
export function isCardFileName(name: string): boolean {
  return /\.adf$/i.test(name) || languageOf(name) !== undefined || isDataName(name);
}
