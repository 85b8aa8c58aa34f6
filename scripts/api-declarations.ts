// What a user can reach from each entry point, read from the built declarations by API Extractor.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, posix } from 'node:path';
import { CompilerState, Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import manifest from '../package.json' with { type: 'json' };
import { ROOT } from './build/paths.ts';

export interface EntryDeclarations {
  /** `mca-kit/adf` */
  readonly name: string;
  /** Sorted, and without comments or private members. */
  readonly record: string;
  /** As they were written. */
  readonly commented: string;
}

export const ENTRIES = Object.entries(manifest.exports).flatMap(([subpath, files]) =>
  typeof files === 'object'
    ? [{ name: posix.join(manifest.name, subpath), types: join(ROOT, files.types), code: join(ROOT, files.default) }]
    : [],
);

function configFor(types: string, folder: string): ExtractorConfig {
  const compilerOptions = { module: 'nodenext', target: 'es2023', types: [], skipLibCheck: true };
  return ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: join(ROOT, 'package.json'),
    configObject: {
      projectFolder: ROOT,
      mainEntryPointFilePath: types,
      newlineKind: 'lf',
      compiler: { overrideTsconfig: { compilerOptions, files: ENTRIES.map((entry) => entry.types) } },
      dtsRollup: { enabled: true, untrimmedFilePath: join(folder, 'entry.d.ts') },
      apiReport: {
        enabled: true,
        reportFileName: 'entry',
        reportFolder: folder,
        reportTempFolder: folder,
        includeForgottenExports: true,
      },
    },
  });
}

export function readDeclarations(): EntryDeclarations[] {
  const folder = mkdtempSync(join(tmpdir(), 'mca-api-'));
  try {
    const compilerState = CompilerState.create(configFor(ENTRIES[0].types, folder));
    return ENTRIES.map(({ name, types }) => {
      Extractor.invoke(configFor(types, folder), {
        compilerState,
        localBuild: true,
        messageCallback(message): void {
          message.handled = true;
        },
      });
      const [, code] = readFileSync(join(folder, 'entry.api.md'), 'utf8').split(/^```.*$/m);
      const record = `${code.replace(/^ *\/\/.*\n/gm, '').trim()}\n`;
      return { name, record, commented: readFileSync(join(folder, 'entry.d.ts'), 'utf8') };
    });
  } finally {
    rmSync(folder, { recursive: true });
  }
}
