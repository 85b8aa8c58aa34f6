// Monaco's TypeScript service, with the kit's own declarations.
import { effect } from '@preact/signals';
import 'monaco-editor/languages/definitions/typescript/register';
import {
  ModuleKind,
  ModuleResolutionKind,
  ScriptTarget,
  typescriptDefaults,
} from 'monaco-editor/languages/features/typescript/register';
import { fetchJson } from '../serving/site.ts';
import { activeFile, workspace } from '../workspace/store.ts';
import { findFile } from '../workspace/workspace.ts';
import { workerStarters } from './api.ts';

/** What a model has in the page besides the kit. */
const HOST_TYPES = `
interface ImportMeta { readonly url: string; readonly filename: string; readonly dirname: string }
declare module '*.json' { const content: any; export default content; }
declare module 'node:fs' {
  /** Reads a file beside the model, such as a ROM image. */
  export function readFileSync(path: string | URL): Uint8Array;
  export function readFileSync(path: string | URL, encoding: string | { encoding: string }): string;
  export function existsSync(path: string | URL): boolean;
}
declare const __dirname: string, __filename: string, Buffer: any;
declare module 'fs' { export * from 'node:fs'; }
declare module 'node:*';
`;

export async function startTypeScript(): Promise<void> {
  const kit = await fetchJson<string>('kit-types.json');
  workerStarters.set('typescript', () => new Worker(new URL('./ts.worker.ts', import.meta.url), { type: 'module' }));
  typescriptDefaults.setCompilerOptions({
    target: ScriptTarget.ESNext,
    module: ModuleKind.ESNext,
    moduleResolution: ModuleResolutionKind.NodeJs,
    lib: ['es2023', 'webworker'],
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    allowJs: true,
    allowImportingTsExtensions: true,
    allowNonTsExtensions: true,
    esModuleInterop: true,
  });
  const libraries = [
    { filePath: 'file:///mca-kit.d.ts', content: kit },
    { filePath: 'file:///host.d.ts', content: HOST_TYPES },
  ];
  typescriptDefaults.setExtraLibs(libraries);
  typescriptDefaults.setEagerModelSync(true);

  // Monaco checks only the file that changed. On leaving one that has, those that import it are checked too.
  let shown = activeFile.peek();
  effect(() => {
    const file = activeFile.value;
    if (file?.name === shown?.name) return;
    const left = findFile(workspace.peek(), shown?.name);
    if (left?.isSource && left.text !== shown?.text) typescriptDefaults.setExtraLibs(libraries);
    shown = file;
  });
}
