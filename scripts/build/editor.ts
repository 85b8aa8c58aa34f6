import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildManual } from './manual.ts';
import { editorNotices } from './notices.ts';
import { DIST, ROOT } from './paths.ts';
import { sandboxFiles } from './sandbox.ts';

const MONACO_KILOBYTES = 5000;

/** Builds the workbench as a static site. Its addresses are relative, so it can be served from any folder. */
export async function buildEditor(): Promise<void> {
  const { build } = await import('vite');
  await build({
    configFile: false,
    root: join(ROOT, 'packages/editor'),
    base: './',
    logLevel: 'warn',
    oxc: { jsx: { runtime: 'automatic', importSource: 'preact' } },
    worker: { format: 'es' },
    plugins: [await sandboxFiles()],
    build: {
      outDir: join(DIST, 'editor'),
      emptyOutDir: true,
      target: 'es2023',
      cssTarget: ['chrome123', 'firefox125', 'safari17.5'],
      assetsInlineLimit: 0,
      reportCompressedSize: false,
      chunkSizeWarningLimit: MONACO_KILOBYTES,
    },
  });
  buildManual(join(DIST, 'editor/manual'));
  await (await import('./editor-cards.ts')).buildEditorCards();
  writeFileSync(join(DIST, 'editor/THIRD-PARTY-LICENSES.md'), editorNotices());
}
