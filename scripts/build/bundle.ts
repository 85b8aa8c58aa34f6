import { chmodSync, copyFileSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { build } from 'esbuild';
import { DIST, MCA, ROOT } from './paths.ts';

// CommonJS dependencies such as commander call require(), which an ES module lacks.
export const REQUIRE_BANNER =
  "import { createRequire as createBundleRequire } from 'node:module'; const require = createBundleRequire(import.meta.url);";

// The debugger's disassembler reads this from its __dirname.
const DISASSEMBLER_WASM = 'iced-x86/iced_x86_bg.wasm';

/**
 * Bundles the command and the library entries together. They share chunks, so a user's card and the
 * machine that loads it see one copy of each class. Every chunk lies directly in dist/.
 */
export async function buildBundle(): Promise<void> {
  const libraries = readdirSync(join(ROOT, 'api')).map((file) => ({ in: `api/${file}`, out: basename(file, '.ts') }));
  await build({
    absWorkingDir: ROOT,
    entryPoints: [{ in: 'packages/cli/src/main.ts', out: 'mca' }, ...libraries],
    outdir: DIST,
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    // Less text for V8 to scan at each start. Names stay and lines are short, so a stack can still be read.
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 160,
    banner: { js: REQUIRE_BANNER },
    define: { __dirname: 'import.meta.dirname' },
    logLevel: 'warning',
  });
  copyFileSync(join(ROOT, 'node_modules', DISASSEMBLER_WASM), join(DIST, basename(DISASSEMBLER_WASM)));
  chmodSync(MCA, 0o755);
}
