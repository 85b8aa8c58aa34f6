// The language service counts from 0 and names a file by its name; Monaco counts from 1 and wants a URI.
import type { Position, Range, TextEdit } from 'vscode-languageserver-types';
import { monaco } from './api.ts';

export function uriOf(name: string): monaco.Uri {
  return monaco.Uri.from({ scheme: 'adf', authority: 'workspace', path: `/${name}` });
}

export function nameOf(uri: monaco.Uri): string {
  return uri.path.slice(1);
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
