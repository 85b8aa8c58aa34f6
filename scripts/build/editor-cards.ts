// What the workbench loads only when it is asked for: the gallery of examples, and the kit's declarations.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { EXAMPLES_INDEX } from '@mca-kit/editor';
import { attempted } from '@mca-kit/sim';
import { Projects } from '../../packages/cli/src/edit/projects.ts';
import { snapshotFiles } from '../../packages/cli/src/edit/snapshots.ts';
import { kitTypes } from '../../packages/cli/src/new/kit-types.ts';
import { DIST, ROOT } from './paths.ts';
import { buildTypes } from './types.ts';

export async function buildEditorCards(): Promise<void> {
  const onFault = (message: string): never => {
    throw new Error(message);
  };
  const files = await snapshotFiles(await Projects.open([join(ROOT, 'examples')]), EXAMPLES_INDEX, { onFault });
  // This step may run alone, with declarations that are missing or lack a new entry point.
  if (attempted(() => kitTypes(ROOT)) === undefined) buildTypes();
  files.set('kit-types.json', JSON.stringify(kitTypes(ROOT)));
  for (const [name, content] of files) {
    mkdirSync(dirname(join(DIST, 'editor', name)), { recursive: true });
    writeFileSync(join(DIST, 'editor', name), content);
  }
}
