// Monaco's JSON service, with the published schemas of pin maps and waivers.
import { computed, effect } from '@preact/signals';
import { jsonDefaults } from 'monaco-editor/languages/features/json/register';
import pins from '../../../../schemas/pins.schema.json' with { type: 'json' };
import waivers from '../../../../schemas/waivers.schema.json' with { type: 'json' };
import { languageOf, nameFrom } from '../serving/names.ts';
import { modelledCards } from '../workspace/card-files.ts';
import { workspace } from '../workspace/store.ts';
import { sourcesOf, type Workspace } from '../workspace/workspace.ts';
import { workerStarters } from './api.ts';
import { uriOf } from './convert.ts';

const SCHEMAS: Readonly<Record<string, object>> = { pins, waivers };

type Use = readonly [schema: string, schemaUri: string, fileUri: string];

export function startJson(): void {
  workerStarters.set(
    'json',
    () =>
      new Worker(new URL('monaco-editor/languages/features/json/json.worker.js', import.meta.url), { type: 'module' }),
  );
  const uses = computed(() => JSON.stringify(usesIn(workspace.value)));
  effect(() => {
    const schemas = (JSON.parse(uses.value) as Use[]).map(([schema, uri, file]) => ({
      uri,
      fileMatch: [file],
      schema: SCHEMAS[schema],
    }));
    jsonDefaults.setDiagnosticsOptions({ validate: true, schemaValidation: 'error', schemaRequest: 'ignore', schemas });
  });
}

/** A file's own `$schema` wins over any other, so ours must be known by that address. */
function usesIn(current: Workspace): Use[] {
  const pinMaps = modelledCards(current).map(({ pinMap }) => pinMap);
  return sourcesOf(current).flatMap(({ name, text }): Use[] => {
    const schema = pinMaps.includes(name) ? 'pins' : /(?:^|[./])(pins|waivers)\./.exec(name)?.[1];
    if (!schema || languageOf(name) !== 'json') return [];
    const written = /"\$schema"\s*:\s*"([^"]+)"/.exec(text)?.[1] ?? `${schema}.schema.json`;
    const uri = /^\w+:/.test(written) ? written : uriOf(nameFrom(name, written)).toString(true);
    return [[schema, uri, uriOf(name).toString(true)]];
  });
}
