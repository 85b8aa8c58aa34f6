// The files in which the editor runs cards. The worker may fetch nothing, so each script is one piece.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import type { Plugin } from 'vite';
import { ROOT } from './paths.ts';

export async function sandboxFiles(): Promise<Plugin> {
  const frame = asset(frameText(), 'html');
  const [ps2, isa] = (await Promise.all([false, true].map(scriptText))).map((text) => asset(text, 'js'));
  return {
    name: 'sandbox-files',
    config: () => ({
      define: { SANDBOX_FILES: JSON.stringify({ frame: frame.fileName, ps2: ps2.fileName, isa: isa.fileName }) },
    }),
    generateBundle(): void {
      for (const file of [frame, ps2, isa]) this.emitFile({ type: 'asset', ...file });
    },
  };
}

function asset(source: string, extension: string): { fileName: string; source: string } {
  const hash = createHash('sha256').update(source).digest('hex').slice(0, 8);
  return { fileName: `assets/sandbox-${hash}.${extension}`, source };
}

function frameText(): string {
  const text = readFileSync(join(ROOT, 'packages/editor/src/sandbox/frame.html'), 'utf8').replaceAll('\r', '');
  const [, script = ''] = /<script>(.*)<\/script>/s.exec(text) ?? [];
  return text.replace('SCRIPT_HASH', createHash('sha256').update(script).digest('base64'));
}

async function scriptText(withIsa: boolean): Promise<string> {
  const { outputFiles } = await build({
    absWorkingDir: ROOT,
    entryPoints: ['scripts/build/sandbox-entry.ts'],
    bundle: true,
    write: false,
    format: 'iife',
    target: 'es2023',
    minify: true,
    define: { 'import.meta.url': '"blob:null/"', WITH_ISA: String(withIsa) },
    logLevel: 'warning',
  });
  return outputFiles[0].text;
}
