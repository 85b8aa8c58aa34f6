import type { IsaSwitches } from '@mca-kit/machines';
import type { PinnedChoices, SetupVersion, SlotNeed } from '@mca-kit/pos-sim';
import type { JsonDocument } from './json.ts';
import type { AnyMachineName } from './types.ts';

const VERSION = 1;

/** One slot of a system.json. Paths are as written. */
export interface SlotEntry {
  readonly adf?: string;
  /** Hex digits: see `parseId`. */
  readonly id?: string;
  readonly card?: string;
  readonly model?: string | readonly string[];
  readonly pins?: string;
  readonly choices?: PinnedChoices;
  readonly needs?: SlotNeed;
  readonly image?: string;
  readonly rom?: string | readonly string[];
  readonly options?: Readonly<Record<string, unknown>>;
}

export interface BoardEntry {
  readonly adf?: string;
  readonly id?: string;
  /** Each is `16-bit` or `32-bit`, and then perhaps ` video`. */
  readonly slots?: readonly string[];
  readonly symbols?: Readonly<Record<string, number>>;
  readonly choices?: PinnedChoices;
  readonly switches?: IsaSwitches;
}

/** What schemas/system.schema.json allows. */
export interface SystemFile {
  readonly description?: string;
  readonly machine?: AnyMachineName;
  readonly memory?: number;
  readonly coprocessor?: boolean;
  readonly setup?: SetupVersion;
  readonly board?: BoardEntry;
  readonly slots?: Readonly<Record<string, SlotEntry>>;
  readonly adfPath?: readonly string[];
  readonly diskettes?: readonly string[];
  readonly cmos?: string;
}

/** The keys and indexes that lead to a value, such as `['slots', '1', 'adf']`. */
export type JsonPath = readonly string[];

/** Any JSON, with the place of every value. Throws a LoadError for bad syntax or a key that is given twice. */
export async function parseJson(text: string, file: string): Promise<JsonDocument> {
  return new (await import('./json.ts')).JsonDocument(text, file);
}

/**
 * Holds the text of a system file to its schema, and throws a LoadError with every fault. The validator is loaded at
 * the first call, and compiles the schema with `new Function`.
 */
export async function parseSystemFile(text: string, file: string): Promise<JsonDocument> {
  const document = await parseJson(text, file);
  const version = (document.value as { version?: unknown } | null)?.version;
  if (typeof version === 'number' && version > VERSION) {
    const message = `it has format version ${version}, from a newer mca-kit; this one reads version ${VERSION}`;
    document.refuse([{ message, source: document.locate(['version']) }]);
  }
  document.refuse((await import('./schema-problems.ts')).schemaProblems(document));
  return document;
}

/** The number in a slot's `id`: `5085`, `5085h` or `0x5085`. */
export function parseId(id: string): number {
  return Number.parseInt(id, 16);
}
