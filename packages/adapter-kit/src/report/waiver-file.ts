// Reads waivers.json. The format is in docs/verify.md and schemas/waivers.schema.json.
import { joined, quote } from '@mca-kit/sim';
import { type JsonPath, LoadError, parseJson } from '@mca-kit/system';
import type { Waiver } from './waivers.ts';

export const WAIVER_FORMAT = 1;

type Kind = 'string' | 'number' | 'list';
type Fields = Readonly<Record<string, unknown>>;
type Refuse = (path: JsonPath, cause: string) => never;

const FILE_FIELDS: Record<string, Kind> = {
  $schema: 'string',
  version: 'number',
  description: 'string',
  waivers: 'list',
};
const WAIVER_FIELDS: Record<string, Kind> = {
  check: 'string',
  choice: 'string',
  line: 'number',
  expected: 'string',
  seen: 'string',
  parameter: 'string',
  pin: 'string',
  measuredNs: 'number',
  reason: 'string',
};
const TIMING_FIELDS: readonly string[] = ['parameter', 'pin', 'measuredNs'];
const KIND_NAMES: Record<Kind, string> = { string: 'text', number: 'a number', list: 'a list, in square brackets' };

/** `file` is for messages. Throws a LoadError that names the line. */
export async function parseWaivers(text: string, file: string): Promise<Waiver[]> {
  const document = await parseJson(text, file);
  const refuse: Refuse = (path, cause) => {
    throw new LoadError(`${document.place(document.locate(path, 'key'))}: ${cause}`);
  };
  const version = (document.value as Fields | null)?.version;
  if (typeof version === 'number' && version > WAIVER_FORMAT) {
    refuse(['version'], `these waivers are from a newer mca-kit; this one reads version ${WAIVER_FORMAT}`);
  }
  const { waivers } = fieldsOf(document.value, FILE_FIELDS, [], refuse);
  if (version !== WAIVER_FORMAT) refuse(['version'], `a file of waivers needs "version": ${WAIVER_FORMAT}`);
  if (!waivers) refuse([], 'a file of waivers needs "waivers"');
  return (waivers as unknown[]).map((entry, index) => {
    const path = ['waivers', String(index)];
    const waiver = fieldsOf(entry, WAIVER_FIELDS, path, refuse);
    requireWhole(waiver, (cause) => refuse(path, cause));
    return { ...waiver, place: `${file}:${document.locate(path).line}` } as Waiver;
  });
}

function requireWhole(waiver: Fields, refuse: (cause: string) => never): void {
  const has = (name: string): boolean => waiver[name] !== undefined;
  const isTiming = TIMING_FIELDS.some(has);
  if (isTiming && ['choice', 'line', 'expected', 'seen'].some(has)) {
    refuse(`a waiver of timing has only ${joined(['check', ...TIMING_FIELDS, 'reason'].map(quote))}`);
  }
  const missing = ['check', ...(isTiming ? TIMING_FIELDS : ['expected', 'seen'])].filter((name) => !has(name));
  if (missing.length > 0) {
    refuse(`this waiver needs ${joined(missing.map(quote))}: a waiver is for one finding, never for a whole check`);
  }
  if (String(waiver.reason ?? '').trim() === '')
    refuse('this waiver needs a "reason": why does the finding do no harm?');
}

function fieldsOf(value: unknown, kinds: Record<string, Kind>, path: JsonPath, refuse: Refuse): Fields {
  if (typeof value !== 'object' || value === null || Array.isArray(value))
    refuse(path, 'this must be an object, in braces');
  for (const [name, field] of Object.entries(value)) {
    if (!Object.hasOwn(kinds, name)) {
      refuse([...path, name], `there is no field ${quote(name)} here; the fields are ${joined(Object.keys(kinds))}`);
    }
    const kind = Array.isArray(field) ? 'list' : typeof field;
    if (kind !== kinds[name]) refuse([...path, name], `"${name}" must be ${KIND_NAMES[kinds[name]]}`);
  }
  return value as Fields;
}
