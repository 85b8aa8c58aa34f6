/**
 * The file of a saved state: a header, a tree of named values as JSON, and the tree's large arrays. The tree and each
 * array are deflated apart, so an array that is not wanted costs no time. docs/saved-state.md describes the format.
 */
import { checksum, type Saved, StateError } from '@mca-kit/sim';
import { deflateSync, inflateSync } from 'fflate';

/** Raise it only for a change that an earlier release would misread. */
const STATE_VERSION = 1;

const MAGIC = 'mca-kit state\r\n\x1a';
const VERSION_AT = 16;
const CHECKSUM_AT = 20;
const FILE_BYTES_AT = 24;
const TREE_BYTES_AT = 28;
const HEADER_BYTES = 32;

const ARRAY_TYPES = { Uint8Array, Int32Array, Float64Array } as const;
/** Most of the RAM is zeros, which need not be deflated. */
const PAGE_BYTES = 0x1000;
/** To inflate this much takes a cold process longer than all the rest of a restore, so up to here it is only stored. */
const LONGEST_STORED_BYTES = 0x100000;
const LONGEST_INLINE_ARRAY = 64;

/** Stands in the tree for what JSON lacks. */
type Tagged =
  | { readonly $: 'number' | 'bigint'; readonly text: string }
  | { readonly $: keyof typeof ARRAY_TYPES; readonly items: readonly Saved[] }
  | ({ readonly $: keyof typeof ARRAY_TYPES } & Packed);

interface Packed {
  readonly bytes: number;
  /** The pages that are not all zeros, which are deflated end to end. */
  readonly pages: readonly number[];
  /** Counted from the end of the tree. */
  readonly at: number;
  readonly packedBytes: number;
}

export function writeStateFile(tree: Saved, longestStoredBytes: number = LONGEST_STORED_BYTES): Uint8Array {
  const arrays: Uint8Array[] = [];
  let arrayBytes = 0;
  function tag(_key: string, value: unknown): Tagged | unknown {
    if (typeof value === 'bigint') return { $: 'bigint', text: String(value) };
    if (typeof value === 'number' && !Number.isFinite(value)) return { $: 'number', text: String(value) };
    if (!ArrayBuffer.isView(value)) return value ?? null;
    const $ = (value as Uint8Array)[Symbol.toStringTag];
    if (value.byteLength <= LONGEST_INLINE_ARRAY) return { $, items: [...(value as Uint8Array)] };
    const bytes = new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
    const { pages, packed } = pack(bytes, longestStoredBytes);
    arrays.push(packed);
    arrayBytes += packed.length;
    return { $, bytes: bytes.length, pages, at: arrayBytes - packed.length, packedBytes: packed.length };
  }
  // A Node Buffer would turn itself into JSON first.
  const text = JSON.stringify(tree, function (key) {
    return tag(key, this[key]);
  });
  const packedTree = deflateSync(new TextEncoder().encode(text));
  const file = concatenated([new Uint8Array(HEADER_BYTES), packedTree, ...arrays]);
  const header = new DataView(file.buffer);
  file.set(new TextEncoder().encode(MAGIC));
  header.setUint32(VERSION_AT, STATE_VERSION, true);
  header.setUint32(FILE_BYTES_AT, file.length, true);
  header.setUint32(TREE_BYTES_AT, packedTree.length, true);
  header.setInt32(CHECKSUM_AT, checksum(file.subarray(FILE_BYTES_AT)), true);
  return file;
}

export function isStateFile(start: Uint8Array): boolean {
  return [...MAGIC].every((character, at) => start[at] === character.charCodeAt(0));
}

/** @throws StateError */
export function readStateFile(file: Uint8Array): Saved {
  if (file.length === 0) throw new StateError('it is empty');
  if (!isStateFile(file)) throw new StateError('it is not a saved state of mca-kit');
  if (file.length < HEADER_BYTES) throw new StateError(`it is cut short: it has ${file.length} bytes`);
  const header = new DataView(file.buffer, file.byteOffset, HEADER_BYTES);
  const [version, fileBytes, treeBytes] = [VERSION_AT, FILE_BYTES_AT, TREE_BYTES_AT].map((at) =>
    header.getUint32(at, true),
  );
  if (version === 0) throw new StateError('it is damaged: its format version is 0');
  if (version > STATE_VERSION) {
    throw new StateError(
      `its format is version ${version}, and this release reads up to ${STATE_VERSION}; update mca-kit`,
    );
  }
  if (file.length < fileBytes) throw new StateError(`it is cut short: it has ${file.length} of ${fileBytes} bytes`);
  if (header.getInt32(CHECKSUM_AT, true) !== checksum(file.subarray(FILE_BYTES_AT))) {
    throw new StateError('it is damaged: its checksum is wrong');
  }
  const arrays = file.subarray(HEADER_BYTES + treeBytes);
  try {
    const text = new TextDecoder().decode(inflateSync(file.subarray(HEADER_BYTES, HEADER_BYTES + treeBytes)));
    return untagged(JSON.parse(text), arrays);
  } catch (error) {
    throw new StateError(`it is damaged: ${(error as Error).message}`);
  }
}

function untagged(value: Saved, arrays: Uint8Array): Saved {
  if (typeof value !== 'object' || value === null) return value ?? undefined;
  if (value.$ === 'number') return Number(value.text);
  if (value.$ === 'bigint') return BigInt(value.text);
  if (value.$) return ARRAY_TYPES[value.$ as 'Uint8Array'].from(untagged(value.items, arrays));
  for (const [key, item] of Object.entries<Saved>(value)) {
    if (item?.$ && item.pages) {
      const get = (): unknown => new ARRAY_TYPES[item.$ as 'Uint8Array'](unpack(item, arrays));
      Object.defineProperty(value, key, { get });
    } else value[key] = untagged(item, arrays);
  }
  return value;
}

function pageOf(bytes: Uint8Array, page: number): Uint8Array {
  return bytes.subarray(page * PAGE_BYTES, (page + 1) * PAGE_BYTES);
}

function isBlank(page: Uint8Array): boolean {
  for (let at = 0; at < page.length; at++) if (page[at] !== 0) return false;
  return true;
}

function pack(bytes: Uint8Array, longestStoredBytes: number): { pages: number[]; packed: Uint8Array } {
  const all = Array.from({ length: Math.ceil(bytes.length / PAGE_BYTES) }, (_, page) => page);
  const pages = all.filter((page) => !isBlank(pageOf(bytes, page)));
  const data = concatenated(pages.map((page) => pageOf(bytes, page)));
  return { pages, packed: deflateSync(data, { level: data.length > longestStoredBytes ? 3 : 0 }) };
}

function unpack({ bytes, pages, at, packedBytes }: Packed, arrays: Uint8Array): ArrayBuffer {
  const whole = new Uint8Array(bytes);
  const out = new Uint8Array(pages.length * PAGE_BYTES);
  const data = inflateSync(arrays.subarray(at, at + packedBytes), { out });
  for (const [place, page] of pages.entries()) pageOf(whole, page).set(pageOf(data, place));
  return whole.buffer;
}

function concatenated(parts: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}
