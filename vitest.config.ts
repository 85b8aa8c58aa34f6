import { fileURLToPath } from 'node:url';
import { defaultExclude, defineConfig, type Plugin, type TestProjectInlineConfiguration } from 'vitest/config';
import { SkipReporter } from './test/support/skip-reporter.ts';

const api = fileURLToPath(new URL('api/', import.meta.url));

const TESTS = ['test/*.test.ts', 'packages/*/test/**/*.test.ts', 'examples/**/*.test.ts'];
/**
 * The others share a process, since each new one spends seconds on loading and warming up the emulator. A test that
 * mocks a module, or spies on what others use, belongs here.
 */
const ISOLATED_TESTS = [
  'packages/x86/test/translator*.test.ts',
  'packages/adapter-kit/test/engines/{cache,cards}.test.ts',
  'packages/cli/test/{boot-files,boot-state,lost-work}.test.ts',
  'packages/editor/test/*.test.ts',
  'test/{ci,doc-samples,fast-path}.test.ts',
];

/**
 * Vite reads every import through a getter, which the emulator's inner loops pay for many times over. No module of
 * ours assigns to an export or imports in a circle, so plain values serve once it has run. V8 makes a prototype fast.
 */
const PLAIN_EXPORTS = `
if (typeof __vite_ssr_exports__ === 'object') {
  for (const [name, value] of Object.entries(__vite_ssr_exports__)) Object.defineProperty(__vite_ssr_exports__, name, { value });
  for (const _ in Object.create(__vite_ssr_exports__));
}`;

const plainExports: Plugin = {
  name: 'plain-exports',
  enforce: 'post',
  transform: (code, path) =>
    /packages\/[^/]+\/src\/.*\.ts$/.test(path) ? { code: code + PLAIN_EXPORTS, map: null } : null,
};

function project(test: TestProjectInlineConfiguration['test']): TestProjectInlineConfiguration {
  return {
    plugins: [plainExports],
    // The examples import the kit by its published name, as a user's card does.
    resolve: {
      alias: [
        { find: /^mca-kit$/, replacement: `${api}index.ts` },
        { find: /^mca-kit\/(\w+)$/, replacement: `${api}$1.ts` },
      ],
    },
    test: {
      // Keeps the tests' netlists out of the user's own cache.
      env: { MCA_CACHE_DIR: fileURLToPath(new URL('node_modules/.cache/mca-kit', import.meta.url)) },
      // No test measures time; the limit only ends a hang.
      testTimeout: 180_000,
      hookTimeout: 180_000,
      ...test,
    },
  };
}

export default defineConfig(({ mode }) => ({
  test: {
    projects:
      mode === 'install'
        ? [project({ name: 'install', include: ['test/install/*.test.ts'] })]
        : [
            project({
              name: 'shared',
              include: TESTS,
              exclude: [...defaultExclude, ...ISOLATED_TESTS],
              isolate: false,
            }),
            project({ name: 'isolated', include: ISOLATED_TESTS }),
          ],
    reporters: [new SkipReporter(), 'default'],
    // The default leaves a core free, which halves a two-core machine.
    maxWorkers: '100%',
  },
}));
