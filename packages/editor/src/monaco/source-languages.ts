// Gives each source its language when a tab first shows one. TypeScript's compiler is larger than the rest of the page.
import { effect, signal } from '@preact/signals';
import { languageOf, type SourceLanguage } from '../serving/names.ts';
import { attempt } from '../ui/notices.tsx';
import { setFindings } from '../workspace/findings.ts';
import { activeFile, workspace } from '../workspace/store.ts';
import { sourcesOf } from '../workspace/workspace.ts';
import { monaco } from './api.ts';
import { nameOf } from './convert.ts';
import { modelOf } from './models.ts';

/** Monaco draws the markers of these itself, under the language's name. */
export const CHECKED_LANGUAGES: readonly string[] = ['typescript', 'json'];

const LOADERS: Partial<Record<SourceLanguage, () => Promise<unknown>>> = {
  typescript: async () => (await import('./typescript.ts')).startTypeScript(),
  json: async () => (await import('./json.ts')).startJson(),
  verilog: () => import('monaco-editor/languages/definitions/systemverilog/register'),
};

export function followSourceLanguages(): void {
  const asked = new Set<SourceLanguage>();
  const loaded = signal<readonly (SourceLanguage | undefined)[]>([]);
  effect(() => {
    const language = activeFile.value?.isSource ? languageOf(activeFile.value.name) : undefined;
    const load = language && !asked.has(language) && LOADERS[language];
    if (!load) return;
    asked.add(language);
    attempt(async () => {
      await load();
      loaded.value = [...loaded.peek(), language];
    });
  });
  effect(() => {
    for (const { name } of sourcesOf(workspace.value)) {
      const [model, language] = [modelOf(name), languageOf(name)];
      if (!model || !language || !loaded.value.includes(language) || model.getLanguageId() === language) continue;
      monaco.editor.setModelLanguage(model, language);
    }
  });
  monaco.editor.onDidChangeMarkers((changed) => {
    if (changed.some((uri) => languageOf(uri.path))) CHECKED_LANGUAGES.forEach(listMarkers);
  });
}

function listMarkers(owner: string): void {
  const found = monaco.editor
    .getModelMarkers({ owner })
    .filter(({ severity, resource }) => severity >= monaco.MarkerSeverity.Warning && modelOf(nameOf(resource)))
    .map(({ resource, startLineNumber, startColumn, severity, message }) => ({
      ...{ file: nameOf(resource), line: startLineNumber, column: startColumn, message },
      severity: severity === monaco.MarkerSeverity.Error ? ('error' as const) : ('warning' as const),
    }));
  setFindings(owner, found);
}
