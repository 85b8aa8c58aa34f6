import { effect } from '@preact/signals';
import { type Theme, theme } from '../ui/theme.ts';
import { monaco } from './api.ts';

/** Light, then dark. Monaco takes no CSS variables, so the surfaces repeat those of theme.css. */
type Colours = Record<string, readonly [string, string]>;

const TOKENS: Colours = {
  comment: ['#5b6472', '#8b94a3'],
  keyword: ['#0b5fd0', '#62a8ff'],
  type: ['#8339c9', '#c39bff'],
  string: ['#9a4a00', '#e5a877'],
  number: ['#08756f', '#6fd6c9'],
  'bit.set': ['#1f2530', '#ffffff'],
  'bit.free': ['#667080', '#8b94a3'],
};

const SURFACES: Colours = {
  'editor.background': ['#ffffff', '#1b1d22'],
  'editor.foreground': ['#1f2530', '#d7dbe2'],
  'editor.lineHighlightBackground': ['#0f172a08', '#ffffff08'],
  'editorLineNumber.foreground': ['#667080', '#8b94a3'],
  'editorLineNumber.dimmedForeground': ['#667080', '#8b94a3'],
  'editorError.foreground': ['#c62828', '#ff8078'],
  'editorError.background': ['#c6282816', '#ff807820'],
  'peekViewEditor.background': ['#f6f7f9', '#16181c'],
  'peekViewResult.background': ['#f6f7f9', '#16181c'],
  'peekViewEditor.matchHighlightBackground': ['#0b5fd018', '#62a8ff22'],
  // A comparison outlines what differs, since Monaco's tints leave a comment too faint to read.
  'diffEditor.insertedLineBackground': ['#00000000', '#00000000'],
  'diffEditor.insertedTextBackground': ['#00000000', '#00000000'],
  'diffEditor.removedLineBackground': ['#00000000', '#00000000'],
  'diffEditor.removedTextBackground': ['#00000000', '#00000000'],
  'diffEditor.insertedTextBorder': ['#08756f', '#6fd6c9'],
  'diffEditor.removedTextBorder': ['#c62828', '#ff8078'],
  'widget.border': ['#a9b1bd', '#555c6a'],
  'editorWidget.border': ['#a9b1bd', '#555c6a'],
  'menu.background': ['#ffffff', '#252830'],
  'menu.border': ['#d9dde3', '#30343d'],
  'editorWidget.background': ['#f6f7f9', '#252830'],
};

export function followTheme(): void {
  define('light', 'vs', 0);
  define('dark', 'vs-dark', 1);
  effect(() => monaco.editor.setTheme(theme.value));
}

function define(name: Theme, base: monaco.editor.BuiltinTheme, column: number): void {
  monaco.editor.defineTheme(name, {
    base,
    inherit: true,
    rules: Object.entries(TOKENS).map(([token, colours]) => ({
      token,
      foreground: colours[column],
      fontStyle: token === 'bit.set' ? 'bold' : undefined,
    })),
    colors: Object.fromEntries(Object.entries(SURFACES).map(([surface, colours]) => [surface, colours[column]])),
  });
}
