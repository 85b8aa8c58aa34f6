import { attempted } from '@mca-kit/sim';
import { MAX_FILE_BYTES } from '../limits.ts';
import { LineMap } from '../source.ts';
import { characterOf, isSingleByte } from './code-pages.ts';
import { type DoubleBytePage, decodeDoubleByte, isDoubleByte } from './double-byte.ts';
import { ENCODINGS, type Encoding, type GuessedEncoding } from './encodings.ts';
import { foreignFormat, isBinary } from './foreign-formats.ts';
import { guessCodePage } from './guess-code-page.ts';
import { suspectedEncodings } from './suspect-encoding.ts';

export type LineEnd = '\r\n' | '\n' | '\r';

/** How a file was saved: all that `encode` needs to give its bytes back. */
export interface FileForm<E extends Encoding = Encoding> {
  /** Plain ASCII counts as CP437. */
  readonly encoding: E;
  readonly bom: boolean;
  /** Absent when the file mixes line ends or has none. */
  readonly lineEnd?: LineEnd;
  /** What follows the text: NUL padding, Ctrl-Z, and anything after it. */
  readonly tail: Uint8Array;
  /** Present if the encoding is a guess that the text does not bear out: those that fit better, the best first. */
  readonly suspected?: readonly Encoding[];
  /** @internal A double-byte page has two codes for some characters. These are the unusual ones that the file has. */
  readonly codes?: ReadonlyMap<string, number>;
}

export interface DecodedFile<E extends Encoding = Encoding> extends FileForm<E> {
  /** With its own line ends, and without the byte-order mark and the tail. */
  readonly text: string;
}

/** The bytes are not the text of an ADF. The message is a cause that can follow a file name: `it is empty`. */
export class DecodeError extends Error {}

const HEADER_KEYWORD = /(adapter|planar)id/i;
const CTRL_Z = 0x1a;
const OTHER_SCRIPTS_MARGIN = 10;
const SNIFFED_BYTES = 256;

export const BYTE_ORDER_MARKS: Partial<Record<Encoding, readonly number[]>> = {
  'utf-8': [0xef, 0xbb, 0xbf],
  'utf-16le': [0xff, 0xfe],
  'utf-16be': [0xfe, 0xff],
};

/**
 * Reads a file's bytes as text. A byte-order mark settles the encoding; failing that `encoding` does; failing that
 * it is guessed. Throws a DecodeError for a file that is empty, binary, over 1 MB or invalid in its encoding.
 */
export function decode<E extends Encoding = GuessedEncoding>(
  bytes: Uint8Array,
  encoding?: E,
): DecodedFile<E | GuessedEncoding>;
export function decode(bytes: Uint8Array, encoding?: Encoding): DecodedFile {
  const format = foreignFormat(bytes);
  if (format) throw new DecodeError(`it is ${format}, not an Adapter Description File`);
  if (bytes.length > MAX_FILE_BYTES) throw new DecodeError('it is larger than the limit of 1 MB for an ADF');
  if (bytes.length === 0) throw new DecodeError('it is empty');

  const marked = ENCODINGS.find((name) => BYTE_ORDER_MARKS[name]?.every((byte, index) => bytes[index] === byte));
  const content = bytes.subarray(marked && BYTE_ORDER_MARKS[marked]?.length);
  const known = marked ?? encoding ?? unmarkedUtf16(content);
  const body = content.subarray(0, textLength(content, known));
  const decoded = known ? decodeKnown(body, known) : decodeByGuess(body);
  // A stray 1Ah ends the text of most binary files early, so a text with no keyword in it proves nothing.
  if (!HEADER_KEYWORD.test(decoded.text) && (isBinary(decoded.text) || hasBinaryTail(content, body.length))) {
    throw new DecodeError('it holds binary data, not text');
  }
  const tail = content.slice(body.length);
  return {
    ...decoded,
    bom: marked !== undefined,
    lineEnd: uniformLineEnd(decoded.text),
    tail,
  };
}

type DecodedText = Pick<DecodedFile, 'encoding' | 'text' | 'suspected' | 'codes'>;

function decodeKnown(bytes: Uint8Array, encoding: Encoding): DecodedText {
  if (!isDoubleByte(encoding)) return { encoding, text: decodeAs(bytes, encoding) };
  const { text, codes, isComplete } = decodeDoubleByte(bytes, encoding);
  if (!isComplete) refuse(text, text.length, encoding);
  return codes.size > 0 ? { encoding, text, codes } : { encoding, text };
}

/** Undefined for an encoding in which that byte is no character by itself. */
export function characterOfByteFF(encoding: Encoding): string | undefined {
  return isSingleByte(encoding) ? characterOf(0xff, encoding) : undefined;
}

function hasBinaryTail(content: Uint8Array, textBytes: number): boolean {
  const isPadding = (byte: number): boolean => byte === 0 || byte === CTRL_Z;
  if (textBytes === 0 && content[0] === 0) return true;
  const tail = content.subarray(textBytes).filter((byte) => !isPadding(byte));
  return isBinary(decodeAs(tail.subarray(0, 16 * SNIFFED_BYTES), 'cp437'));
}

/** ASCII in UTF-16 has a NUL in every other byte. */
function unmarkedUtf16(bytes: Uint8Array): Encoding | undefined {
  const length = Math.min(bytes.length, SNIFFED_BYTES);
  if (bytes.lastIndexOf(0, length - 1) < 0) return undefined;
  let little = 0;
  let big = 0;
  for (let offset = 0; offset + 1 < length; offset += 2) {
    if (bytes[offset] !== 0 && bytes[offset + 1] === 0) little++;
    if (bytes[offset] === 0 && bytes[offset + 1] !== 0) big++;
  }
  if (Math.max(little, big) <= Math.max(2, length / 4)) return undefined;
  return little > big ? 'utf-16le' : 'utf-16be';
}

function utf16Units(bytes: Uint8Array, encoding: Encoding): Uint16Array {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return new Uint16Array(bytes.length >> 1).map((_, index) => view.getUint16(2 * index, encoding === 'utf-16le'));
}

/** The number of bytes before the first Ctrl-Z and any NUL padding. */
function textLength(bytes: Uint8Array, encoding: Encoding | undefined): number {
  const units = encoding?.startsWith('utf-16') ? utf16Units(bytes, encoding) : bytes;
  const stop = units.indexOf(CTRL_Z);
  return withoutPadding(stop < 0 ? units.length : stop, (offset) => units[offset]) * units.BYTES_PER_ELEMENT;
}

const UTF_8: TextDecoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

function decodeByGuess(bytes: Uint8Array): DecodedText {
  const text = attempted(() => UTF_8.decode(bytes));
  if (text !== undefined) return { encoding: text.length === bytes.length ? 'cp437' : 'utf-8', text };
  if (isDamagedUtf8(bytes))
    refuseUtf8(bytes, ', though the rest of it is; mend that place, or name its code page with --encoding');
  // Code page 437 keeps every byte, on a diskette too.
  const suspected = suspectedEncodings(bytes);
  if (suspected) return { encoding: 'cp437', text: decodeAs(bytes, 'cp437'), suspected };
  const encoding = guessCodePage(bytes);
  return { encoding, text: decodeAs(bytes, encoding) };
}

function decodeAs(bytes: Uint8Array, encoding: Exclude<Encoding, DoubleBytePage>): string {
  if (encoding === 'utf-8') return attempted(() => UTF_8.decode(bytes)) ?? refuseUtf8(bytes);
  const characters =
    encoding === 'utf-16le' || encoding === 'utf-16be'
      ? Array.from(utf16Units(bytes, encoding), (unit) => String.fromCharCode(unit))
      : Array.from(bytes, (byte) => characterOf(byte, encoding));
  return characters.join('');
}

/** Read in a code page, such a file would have every accent wrong, and nothing would say so. */
function isDamagedUtf8(bytes: Uint8Array): boolean {
  const text = new TextDecoder().decode(bytes);
  const count = (pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  const damaged = count(/\ufffd/g);
  // Pairs of East Asian bytes are often valid by chance, so other scripts need a wide margin.
  return count(/[À-ÿ\u2010-\u2026]/g) > damaged || count(/[^\0-\x7f\ufffd]/g) > OTHER_SCRIPTS_MARGIN * damaged;
}

function refuseUtf8(bytes: Uint8Array, advice: string = ''): never {
  const text = new TextDecoder().decode(bytes);
  return refuse(text, text.indexOf('\ufffd'), 'UTF-8', advice);
}

function refuse(text: string, offset: number, encoding: string, advice: string = ''): never {
  const { line, column } = new LineMap(text).range(offset, offset);
  throw new DecodeError(`it is not valid ${encoding} at line ${line}, column ${column}${advice}`);
}

function uniformLineEnd(text: string): LineEnd | undefined {
  if (!text.includes('\r')) return text.includes('\n') ? '\n' : undefined;
  if (!text.includes('\n')) return '\r';
  let lf = -1;
  for (let cr = text.indexOf('\r'); cr >= 0; cr = text.indexOf('\r', lf)) {
    lf = text.indexOf('\n', lf + 1);
    if (lf !== cr + 1) return undefined;
  }
  return text.includes('\n', lf + 1) ? undefined : '\r\n';
}

const NUL = 0x00;
const LF = 0x0a;
const CR = 0x0d;

/** Where a text of this length ends without its NUL padding, to which an editor may have added a line end. */
export function withoutPadding(length: number, unitAt: (offset: number) => number): number {
  let end = length;
  for (let offset = length - 1; offset >= 0 && [NUL, LF, CR].includes(unitAt(offset)); offset--) {
    if (unitAt(offset) === NUL) end = offset;
  }
  return end;
}
