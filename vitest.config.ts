import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { SkipReporter } from './test/support/skip-reporter.ts';

const api = fileURLToPath(new URL('api/', import.meta.url));

export default defineConfig(({ mode }) => ({
  // The examples import the kit by its published name, as a user's card does.
  resolve: {
    alias: [
      { find: /^mca-kit$/, replacement: `${api}index.ts` },
      { find: /^mca-kit\/(\w+)$/, replacement: `${api}$1.ts` },
    ],
  },
  test: {
    include:
      mode === 'install'
        ? ['test/install/*.test.ts']
        : ['test/*.test.ts', 'packages/*/test/**/*.test.ts', 'examples/**/*.test.ts'],
    // Keeps the tests' netlists out of the user's own cache.
    env: { MCA_CACHE_DIR: fileURLToPath(new URL('node_modules/.cache/mca-kit', import.meta.url)) },
    reporters: [new SkipReporter(), 'default'],
    // The default leaves a core free, which halves a two-core machine.
    maxWorkers: '100%',
    // No test measures time; the limit only ends a hang.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
}));
