import {
  adfFileName,
  check,
  classifyFileName,
  type Diagnostic,
  type DosCodePage,
  type Encoding,
  isProgramFile,
  mendForSetup,
  type ParsedAdf,
  setupFindings,
  setupStop,
  toDosForm,
} from '@mca-kit/adf-parser';
import { toDosName } from '@mca-kit/diskette';
import { renderDiagnostics } from '../adf-input/code-frame.ts';
import { readInput } from '../adf-input/load.ts';
import { safePath, safeText } from '../terminal.ts';
import { about } from './image.ts';
import type { DiskSource } from './sources.ts';

export interface ConversionOptions {
  readonly encoding?: Encoding;
  readonly codePage?: DosCodePage;
  readonly check: boolean;
}

export interface DosFile extends DiskSource {
  /** Why the file must not go on a diskette, ready to print. */
  readonly faults: string;
  /** Only for the text of an ADF. */
  readonly parsed?: ParsedAdf;
  /** The code page of `bytes`, if they are a conversion of that text. */
  readonly writtenAs?: Encoding;
}

/**
 * An ADF gets CRLF, a DOS code page, the name by which Setup finds it, and the safe fixes for what Setup would refuse.
 * Any other file keeps its bytes.
 */
export function toDosFile(source: DiskSource, options: ConversionOptions): DosFile {
  if (isProgramFile(source.name, source.bytes) || !/\.adf$/i.test(source.name)) {
    return { ...source, name: about(`cannot copy ${source.path}`, () => toDosName(source.name)), faults: '' };
  }

  const { file, parsed, unreadable } = readInput({ ...source, origin: 'file' }, options.encoding);
  if (unreadable) return { ...source, faults: renderDiagnostics(source.path, '', parsed.diagnostics) };
  const name = classifyFileName(source.name) || !parsed.model.idSource ? source.name : adfFileName(parsed.model.id);
  const mended = mendForSetup(parsed).parsed;
  const errorsOf = (text: ParsedAdf): Diagnostic[] =>
    check(text, { fileName: name }).filter(({ severity }) => severity === 'error');
  // The places in a report are those of the user's own file.
  const errors = options.check && errorsOf(mended).length > 0 ? errorsOf(parsed) : [];
  const { bytes, encoding, misfits } = toDosForm({ ...file, text: mended.text }, options.codePage);
  const advice = options.codePage ? '' : '; replace it, or name another --code-page';
  const lost = misfits.map(({ character, line, column }) => {
    return `${safePath(source.path)}:${line}:${column}: error: ${encoding} has no "${safeText(character)}"${advice}\n`;
  });
  const faults = renderDiagnostics(source.path, file.text, errors) + lost.join('');
  return { ...source, name: name.toUpperCase(), bytes, faults, parsed, writtenAs: encoding };
}

/** Ready to print: what the Setup program would refuse in the user's file, and whether the copy still has it. */
export function setupRemarks(file: DosFile, encoding?: Encoding): string {
  const { path, name, parsed, writtenAs } = file;
  if (!parsed) return '';
  // The warnings are for what a conversion mends.
  const found = setupFindings(parsed)
    .filter(({ severity, setup }) => !writtenAs || severity === 'error' || !setup)
    // A copy byte for byte needs no --encoding.
    .filter(({ rule }) => !file.shipped || rule !== 'foreign-code-page');
  const stop = setupStop(readInput({ ...file, origin: 'file' }, writtenAs ?? encoding).parsed, name);
  const remarks = renderDiagnostics(path, parsed.text, found);
  if (!stop)
    return found.some(({ setup }) => setup) ? `${remarks}This is mended in the copy, ${safeText(name)}.\n` : remarks;
  const verdict = stop.setup === 'hangs' ? 'hangs on' : 'refuses';
  const cause = `line ${stop.source.line}: ${safeText(stop.message)}`;
  return `${remarks}warning: IBM's Setup program of 1989 ${verdict} ${safeText(name)} (${cause})\n`;
}

/** Warnings, ready to print, of the programs that the file calls and that are not among `names`. */
export function missingPrograms({ path, name, parsed }: DosFile, names: readonly string[]): string {
  if (!parsed) return '';
  const found = check(parsed, { fileName: name, siblings: names }).filter(({ rule }) => rule === 'missing-program');
  return renderDiagnostics(path, parsed.text, found);
}
