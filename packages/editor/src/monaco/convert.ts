// The language service counts from 0 and names a file by its name; Monaco counts from 1 and wants a URI.
import type { Position, Range, TextEdit } from 'vscode-languageserver-types';
import { languageOf, nameFrom } from '../serving/names.ts';
import { monaco } from './api.ts';

/** A source lies this deep, since its name may start with `../` and the language services resolve real paths. */
const SOURCE_HOME = '~/'.repeat(12);

export function uriOf(name: string): monaco.Uri {
  if (languageOf(name) && name === nameFrom('', name) && !name.includes('~/'))
    return monaco.Uri.file(`/${nameFrom(SOURCE_HOME, name)}`);
  return monaco.Uri.from({ scheme: 'adf', authority: 'workspace', path: `/${name}` });
}

export function nameOf(uri: monaco.Uri): string {
  const path = uri.path.slice(1);
  if (uri.scheme !== 'file') return path;
  const home = /^(~\/)*/.exec(path)?.[0] ?? '';
  return '../'.repeat((SOURCE_HOME.length - home.length) / '~/'.length) + path.slice(home.length);
}

export function toMonacoRange({ start, end }: Range): monaco.Range {
  return new monaco.Range(start.line + 1, start.character + 1, end.line + 1, end.character + 1);
}

export function toMonacoEdit({ range, newText }: TextEdit): monaco.languages.TextEdit {
  return { range: toMonacoRange(range), text: newText };
}

export function toPosition({ lineNumber, column }: monaco.IPosition): Position {
  return { line: lineNumber - 1, character: column - 1 };
}

export function toLspRange(range: monaco.IRange): Range {
  return {
    start: toPosition(monaco.Range.getStartPosition(range)),
    end: toPosition(monaco.Range.getEndPosition(range)),
  };
}
