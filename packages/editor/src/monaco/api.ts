// Monaco with its editing features and none of its languages. The suggestion widget is not among the features.
import 'monaco-editor/features/register.all';
import 'monaco-editor/editor/contrib/suggest/browser/suggestController';

export * as monaco from 'monaco-editor/editor';

/** By language, for those that are loaded later. */
export const workerStarters: Map<string, () => Worker> = new Map();

self.MonacoEnvironment = {
  getWorker: (_id, label) =>
    workerStarters.get(label)?.() ?? new Worker(new URL('./monaco.worker.ts', import.meta.url), { type: 'module' }),
};
