// Reads a pin map, and checks it against the published schema.
import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { DecodeError, decode } from '@mca-kit/adf-parser';
import { joined } from '@mca-kit/sim';
import { type JsonDocument, LoadError, parseJson } from '@mca-kit/system';
import { Ajv, type ErrorObject, type ValidateFunction } from 'ajv';
import schema from '../../../../../schemas/pins.schema.json' with { type: 'json' };
import { completePinMap, type PinMap, type PinMapFile } from '../../verilog/pin-map.ts';
import { ModelError, shownPath } from '../model-error.ts';

const VERSION: number = schema.properties.version.const;

const TYPE_NAMES: Readonly<Record<string, string>> = {
  object: 'an object',
  array: 'a list',
  string: 'text',
  integer: 'a whole number',
  number: 'a number',
  boolean: 'true or false',
};

const validate: ValidateFunction<PinMapFile> = new Ajv({
  allErrors: true,
  verbose: true,
  strict: false,
  validateSchema: false,
  meta: false,
}).compile(schema as object) as ValidateFunction<PinMapFile>;

export async function readPinMap(file: string): Promise<PinMap> {
  return checkedPinMap(await readDocument(file, () => decode(readFileSync(file)).text), file);
}

export async function parsePinMap(text: string, file: string): Promise<PinMap> {
  return checkedPinMap(await readDocument(file, () => text), file);
}

function checkedPinMap(document: JsonDocument, file: string): PinMap {
  const fault: PinMap['fault'] = (path, cause) => {
    const { line, column } = document.locate(path, 'key');
    return new ModelError(`${shownPath(file)}:${line}:${column}: ${cause}`);
  };

  const content = document.value;
  if (validate(content)) {
    refuseDraft(content, document, file);
    const isaField = (['jumpers', 'files'] as const).find((field) => content[field] && content.bus !== 'isa');
    if (isaField) throw fault([isaField], `"${isaField}" is for an ISA card, whose pin map has "bus": "isa"`);
    return completePinMap(content, fault);
  }
  if (Number((content as { version?: unknown } | null)?.version) > VERSION) {
    throw fault(['version'], `this pin map is from a newer mca-kit; this one reads version ${VERSION}`);
  }
  // A misspelt field is the likeliest cause of a missing one.
  const errors = (validate.errors ?? []).filter(({ schemaPath }) => !schemaPath.includes('/oneOf/'));
  const error = errors.find(({ keyword }) => ['additionalProperties', 'type', 'enum'].includes(keyword)) ?? errors[0];
  const steps = error.instancePath.split('/').slice(1);
  const path = steps.map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'));
  const subject = path.length > 0 ? `"${path.at(-1)}"` : 'a pin map';
  throw fault(path.concat(error.params.additionalProperty ?? []), causeOf(error, subject));
}

function refuseDraft(content: PinMapFile, document: JsonDocument, file: string): void {
  const guesses = (['pins', 'buffers'] as const).flatMap((section) =>
    Object.entries(content[section] ?? {}).flatMap(([name, { guess }]) =>
      guess === undefined
        ? []
        : `  ${shownPath(file)}:${document.locate([section, name], 'key').line}: ${name}: ${guess}`,
    ),
  );
  if (guesses.length === 0) return;
  const count = guesses.length === 1 ? '1 guess is' : `${guesses.length} guesses are`;
  const advice = `Check each against the board, then delete its "guess" (or run mca pins ${shownPath(dirname(file))} --confirm).`;
  throw new ModelError([`${shownPath(file)} is a draft: ${count} unconfirmed`, ...guesses, advice].join('\n'));
}

function causeOf({ keyword, params, parentSchema, schema: rule, message }: ErrorObject, subject: string): string {
  switch (keyword) {
    case 'additionalProperties': {
      const fields = joined(Object.keys(parentSchema?.properties));
      return `there is no field "${params.additionalProperty}" here; the fields are ${fields}`;
    }
    case 'type': {
      const names = [params.type].flat().flatMap((type) => TYPE_NAMES[type] ?? []);
      return `${subject} must be ${joined(names, 'or')}`;
    }
    case 'enum':
    case 'const': {
      const values = [rule].flat().map((value) => JSON.stringify(value));
      return `${subject} must be ${joined(values, 'or')}`;
    }
    case 'minimum':
    case 'maximum':
      return `${subject} must be from ${parentSchema?.minimum} to ${parentSchema?.maximum}`;
    case 'exclusiveMinimum':
      return `${subject} must be above ${params.limit}`;
    case 'minLength':
    case 'minItems':
    case 'minProperties':
      return `${subject} is empty`;
    case 'required':
      return `${subject} needs "${params.missingProperty}"`;
    case 'dependencies':
      return `"${params.property}" goes with a "${params.missingProperty}"`;
    case 'oneOf':
      return `${subject} needs exactly one of "signal", "tie" and "clockMhz"`;
    case 'not':
      return `${subject} is a part that has no "${(rule as { required: string[] }).required}"`;
    default:
      return `${subject} ${message}`;
  }
}

async function readDocument(file: string, read: () => string): Promise<JsonDocument> {
  try {
    return await parseJson(read(), shownPath(file));
  } catch (error) {
    if (error instanceof LoadError) throw new ModelError(error.message);
    const { code, message } = error as NodeJS.ErrnoException;
    if (!code && !(error instanceof DecodeError)) throw error;
    const cause = code === 'ENOENT' ? 'there is no such file; a Verilog card needs a pin map for its ports' : message;
    throw new ModelError(`${shownPath(file)}: ${cause}`);
  }
}
