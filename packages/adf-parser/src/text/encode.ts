import { LINE_BREAK, LineMap, lineEndOf } from '../source.ts';
import { byteOf, type CodePage } from './code-pages.ts';
import { BYTE_ORDER_MARKS, type DecodedFile, type FileForm } from './decode.ts';
import { type DoubleBytePage, doubleByteCodeOf, isDoubleByte } from './double-byte.ts';
import { type DosCodePage, type Encoding, isDosCodePage } from './encodings.ts';

/** A character that an encoding lacks, and where it first stands. */
export interface Misfit {
  readonly character: string;
  readonly line: number;
  readonly column: number;
}

export interface EncodedFile<E extends Encoding = Encoding> {
  readonly bytes: Uint8Array;
  readonly encoding: E;
  /** Each was written as `?`. Look here before saving the bytes. */
  readonly misfits: readonly Misfit[];
}

const QUESTION_MARK = 0x3f;

/** All but ASCII and the half-width katakana. */
const NOT_SINGLE_BYTE = /[^\0-\x7f\uff61-\uff9f]/g;
const EAST_ASIAN = /[\u3000-\u9fff\uac00-\ud7a3\uf900-\ufaff\uff01-\uff60]/g;

/** The reverse of `decode`: `encode(file.text, file).bytes` are the bytes that were read. */
export function encode<E extends Encoding>(text: string, form: FileForm<E>): EncodedFile<E> {
  const { encoding, tail } = form;
  const lines = form.lineEnd ? text.replace(LINE_BREAK, form.lineEnd) : text;
  const mark = (form.bom && BYTE_ORDER_MARKS[encoding]) || [];
  const { body, misfits } = encodeText(lines, form);
  const bytes = new Uint8Array(mark.length + body.length + tail.length);
  bytes.set(mark);
  bytes.set(body, mark.length);
  bytes.set(tail, mark.length + body.length);
  return { bytes, encoding, misfits };
}

/**
 * The file as DOS needs it: CRLF, a DOS code page and no byte-order mark. Without `codePage`, a file keeps the DOS
 * code page that it has, Windows-1251 becomes CP866, and any other gets CP437 unless CP850 holds more of
 * its characters.
 */
export function toDosForm(file: DecodedFile, codePage?: DosCodePage): EncodedFile {
  const isDos = isDosCodePage(file.encoding);
  const text = withWholeComments(isDos ? file.text : file.text.normalize('NFC'));
  // A UTF-16 tail would put a NUL before its Ctrl-Z.
  const tail = file.encoding.startsWith('utf-16') ? new Uint8Array() : file.tail;
  const inPage = (encoding: Encoding): EncodedFile => {
    const codes = encoding === file.encoding ? file.codes : undefined;
    return encode(text, { encoding, bom: false, lineEnd: '\r\n', tail, codes });
  };
  if (codePage || isDos) return inPage(codePage ?? file.encoding);
  if (file.encoding === 'windows-1251') return inPage('cp866');
  const [us, multilingual] = [inPage('cp437'), inPage('cp850')];
  return multilingual.misfits.length < us.misfits.length ? multilingual : us;
}

/** A lone CR does not end a comment, so it must not become a line end that does. */
function withWholeComments(text: string): string {
  if (!/\r(?!\n)/.test(text) || lineEndOf(text) === '\r') return text;
  return text.replace(/"[^"]*"|;[^\n]*/g, (part) => (part[0] === ';' ? part.replace(/\r(?!$)/g, ' ') : part));
}

/** The bytes of a string once the file is in a DOS code page, which are also its columns on the screen. */
export function dosLength(text: string, encoding?: Encoding): number {
  if (encoding && isDoubleByte(encoding)) return text.length + (text.match(NOT_SINGLE_BYTE)?.length ?? 0);
  const composed = encoding && isDosCodePage(encoding) ? text : text.normalize('NFC');
  return composed.length + (composed.match(EAST_ASIAN)?.length ?? 0);
}

/** The bytes of a string in the file as it is saved. */
export function savedLength(text: string, encoding?: Encoding): number {
  return encoding === 'utf-8' ? new TextEncoder().encode(text).length : dosLength(text, encoding);
}

function encodeText(text: string, { encoding, codes }: FileForm): { body: Uint8Array; misfits: Misfit[] } {
  if (encoding === 'utf-8') return { body: new TextEncoder().encode(text), misfits: [] };
  if (encoding !== 'utf-16le' && encoding !== 'utf-16be') return encodeInCodePage(text, encoding, codes);
  const view = new DataView(new ArrayBuffer(2 * text.length));
  for (let index = 0; index < text.length; index++) {
    view.setUint16(2 * index, text.charCodeAt(index), encoding === 'utf-16le');
  }
  return { body: new Uint8Array(view.buffer), misfits: [] };
}

function encodeInCodePage(
  text: string,
  codePage: CodePage | DoubleBytePage,
  codes: FileForm['codes'],
): { body: Uint8Array; misfits: Misfit[] } {
  const body: number[] = [];
  const firstOffsets = new Map<string, number>();
  let offset = 0;
  for (const character of text) {
    const code = isDoubleByte(codePage)
      ? (codes?.get(character) ?? doubleByteCodeOf(character, codePage))
      : byteOf(character, codePage);
    if (code === undefined && !firstOffsets.has(character)) firstOffsets.set(character, offset);
    if (code !== undefined && code > 0xff) body.push(code >> 8);
    body.push((code ?? QUESTION_MARK) & 0xff);
    offset += character.length;
  }
  const lines = new LineMap(text);
  const misfits = [...firstOffsets].map(([character, start]) => {
    const { line, column } = lines.range(start, start);
    return { character, line, column };
  });
  return { body: Uint8Array.from(body), misfits };
}
