// A saved CMOS on disk: our own state file, or the pair of raw files that other emulators keep.
import { existsSync } from 'node:fs';
import {
  blankCmos,
  CmosError,
  type CmosImage,
  extensionFileName,
  formatStateFile,
  fromRawFile,
  parseStateFile,
  toRawFile,
} from '@mca-kit/pos-sim';
import { UsageError } from '../exit.ts';
import { FileChangedError, readFile, writeFileAtomically } from '../files.ts';
import { keepSpareCopy } from '../spare-copy.ts';
import { finishPair, writePair } from './raw-pair.ts';

export const MAX_CMOS_FILE_BYTES = 0x10000;

/** The bytes below this are the clock's, and change in every run. */
export const FIRST_RAM_BYTE = 0x0e;

const VALID_FORMS =
  'A saved CMOS is a state file that mca wrote, or a raw NAME.nvr of 64 or 128 bytes with a NAME_sec.nvr of 2048 or 8192 bytes beside it.';

/** A raw file starts with the clock's seconds, which are never a brace. */
function stateTextOf(bytes: Uint8Array): string | undefined {
  const text = new TextDecoder().decode(bytes);
  return /^\s*\{/.test(text) && !text.includes('\0') ? text : undefined;
}

function readAs<T>(path: string, interpret: (bytes: Uint8Array) => T): T {
  try {
    return interpret(readFile(path, MAX_CMOS_FILE_BYTES));
  } catch (error) {
    if (!(error instanceof CmosError)) throw error;
    throw new UsageError(`cannot read the CMOS in ${path}: ${error.message}.\n${VALID_FORMS}`);
  }
}

/** Reads either form. Throws a UsageError if the file is missing, truncated or of another kind. */
export function readCmos(path: string): CmosImage {
  finishPair(path);
  return readAs(path, (bytes) => {
    const text = stateTextOf(bytes);
    if (text !== undefined) return parseStateFile(text);
    const rtc = fromRawFile('rtc', bytes);
    const second = extensionFileName(path);
    if (!existsSync(second)) throw new CmosError(`its extension, ${second}, is missing`);
    return { rtc, extension: readAs(second, (raw) => fromRawFile('extension', raw)) };
  });
}

/** As `readCmos`, but no path, or a file that does not exist yet, gives a blank CMOS. */
export function loadCmos(path: string | undefined): CmosImage {
  if (path !== undefined) finishPair(path);
  return path !== undefined && existsSync(path) ? readCmos(path) : blankCmos();
}

/** Writes NAME.nvr and NAME_sec.nvr, both or neither. It replaces nothing but raw CMOS files. */
export function saveRawCmos(path: string, cmos: CmosImage): void {
  finishPair(path);
  const contentFor = (part: keyof CmosImage, file: string): Uint8Array =>
    existsSync(file) ? readAs(file, (older) => toRawFile(cmos, part, older)) : toRawFile(cmos, part);
  writePair(path, { rtc: contentFor('rtc', path), extension: contentFor('extension', extensionFileName(path)) });
}

/** Writes a state file, or raw files where they are what `path` holds. It replaces nothing but a saved CMOS. */
export function saveCmos(path: string, cmos: CmosImage): void {
  finishPair(path);
  const exists = existsSync(path);
  if (exists && readAs(path, stateTextOf) === undefined) {
    saveRawCmos(path, cmos);
  } else {
    if (exists) readCmos(path);
    writeFileAtomically(path, formatStateFile(cmos));
  }
}

/** Whether both are the same but for the clock. */
export function haveSameRam(one: CmosImage, other: CmosImage): boolean {
  const ramOf = ({ rtc, extension }: CmosImage): Buffer => Buffer.concat([rtc.subarray(FIRST_RAM_BYTE), extension]);
  return ramOf(one).equals(ramOf(other));
}

/**
 * Saves over a CMOS that was `before` when it was loaded. If another program has changed it since, or if the write
 * fails and the result cannot be had again, `cmos` goes to a state file of its own, which the UsageError names.
 */
export function updateCmos(path: string, before: CmosImage, cmos: CmosImage, isOnlyCopy: boolean = false): void {
  try {
    if (!haveSameRam(loadCmos(path), before)) throw new FileChangedError(path);
    saveCmos(path, cmos);
  } catch (error) {
    if (!(error instanceof FileChangedError || (isOnlyCopy && error instanceof UsageError))) throw error;
    const kept = keepSpareCopy("This run's CMOS", path.replace(/\.nvr$/i, '.json'), formatStateFile(cmos));
    throw new UsageError(`${error.message.replace(/\.$/, '')}. ${kept}`);
  }
}
