// The ADF that a new card is written from: our own, or the one that --from names.
import { basename, dirname, join, resolve } from 'node:path';
import { timerCardAdf } from '@mca-kit/adapter-kit/starter';
import {
  type Adf,
  adfFileName,
  check,
  formatId,
  isAdapterName,
  kindOf,
  MAX_NAME_CHARACTERS,
  parse,
} from '@mca-kit/adf-parser';
import { sizeFault } from '@mca-kit/pos-sim';
import { counted } from '@mca-kit/sim';
import { findSome, type LoadedAdf, loadInput, onlyOne, reportSyntaxErrors } from '../adf-input/load.ts';
import { UsageError } from '../exit.ts';
import { readFile } from '../files.ts';
import { note } from '../terminal.ts';

export interface StartingAdf {
  readonly adf: Adf;
  /** Of the ADF in the card's folder. */
  readonly name: string;
  /** What is not in that folder yet: the ADF, and the programs that go with it. */
  readonly files: Readonly<Record<string, string | Uint8Array>>;
}

interface Identity {
  readonly id?: string;
  readonly name?: string;
}

const RESERVED_IDS: Record<string, string> = {
  '0000': 'a card that is not ready',
  FFFF: 'an empty slot',
};

/** A DOS program, which must fit in memory. */
const MAX_PROGRAM_BYTES = 0x100000;

export function timerCard(options: Identity): StartingAdf {
  if (options.id === undefined)
    throw new UsageError('give the adapter ID with --id <hex>, or an ADF with --from <adf>');
  const id = parseId(options.id);
  const text = timerCardAdf(id, options.name === undefined ? undefined : checkedName(options.name));
  const name = `@${formatId(id)}.adf`;
  return { adf: parse(text).model, name, files: { [name]: text } };
}

/** Gives nothing for an ADF with syntax errors, which it has reported. */
export function vendorCard(folder: string, path: string, options: Identity): StartingAdf | undefined {
  if (options.id !== undefined || options.name !== undefined) {
    throw new UsageError('with --from, the ID and the name come from the ADF; leave out --id and --name');
  }
  const found = findSome(path);
  const adapters = found.filter(({ name = '' }) => isAdapterName(name));
  const loaded = loadInput(onlyOne(path, adapters.length > 0 ? adapters : found));
  if (reportSyntaxErrors(loaded)) return void note(`${loaded.path} cannot be read whole, so nothing was written`);

  const adf = loaded.parsed.model;
  if (kindOf(adf, loaded.name) !== 'adapter')
    throw new UsageError(`${loaded.path} describes a system board, not an adapter`);
  if (!adf.idSource) throw new UsageError(`${loaded.path} has no AdapterId`);
  refuseReserved(adf.id, `the AdapterId of ${loaded.path}`);
  const tooLarge = sizeFault(adf, loaded.path);
  if (tooLarge) throw new UsageError(tooLarge);

  const findings = check(loaded.parsed).length;
  if (findings > 0) note(`${loaded.path} has ${counted(findings, 'problem')} of its own, which mca check explains`);

  if (loaded.origin === 'file' && resolve(dirname(loaded.path)) === resolve(folder)) {
    return { adf, name: basename(loaded.path), files: {} };
  }
  const name = `@${formatId(adf.id)}.adf`;
  return { adf, name, files: { [name]: loaded.bytes, ...programsBeside(loaded) } };
}

function programsBeside({ origin, path, siblings = [], parsed }: LoadedAdf): StartingAdf['files'] {
  const wanted = ['C', 'I', 'S'].map((prefix) => adfFileName(parsed.model.id, prefix));
  const names = origin === 'file' ? siblings.filter((name) => wanted.includes(name.toUpperCase())) : [];
  return Object.fromEntries(names.map((name) => [name, readFile(join(dirname(path), name), MAX_PROGRAM_BYTES)]));
}

function refuseReserved(id: number, subject: string): void {
  const meaning = RESERVED_IDS[formatId(id)];
  if (meaning) throw new UsageError(`${subject} cannot be ${formatId(id)}: that ID means ${meaning}`);
}

function parseId(text: string): number {
  const digits = /^(?:0x)?0*([0-9a-f]{1,4})h?$/i.exec(text)?.[1];
  if (digits === undefined) throw new UsageError(`--id takes up to four hex digits, such as 6A10, not "${text}"`);
  const id = Number.parseInt(digits, 16);
  refuseReserved(id, '--id');
  return id;
}

function checkedName(name: string): string {
  if (/^[ !#-~]+$/.test(name) && name.trim() !== '' && name.length <= MAX_NAME_CHARACTERS) return name;
  throw new UsageError(`--name takes 1 to ${MAX_NAME_CHARACTERS} ASCII characters, none of them a double quote`);
}
