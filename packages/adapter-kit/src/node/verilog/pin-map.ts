// Reads a pin map, and checks all that can be checked without the design. The format is in docs/verilog.md.
import { readFileSync } from 'node:fs';
import { DecodeError, decode, joined } from '@mca-kit/adf-parser';
import { type JsonDocument, type JsonPath, LoadError, parseJson } from '@mca-kit/system';
import { ModelError, shownPath } from '../model-error.ts';

const VERSION: number = 1;
const DEFAULT_TIMEOUT_SECONDS: number = 10;
/** Every port once, which takes a small design some seconds. */
const DEFAULT_SWEEP_PORTS: number = 0x10000;
const OSC_MHZ: number = 14.31818;

/** What one port, or a slice of one, is wired to. It has exactly one of `signal`, `tie` and `clockMhz`. */
export interface PinEntry {
  readonly signal?: string;
  readonly invert?: boolean;
  readonly openCollector?: boolean;
  readonly enable?: string;
  readonly tie?: number;
  readonly clockMhz?: number;
}

export interface PinMap {
  readonly top?: string;
  readonly defines: Readonly<Record<string, string | number>>;
  readonly pins: Readonly<Record<string, PinEntry>>;
  readonly idleLimitUs: number;
  readonly sweepPorts: number;
  readonly timeoutSeconds: number;
  /** An error that names the file and the line of this key. */
  fault(path: JsonPath, cause: string): ModelError;
}

type Fault = PinMap['fault'];
type Field = readonly [wanted: string, accepts: (value: unknown) => boolean];

const isObject = (value: unknown): boolean => typeof value === 'object' && value !== null && !Array.isArray(value);
const TEXT: Field = ['text', (value) => typeof value === 'string'];
const FLAG: Field = ['true or false', (value) => typeof value === 'boolean'];
const POSITIVE: Field = ['a number above 0', (value) => typeof value === 'number' && value > 0];

const MAP_FIELDS: Record<string, Field> = {
  $schema: TEXT,
  version: [String(VERSION), (value) => value === VERSION],
  description: TEXT,
  top: TEXT,
  defines: [
    'an object of texts and numbers',
    (value) => isObject(value) && !Object.values(value as object).some(isObject),
  ],
  pins: ['an object', isObject],
  idleLimitUs: POSITIVE,
  sweepPorts: POSITIVE,
  timeoutSeconds: POSITIVE,
};

const ENTRY_FIELDS: Record<string, Field> = {
  signal: TEXT,
  invert: FLAG,
  openCollector: FLAG,
  enable: TEXT,
  tie: ['a whole number, 0 or more', (value) => Number.isSafeInteger(value) && (value as number) >= 0],
  clockMhz: ['a number from 0.001 to 1000', (value) => typeof value === 'number' && value >= 0.001 && value <= 1000],
};

export async function readPinMap(file: string): Promise<PinMap> {
  const document = await readDocument(file);
  const fault: Fault = (path, cause) => {
    const { line, column } = document.locate(path, 'key');
    return new ModelError(`${shownPath(file)}:${line}:${column}: ${cause}`);
  };

  const content = document.value as Partial<PinMap> & { version?: number };
  if (!isObject(content)) throw fault([], 'a pin map is an object, in braces');
  if (Number(content.version) > VERSION) {
    throw fault(['version'], `this pin map is from a newer mca-kit; this one reads version ${VERSION}`);
  }
  checkFields(content, MAP_FIELDS, [], fault);
  if (!content.pins) throw fault([], 'a pin map needs "pins"');

  const { top, defines = {}, idleLimitUs = Infinity } = content;
  const { sweepPorts = DEFAULT_SWEEP_PORTS, timeoutSeconds = DEFAULT_TIMEOUT_SECONDS } = content;
  const pins = Object.entries(content.pins).map(([port, value]) => [port, readEntry(port, value, fault)]);
  return { top, defines, pins: Object.fromEntries(pins), idleLimitUs, sweepPorts, timeoutSeconds, fault };
}

async function readDocument(file: string): Promise<JsonDocument> {
  try {
    return await parseJson(decode(readFileSync(file)).text, shownPath(file));
  } catch (error) {
    if (error instanceof LoadError) throw new ModelError(error.message);
    const { code, message } = error as NodeJS.ErrnoException;
    if (!code && !(error instanceof DecodeError)) throw error;
    const cause = code === 'ENOENT' ? 'there is no such file; a Verilog card needs a pin map for its ports' : message;
    throw new ModelError(`${shownPath(file)}: ${cause}`);
  }
}

function readEntry(port: string, value: unknown, fault: Fault): PinEntry {
  const path = ['pins', port];
  const entry = (isObject(value) ? value : { [typeof value === 'number' ? 'tie' : 'signal']: value }) as PinEntry;
  checkFields(entry, ENTRY_FIELDS, path, fault);
  if ([entry.signal, entry.tie, entry.clockMhz].filter((given) => given !== undefined).length !== 1) {
    throw fault(path, `${port} needs exactly one of "signal", "tie" and "clockMhz"`);
  }
  if (entry.signal === undefined && Object.keys(entry).length > 1) {
    throw fault(path, '"invert", "openCollector" and "enable" go with a "signal"');
  }
  return entry.signal?.toUpperCase() === 'OSC' ? { clockMhz: OSC_MHZ } : entry;
}

function checkFields(object: object, fields: Record<string, Field>, path: JsonPath, fault: Fault): void {
  for (const [name, value] of Object.entries(object)) {
    if (!Object.hasOwn(fields, name)) {
      throw fault([...path, name], `there is no field "${name}" here; the fields are ${joined(Object.keys(fields))}`);
    }
    const [wanted, accepts] = fields[name];
    if (!accepts(value)) throw fault([...path, name], `"${name}" must be ${wanted}`);
  }
}
