// Monaco's TypeScript worker, which would take a .mts or .cts file for JavaScript.
import { TypeScriptWorker } from 'monaco-editor/languages/features/typescript/ts.worker.js';

const { getScriptKind } = TypeScriptWorker.prototype;

TypeScriptWorker.prototype.getScriptKind = function (fileName: string): number {
  return getScriptKind.call(this, fileName.replace(/\.[cm]ts$/, '.ts'));
};
