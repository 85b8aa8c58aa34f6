// Each provider hands Monaco's question to the language service in the analysis worker.
import { COMPLETION_TRIGGERS } from '@mca-kit/adf-language';
import { type CodeAction, CompletionItemKind, type DocumentSymbol } from 'vscode-languageserver-types';
import { analyser } from '../analysis/client.ts';
import { monaco } from './api.ts';
import { nameOf, toLspRange, toMonacoEdit, toMonacoRange, toPosition, uriOf } from './convert.ts';
import { LANGUAGE } from './grammar.ts';
import { modelOf } from './models.ts';

const COMPLETION_KINDS: Partial<Record<CompletionItemKind, monaco.languages.CompletionItemKind>> = {
  [CompletionItemKind.Keyword]: monaco.languages.CompletionItemKind.Keyword,
  [CompletionItemKind.Snippet]: monaco.languages.CompletionItemKind.Snippet,
};

export function registerProviders(): void {
  const { languages } = monaco;
  languages.registerHoverProvider(LANGUAGE, { provideHover });
  languages.registerReferenceProvider(LANGUAGE, {
    async provideReferences(model, position) {
      const places = await analyser.references(nameOf(model.uri), toPosition(position));
      return places.map(({ uri, range }) => ({ uri: uriOf(uri), range: toMonacoRange(range) }));
    },
  });
  languages.registerCompletionItemProvider(LANGUAGE, {
    triggerCharacters: [...COMPLETION_TRIGGERS],
    provideCompletionItems,
  });
  languages.registerCodeActionProvider(LANGUAGE, {
    async provideCodeActions(model, range) {
      const actions = await analyser.codeActions(nameOf(model.uri), toLspRange(range));
      return { actions: actions.map(toAction), dispose: () => {} };
    },
  });
  languages.registerDocumentSymbolProvider(LANGUAGE, {
    provideDocumentSymbols: async ({ uri }) => (await analyser.outline(nameOf(uri))).map(toSymbol),
  });
  languages.registerFoldingRangeProvider(LANGUAGE, {
    async provideFoldingRanges({ uri }) {
      const ranges = await analyser.foldingRanges(nameOf(uri));
      return ranges.map(({ startLine, endLine }) => ({ start: startLine + 1, end: endLine + 1 }));
    },
  });
  languages.registerDocumentFormattingEditProvider(LANGUAGE, {
    provideDocumentFormattingEdits: async ({ uri }) => (await analyser.formattingEdits(nameOf(uri))).map(toMonacoEdit),
  });
}

async function provideHover(
  { uri }: monaco.editor.ITextModel,
  position: monaco.Position,
): Promise<monaco.languages.Hover | undefined> {
  const hover = await analyser.hover(nameOf(uri), toPosition(position));
  return hover && { contents: [{ value: hover.contents.value }], range: toMonacoRange(hover.range) };
}

async function provideCompletionItems(
  { uri }: monaco.editor.ITextModel,
  position: monaco.Position,
  { triggerCharacter }: monaco.languages.CompletionContext,
): Promise<monaco.languages.CompletionList> {
  const items = await analyser.completions(nameOf(uri), toPosition(position), triggerCharacter);
  const suggestions = items.map(({ label, kind, detail, documentation, sortText, textEdit }) => ({
    label: { label, description: detail },
    kind: COMPLETION_KINDS[kind] ?? monaco.languages.CompletionItemKind.Value,
    documentation: documentation && { value: documentation.value },
    sortText,
    range: toMonacoRange(textEdit.range),
    insertText: textEdit.newText,
    insertTextRules: monaco.languages.CompletionItemInsertTextRule.InsertAsSnippet,
  }));
  return { suggestions };
}

function toAction(action: CodeAction): monaco.languages.CodeAction {
  const edits = Object.entries(action.edit?.changes ?? {}).flatMap(([name, changes]) => {
    const [resource, versionId] = [uriOf(name), modelOf(name)?.getVersionId()];
    return changes.map((change) => ({ resource, versionId, textEdit: toMonacoEdit(change) }));
  });
  return { title: action.title, kind: action.kind, isPreferred: action.isPreferred, edit: { edits } };
}

function toSymbol(symbol: DocumentSymbol): monaco.languages.DocumentSymbol {
  return {
    name: symbol.name,
    detail: symbol.detail ?? '',
    // Monaco's kinds are those of the protocol, counted from 0.
    kind: symbol.kind - 1,
    tags: [],
    range: toMonacoRange(symbol.range),
    selectionRange: toMonacoRange(symbol.selectionRange),
    children: symbol.children?.map(toSymbol),
  };
}
