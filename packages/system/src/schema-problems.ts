// Checks a document against the published schema, and says each fault in the file's own terms.

import { SLOT_COUNT } from '@mca-kit/pos-sim';
import { joined, quote } from '@mca-kit/sim';
import { Ajv, type ErrorObject, type ValidateFunction } from 'ajv';
import schema from '../../../schemas/system.schema.json' with { type: 'json' };
import type { JsonDocument, JsonProblem } from './json.ts';
import type { JsonPath } from './system-file.ts';

const TYPE_NAMES: Record<string, string> = {
  object: 'an object, in braces',
  array: 'a list, in square brackets',
  string: 'text, in double quotes',
  integer: 'a whole number',
  boolean: 'true or false',
};

/** These only repeat what another error of the same value says. */
const ECHOES: readonly string[] = ['if', 'required', 'propertyNames'];

const validate: ValidateFunction = new Ajv({
  allErrors: true,
  verbose: true,
  validateSchema: false,
  meta: false,
  // It runs once, so compiling is what costs.
  inlineRefs: false,
  code: { optimize: false },
}).compile(schema);

function pathOf({ instancePath }: ErrorObject): JsonPath {
  return instancePath
    .split('/')
    .slice(1)
    .map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'));
}

function subjectOf(path: JsonPath): string {
  if (path.length === 0) return 'a system file';
  const inSlot = path[0] === 'slots' && path.length > 1;
  if (inSlot && path.length === 2) return `slot ${path[1]}`;
  const last = path[path.length - 1];
  const isEntry = /^\d+$/.test(last) && path.at(-2) !== 'choices';
  const name = isEntry ? `each entry of ${quote(path[path.length - 2])}` : quote(last);
  return inSlot ? `${name} in slot ${path[1]}` : name;
}

function shown(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (typeof value !== 'object' || value === null) return String(value);
  return Array.isArray(value) ? 'a list' : 'an object';
}

function requirementOf({ keyword, params, parentSchema, message }: ErrorObject, path: JsonPath): string {
  switch (keyword) {
    case 'type':
      return `must be ${TYPE_NAMES[params.type]}`;
    case 'enum':
      return `must be ${joined(params.allowedValues.map(shown), 'or')}`;
    case 'const':
      return `must be ${params.allowedValue}`;
    case 'minimum':
    case 'maximum':
      return `must be from ${parentSchema?.minimum} to ${parentSchema?.maximum}`;
    case 'pattern':
      if (path.at(-1) === 'id') return 'must be four hex digits, such as "5085"';
      return path.at(-1) === 'model' ? 'must name a .ts, .js or .v file' : 'must name a Verilog file';
    default:
      return message ?? 'must follow the schema';
  }
}

function causeOf(error: ErrorObject, path: JsonPath): string {
  const { keyword, params, parentSchema, propertyName, data } = error;
  const subject = subjectOf(path);
  if (propertyName !== undefined) return `there is no slot ${quote(propertyName)}: the slots are 1 to ${SLOT_COUNT}`;
  switch (keyword) {
    case 'additionalProperties': {
      const known = Object.keys(parentSchema?.properties).map(shown);
      return `${subject} has no field ${quote(params.additionalProperty)}; its fields are ${joined(known)}`;
    }
    case 'anyOf':
      return `${subject} needs an "adf", an "id" or a "card"`;
    case 'dependencies':
      return `${subject} has "${params.property}" but no "${params.missingProperty}"`;
    case 'minLength':
    case 'minItems':
      return `${subject} is empty`;
    case 'maxItems':
      return `${subject} can have at most ${params.limit} entries`;
    default:
      return `${subject} ${requirementOf(error, path)}, not ${shown(data)}`;
  }
}

export function schemaProblems(document: JsonDocument): JsonProblem[] {
  if (validate(document.value)) return [];
  return (validate.errors ?? [])
    .filter(({ keyword }) => !ECHOES.includes(keyword))
    .map((error) => {
      const path = pathOf(error);
      const key: string | undefined = error.propertyName ?? error.params.additionalProperty;
      const source = key === undefined ? document.locate(path) : document.locate([...path, key], 'key');
      return { message: causeOf(error, path), source };
    });
}
