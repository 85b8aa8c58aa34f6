import { effect, type Signal, signal } from '@preact/signals';
import type { Location, Position } from 'vscode-languageserver-types';
import { showPane } from '../ui/layout.ts';
import { activeFile, selectFile } from '../workspace/store.ts';
import { monaco } from './api.ts';
import { nameOf, toMonacoRange, toPosition } from './convert.ts';
import { registerGrammar } from './grammar.ts';
import { followFindings, followReport } from './markers.ts';
import { followFiles, modelOf } from './models.ts';
import { registerProviders } from './providers.ts';
import { followRuleLinks } from './rule-links.ts';
import { followSourceLanguages } from './source-languages.ts';
import { followTheme } from './themes.ts';
import './editor.css';

export const LOOK: monaco.editor.IEditorOptions = {
  automaticLayout: true,
  fontFamily: 'ui-monospace, "Cascadia Mono", Menlo, Consolas, "DejaVu Sans Mono", monospace',
  fontSize: 13,
  lineHeight: 19,
  lineNumbersMinChars: 3,
  minimap: { enabled: false, showMarkSectionHeaders: false, showRegionSectionHeaders: false },
  padding: { top: 6, bottom: 6 },
  scrollBeyondLastLine: false,
  scrollbar: { verticalScrollbarSize: 10, horizontalScrollbarSize: 10 },
  // Monaco would offer to remove them from a file that the user has not touched.
  unusualLineTerminators: 'off',
};

const BEHAVIOUR: monaco.editor.IStandaloneEditorConstructionOptions = {
  ariaLabel: 'The text of the file. Press Control+F6 to leave it.',
  model: null,
  tabSize: 2,
  autoIndent: 'full',
  glyphMargin: false,
  lineDecorationsWidth: 0,
  // A verdict stands at the end of its line, and must not be out of sight.
  wordWrap: 'on',
  wrappingIndent: 'indent',
  wordWrapBreakBeforeCharacters: '',
  wordWrapBreakAfterCharacters: ' \t',
  fixedOverflowWidgets: true,
  links: false,
  colorDecorators: false,
  occurrencesHighlight: 'off',
  guides: { indentation: false },
  stickyScroll: { enabled: false },
  dropIntoEditor: { enabled: false },
  wordBasedSuggestions: 'off',
  // Enter always starts a line; Tab takes the suggestion.
  acceptSuggestionOnEnter: 'off',
};

export const cursor: Signal<Position> = signal({ line: 0, character: 0 });

let editor: monaco.editor.IStandaloneCodeEditor | undefined;

/** Creates the page's one editor, which shows the active file. */
export function mountEditor(host: HTMLElement): void {
  registerGrammar();
  registerProviders();
  followTheme();
  followFiles();
  followReport();
  followFindings();
  followRuleLinks();
  followSourceLanguages();
  editor = monaco.editor.create(host, { ...LOOK, ...BEHAVIOUR });
  followActiveFile(editor);

  monaco.editor.registerEditorOpener({
    openCodeEditor(_source, uri, place) {
      if (!modelOf(nameOf(uri))) return false;
      const range = place && ('lineNumber' in place ? monaco.Range.fromPositions(place) : place);
      show(nameOf(uri), range);
      return true;
    },
  });
}

function followActiveFile(view: monaco.editor.IStandaloneCodeEditor): void {
  const viewStates = new WeakMap<monaco.editor.ITextModel, monaco.editor.ICodeEditorViewState | null>();
  const noteCursor = (): void => {
    cursor.value = toPosition(view.getPosition() ?? { lineNumber: 1, column: 1 });
  };
  view.onDidChangeCursorPosition(noteCursor);
  effect(() => {
    const [shown, wanted] = [view.getModel(), modelOf(activeFile.value?.name) ?? null];
    if (shown === wanted) return;
    if (shown) viewStates.set(shown, view.saveViewState());
    view.setModel(wanted);
    if (wanted) view.restoreViewState(viewStates.get(wanted) ?? null);
    noteCursor();
  });
}

/** Opens a file and selects a range in it. */
export function reveal({ uri, range }: Location): void {
  show(uri, toMonacoRange(range));
}

/** Opens a file with the cursor at a place in it. Lines and columns count from 1. */
export function openAt(name: string, line: number = 1, column: number = 1): void {
  if (modelOf(name)) show(name, new monaco.Range(line, column, line, column));
}

function show(name: string, range: monaco.IRange | undefined): void {
  selectFile(name);
  showPane('text');
  if (range) {
    editor?.setSelection(range);
    editor?.revealRangeInCenterIfOutsideViewport(range, monaco.editor.ScrollType.Immediate);
  }
  editor?.focus();
}

/** Runs one of Monaco's commands, such as `editor.action.quickFix`. */
export function runEditorCommand(id: string): void {
  editor?.focus();
  editor?.trigger('workbench', id, undefined);
}
