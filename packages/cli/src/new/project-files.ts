// What git, vitest and an editor need. `mca` itself needs none of it. No file may hold a path outside the card's folder.

import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { type Files, jsonText } from '@mca-kit/adapter-kit/starter';
import { formatId } from '@mca-kit/adf-parser';
import { attempted } from '@mca-kit/sim';
import manifest from '../../../../package.json' with { type: 'json' };
import { KIT_FOLDER } from './kit-copy.ts';

const VITEST_CONFIG = `// Points the tests at the copy of mca-kit in ${KIT_FOLDER}/, so that they run wherever this folder is moved.
// To use mca-kit as a dependency instead, delete ${KIT_FOLDER}/ and this file.
import { fileURLToPath } from 'node:url';

const kit = fileURLToPath(new URL('${KIT_FOLDER}/', import.meta.url)).replaceAll('\\\\', '/');
const entries = ${JSON.stringify(libraryEntries()).replaceAll('"', "'").replaceAll(',', ', ')};

export default {
  resolve: {
    alias: [
      ...entries.map((entry) => ({ find: \`mca-kit/\${entry}\`, replacement: \`\${kit}\${entry}.js\` })),
      { find: 'mca-kit', replacement: \`\${kit}index.js\` },
    ],
  },
  test: { server: { deps: { external: [/\\/${KIT_FOLDER}\\/[^/]+(?<!\\.test)\\.js$/] } } },
};
`;

function libraryEntries(): string[] {
  return Object.keys(manifest.exports).flatMap((entry) => /^\.\/(\w+)$/.exec(entry)?.[1] ?? []);
}

/** Whether the folder is a project that has mca-kit installed. A project further up would not move with it. */
export function hasOwnKit(folder: string): boolean {
  const project = resolve(folder, 'package.json');
  return attempted(() => existsSync(project) && Boolean(createRequire(project).resolve('mca-kit'))) ?? false;
}

export function projectFiles(id: number, usesCopy: boolean, isVerilog: boolean): Files {
  const { typescript, vitest } = manifest.devDependencies;
  // Yosys is too large to go with the copy of the library.
  const yosys = usesCopy && isVerilog ? manifest.dependencies : {};
  return {
    '.gitignore': 'node_modules/\nwaveforms/\n',
    'package.json': jsonText({
      name: `mca-card-${formatId(id).toLowerCase()}`,
      private: true,
      type: 'module',
      scripts: { test: 'vitest run', typecheck: 'tsc' },
      devDependencies: { ...yosys, typescript, vitest },
    }),
    'tsconfig.json': jsonText({
      compilerOptions: {
        target: 'es2023',
        module: 'nodenext',
        strict: true,
        noEmit: true,
        skipLibCheck: true,
        allowImportingTsExtensions: true,
      },
    }),
    ...(usesCopy && { 'vitest.config.js': VITEST_CONFIG }),
  };
}
