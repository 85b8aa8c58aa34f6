import {
  classifyFileName,
  decode,
  ENCODINGS,
  type Encoding,
  encode,
  type FileForm,
  type LineEnd,
} from '@mca-kit/adf-parser';
import { attempted, messageOf } from '@mca-kit/sim';

export interface WorkspaceFile {
  /** Unique in its workspace. It has folders only where two files share a name. */
  readonly name: string;
  /** As the editor holds it, with LF line ends. */
  readonly text: string;
  /** As it was opened or last saved, with its own line ends. */
  readonly savedText: string;
  readonly form: FileForm;
  /** The revision on disk that `savedText` came from, for a file that `mca edit` serves. */
  readonly revision?: string;
  /** A part of a card's model: code, Verilog or JSON. Its name is its path from the card's folder. Any other file is an ADF. */
  readonly isSource?: boolean;
  /** For a source: it is the user's own or the kit's, or the user has agreed to run it. */
  readonly isTrusted?: boolean;
}

/** What a model reads and the editor does not show, such as a ROM image. It is named as a source is. */
export interface DataFile extends Pick<WorkspaceFile, 'name' | 'revision' | 'isTrusted'> {
  readonly bytes: Uint8Array;
}

/** `CP437`, `Windows-1252` or `UTF-16 LE` */
export function encodingName(encoding: Encoding): string {
  return encoding
    .toUpperCase()
    .replace('WINDOWS', 'Windows')
    .replace(/[LB]E$/, ' $&');
}

/** No mark names any of these, so only a guess can tell them apart. */
export const CODE_PAGES: readonly Encoding[] = ENCODINGS.filter((encoding) => !encoding.startsWith('utf'));

const DOS_FORM: FileForm = { encoding: 'cp437', bom: false, lineEnd: '\r\n', tail: new Uint8Array() };
const SOURCE_FORM: FileForm = { ...DOS_FORM, encoding: 'utf-8', lineEnd: '\n' };
const LINE_BREAK = /(\r\n|\r|\n)/g;

/** Throws an error that names the file if the bytes are not text. */
export function openFile(name: string, bytes: Uint8Array, revision?: string, encoding?: Encoding): WorkspaceFile {
  if (bytes.length === 0) return { ...createFile(name, ''), revision };
  try {
    const { text, ...form } = decode(bytes, encoding);
    return { name, text: withLineFeeds(text), savedText: text, form, revision };
  } catch (error) {
    throw new Error(`Cannot open ${name}: ${messageOf(error)}.`);
  }
}

/** A file that has never been saved. */
export function createFile(name: string, text: string): WorkspaceFile {
  return { name, text, savedText: '', form: DOS_FORM };
}

/** A source is UTF-8, as the compilers read it, unless it cannot be. */
export function openSource(name: string, bytes: Uint8Array, revision?: string): WorkspaceFile {
  const file = attempted(() => openFile(name, bytes, revision, 'utf-8')) ?? openFile(name, bytes, revision);
  return { ...file, isSource: true, form: /[\r\n]/.test(file.savedText) ? file.form : SOURCE_FORM };
}

/** One that the user starts, which has never been saved. */
export function createSource(name: string, text: string): WorkspaceFile {
  return { name, text, savedText: '', form: SOURCE_FORM, isSource: true, isTrusted: true };
}

/** Of a file on a diskette: an ADF that is text. */
export function isAdfPath(path: string): boolean {
  return /\.adf$/i.test(path) && classifyFileName(baseName(path))?.kind !== 'program';
}

export function withLineFeeds(text: string): string {
  return text.replace(/\r\n?/g, '\n');
}

export function isUnsaved({ text, savedText }: WorkspaceFile): boolean {
  return text !== withLineFeeds(savedText);
}

export function baseName(path: string): string {
  return path.replace(/^.*[\\/]/s, '');
}

/** The editor's text with the file's own line ends. In a file that mixes them, each old line keeps its own. */
export function textToSave({ text, savedText, form }: WorkspaceFile): string {
  if (form.lineEnd) return text.replaceAll('\n', form.lineEnd);
  const parts = savedText.split(LINE_BREAK);
  const endsByLine = new Map<string, string[]>();
  for (let index = 1; index < parts.length; index += 2) {
    const ends = endsByLine.get(parts[index - 1]) ?? [];
    ends.push(parts[index]);
    endsByLine.set(parts[index - 1], ends);
  }
  let lastEnd = (parts[1] as LineEnd | undefined) ?? '\r\n';
  return text.replace(/([^\n]*)(\n|$)/g, (_match, line: string, lineFeed: string) => {
    if (!lineFeed) return line;
    const end = (endsByLine.get(line)?.shift() as LineEnd | undefined) ?? lastEnd;
    // After a lone CR, the LF of an empty line would read as one CRLF.
    lastEnd = line === '' && lastEnd === '\r' && end === '\n' ? '\r' : end;
    return line + lastEnd;
  });
}

/** Throws rather than write a `?` for a character that the file's encoding lacks. */
export function bytesToSave(file: WorkspaceFile): Uint8Array {
  const { bytes, misfits } = encode(textToSave(file), file.form);
  if (misfits.length === 0) return bytes;
  const [{ character, line, column }] = misfits;
  throw new Error(
    `${file.name} was not saved: ${encodingName(file.form.encoding)} has no "${character}" ` +
      `(line ${line}, column ${column}). Replace it, or pick another encoding in the status bar.`,
  );
}

/** The saved bytes read again, for a file whose code page was guessed wrongly. */
export function reopened(file: WorkspaceFile, encoding: Encoding): WorkspaceFile {
  const { text, ...form } = decode(encode(file.savedText, file.form).bytes, encoding);
  return { ...file, text: withLineFeeds(text), savedText: text, form };
}

export function withEncoding(file: WorkspaceFile, encoding: Encoding): WorkspaceFile {
  if (encoding === file.form.encoding) return file;
  // Ctrl-Z and padding are bytes of the old encoding, and only UTF-16 writes them differently.
  const keepsTail = !encoding.startsWith('utf-16') && !file.form.encoding.startsWith('utf-16');
  const tail = keepsTail ? file.form.tail : new Uint8Array();
  return { ...file, form: { encoding, bom: encoding.startsWith('utf-16'), lineEnd: file.form.lineEnd, tail } };
}
