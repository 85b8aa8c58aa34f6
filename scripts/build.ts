// Builds dist/. `npm run build -- bundle` runs only the named steps.
import { rmSync } from 'node:fs';
import { buildBundle } from './build/bundle.ts';
import { buildEditor } from './build/editor.ts';
import { buildNotices } from './build/notices.ts';
import { DIST } from './build/paths.ts';
import { buildTypes } from './build/types.ts';

const STEPS: Record<string, () => void | Promise<void>> = {
  bundle: buildBundle,
  types: buildTypes,
  editor: buildEditor,
  notices: buildNotices,
};

const wanted: string[] = process.argv.slice(2);
const unknown: string | undefined = wanted.find((name) => !(name in STEPS));
if (unknown) {
  console.error(`There is no build step "${unknown}". The steps are ${Object.keys(STEPS).join(', ')}.`);
  process.exit(2);
}

if (wanted.length === 0) {
  console.error('Building dist/.');
  rmSync(DIST, { recursive: true, force: true });
}
for (const name of wanted.length > 0 ? wanted : Object.keys(STEPS)) await STEPS[name]();
