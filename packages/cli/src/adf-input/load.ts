import {
  type DecodedFile,
  DecodeError,
  decode,
  type Encoding,
  hasErrors,
  type ParsedAdf,
  parse,
  setupFindings,
  unreadable,
} from '@mca-kit/adf-parser';
import { otherContainer } from '@mca-kit/diskette';
import { failWithFindings, UsageError } from '../exit.ts';
import { renderDiagnostics } from './code-frame.ts';
import { type AdfInput, type FindOptions, findAdfs } from './find.ts';

export interface LoadedAdf extends AdfInput {
  readonly file: DecodedFile;
  /** May hold errors: see its diagnostics, or run `check` on it. */
  readonly parsed: ParsedAdf;
  /** Why the bytes are not the text of an ADF. */
  readonly unreadable?: string;
}

export interface LoadOptions extends Pick<FindOptions, 'stdinFilename'> {
  readonly encoding?: Encoding;
}

const NAMES_LISTED = 8;

/** No ADF starts with a brace. */
export const JSON_START = /^\s*\{\s*"/;

/** Decodes and parses. A file that is empty, binary or too large has no text, and one error that says why. */
export function readInput(input: AdfInput, encoding?: Encoding): LoadedAdf {
  try {
    const other = otherContainer(input.bytes);
    if (other && (other.kind !== 'program' || !/\.adf$/i.test(input.path))) throw new DecodeError(other.cause);
    const file = decode(input.bytes, encoding);
    if (JSON_START.test(file.text)) throw new DecodeError('it is JSON, not an ADF; mca config reads a system.json');
    return { ...input, file, parsed: parse(file.text, file) };
  } catch (error) {
    if (!(error instanceof DecodeError)) throw error;
    const file = { text: '', encoding: 'cp437', bom: false, tail: input.bytes } as const;
    return { ...input, file, parsed: { ...parse(''), diagnostics: [unreadable(error)] }, unreadable: error.message };
  }
}

/** For a command that cannot go on without the card's ID: throws a UsageError if the file is not text. */
export function loadInput(input: AdfInput, encoding?: Encoding): LoadedAdf {
  const loaded = readInput(input, encoding);
  if (loaded.unreadable) throw new UsageError(`cannot read ${input.path}: ${loaded.unreadable}`);
  return loaded;
}

/** The ADFs that a file, folder or diskette image stands for. Throws a UsageError if there are none. */
export function findSome(path: string, options: LoadOptions = {}): AdfInput[] {
  let program: string | undefined;
  const onProgram = (found: string): void => {
    program = found;
  };
  const inputs = [...findAdfs([path], { stdinFilename: options.stdinFilename, onProgram })];
  if (inputs.length > 0) return inputs;
  const cause = program === path ? 'a file of this name is machine code; the text is in @xxxx.ADF' : 'it holds no ADF';
  throw new UsageError(`cannot read ${path}: ${cause}`);
}

/** The one ADF that a path stands for: a file, `disk.img/@5085.ADF`, or a folder or image that holds only one. */
export function loadAdf(path: string, options: LoadOptions = {}): LoadedAdf {
  return loadInput(onlyOne(path, findSome(path, options)), options.encoding);
}

export function onlyOne(path: string, inputs: readonly AdfInput[]): AdfInput {
  if (inputs.length === 1) return inputs[0];
  const listed = inputs.slice(0, NAMES_LISTED).map((input) => `\n  ${input.path}`);
  throw new UsageError(`${path} holds ${inputs.length} ADFs; name one of them, such as${listed.join('')}`);
}

/**
 * Prints to stderr what the Setup program would refuse or misread. If the file has a syntax error, its model
 * would mislead, so this sets exit code 1 and returns true.
 */
export function reportSyntaxErrors({ path, parsed }: LoadedAdf): boolean {
  process.stderr.write(renderDiagnostics(path, parsed.text, setupFindings(parsed)));
  if (!hasErrors(parsed.diagnostics)) return false;
  failWithFindings();
  return true;
}
