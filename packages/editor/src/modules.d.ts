// Vite gathers the style sheets that the views import.
declare module '*.css';

// Monaco has no declarations for its workers.
declare module 'monaco-editor/languages/features/typescript/ts.worker.js' {
  export class TypeScriptWorker {
    getScriptKind(fileName: string): number;
  }
}
