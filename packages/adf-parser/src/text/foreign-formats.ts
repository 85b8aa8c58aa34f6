// Files that are given in place of an ADF, and are better named than parsed.
import { MAX_FILE_BYTES } from '../limits.ts';

const AMIGA_DISK = 'an Amiga disk image (those are also called .adf)';

/** Double and high density. */
const AMIGA_DISK_BYTES: readonly number[] = [901_120, 1_802_240];

const SIGNATURES: readonly (readonly [string, string])[] = [
  ...[0, 1, 2, 3, 4, 5, 6, 7].map((flavour) => [`DOS${String.fromCharCode(flavour)}`, AMIGA_DISK] as const),
  ['UAE-1ADF', AMIGA_DISK],
  ['UAE--ADF', AMIGA_DISK],
  ['MZ', 'a DOS program in binary form'],
  ['PK\x03\x04', 'a ZIP archive'],
  ['\x1f\x8b', 'a gzip archive'],
  ['%PDF', 'a PDF document'],
  ['{\\rtf', 'a rich-text document'],
  ['\xff\xfe\0\0', 'UTF-32 text'],
  ['\0\0\xfe\xff', 'UTF-32 text'],
];

const SIGNATURE_BYTES = 64;
const SNIFFED_CHARACTERS = 4096;

/** A comment may hold one or two by accident. */
const NULS_IN_BINARY = 4;

/** Text has a few at most; random bytes have one in nine. */
const CONTROLS_IN_BINARY = 1 / 16;

/** What the bytes are, if they are of a well-known other kind: `a ZIP archive`. */
export function foreignFormat(bytes: Uint8Array): string | undefined {
  const start: string = Reflect.apply(String.fromCharCode, undefined, bytes.subarray(0, SIGNATURE_BYTES));
  const signed = SIGNATURES.find(([signature]) => start.startsWith(signature));
  if (signed) return signed[1];
  if (/^\s*<(!doctype html|html)/i.test(start)) return 'a web page';
  if (AMIGA_DISK_BYTES.includes(bytes.length) && isBinary(start)) return AMIGA_DISK;
  return wrapsAdf(bytes) ? 'a binary file with the text of an ADF somewhere inside' : undefined;
}

/** An image or archive that does not compress shows the ADFs in it, after a header that no text has. */
function wrapsAdf(bytes: Uint8Array): boolean {
  if (!bytes.subarray(0, SNIFFED_CHARACTERS).includes(0)) return false;
  const text = new TextDecoder().decode(bytes.subarray(0, MAX_FILE_BYTES));
  const header = text.search(/(adapter|planar)id/i);
  return header > 0 && text.slice(0, header).split('\0', NULS_IN_BINARY + 1).length > NULS_IN_BINARY;
}

export function isBinary(text: string): boolean {
  const sample = text.slice(0, SNIFFED_CHARACTERS);
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what is counted
  const controls = sample.match(/[\0-\x08\x0e-\x1f]/g)?.length ?? 0;
  return controls > sample.length * CONTROLS_IN_BINARY;
}
