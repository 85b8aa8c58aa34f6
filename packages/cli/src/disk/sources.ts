import { readdirSync } from 'node:fs';
import { basename, join, posix } from 'node:path';
import { type ContainedFile, containerFormat, DisketteError, otherContainer, readContainer } from '@mca-kit/diskette';
import { UsageError } from '../exit.ts';
import { fileError } from '../files.ts';
import { note } from '../terminal.ts';
import { enclosingFile, noteUnread, openContainer, readThrough, statOf } from './image.ts';

/** What IBM's Copy an Option Diskette takes: descriptions, diagnostics and POST error messages. */
const OPTION_FILE = /^[^./][^/]*\.(adf|dgs|pep)$/i;

export interface DiskSource {
  /** As shown to the user. */
  readonly path: string;
  readonly name: string;
  readonly bytes: Uint8Array;
  readonly modified: Date;
  /** It comes from a diskette or a ZIP, and so is as its maker shipped it. */
  readonly shipped?: boolean;
}

export interface ChosenSources {
  readonly chosen: readonly DiskSource[];
  /** The files that lie beside the option files of a diskette or a ZIP. */
  readonly others: readonly DiskSource[];
}

/** The files that a path on the command line stands for. Without `unpack` a container is a file like any other. */
export function chooseSources(path: string, unpack: boolean): ChosenSources {
  if (statOf(path)?.isDirectory()) return { chosen: optionFilesIn(path), others: [] };
  const source = readSource(path);
  const format = unpack && containerFormat(source.bytes);
  if (format && (format !== 'ZIP' || holdsOptionFiles(source))) return unpacked(source);

  const other = unpack && !format && !/\.adf$/i.test(path) ? otherContainer(source.bytes) : undefined;
  if (other?.kind === 'diskette') throw new UsageError(`cannot read ${path}: ${other.cause}`);
  if (other?.kind === 'archive') note(`${path} is copied as one file: ${other.cause}`);
  return { chosen: [source], others: [] };
}

function optionFilesIn(folder: string): DiskSource[] {
  try {
    const names = readdirSync(folder).filter((name) => OPTION_FILE.test(name));
    if (names.length === 0) throw noOptionFile(folder);
    return names.sort().map((name) => readSource(join(folder, name)));
  } catch (error) {
    throw fileError('read', folder, error);
  }
}

function readSource(path: string): DiskSource {
  const source = { path, name: basename(path), bytes: readThrough(path) };
  const outer = enclosingFile(path);
  if (!outer) return { ...source, modified: statOf(path)?.mtime ?? new Date() };
  const isSame = (file: ContainedFile): boolean =>
    posix.basename(file.path).toUpperCase() === source.name.toUpperCase() &&
    Buffer.compare(file.bytes, source.bytes) === 0;
  return { ...source, modified: openContainer(outer).files.find(isSame)?.modified ?? new Date(), shipped: true };
}

/** A ZIP or a self-extractor that holds none, such as a driver's, is itself meant for the diskette. */
function holdsOptionFiles({ bytes }: DiskSource): boolean {
  try {
    const { files, unread, diskette } = readContainer(bytes);
    const mayBeOption = ({ path }: { path: string }): boolean => /\.(adf|dgs|pep|im[ag]|dsk|td0|imd)$/i.test(path);
    return diskette !== undefined || [...files, ...unread].some(mayBeOption);
  } catch (error) {
    // Unpacking it reports the damage.
    if (error instanceof DisketteError) return true;
    throw error;
  }
}

function unpacked(container: DiskSource): ChosenSources {
  const { files, unread, diskette } = openContainer(container.path, container.bytes);
  const lost = unread.find(({ path }) => OPTION_FILE.test(posix.basename(path)));
  if (lost) throw new UsageError(`cannot read ${container.path}/${lost.path}: ${lost.cause}`);
  noteUnread(container.path, unread);

  // IBM's program looks only in a diskette's root. A ZIP's folders mean nothing.
  const isInReach = ({ path, image }: ContainedFile): boolean =>
    diskette ? !path.includes('/') : image === undefined || posix.dirname(path) === image;
  const sources = files.filter(isInReach).map(({ path, bytes, modified }) => {
    return { path: `${container.path}/${path}`, name: posix.basename(path), bytes, modified, shipped: true };
  });
  const chosen = sources.filter(({ name }) => OPTION_FILE.test(name));
  if (chosen.length === 0) throw noOptionFile(container.path);
  return { chosen, others: sources.filter((source) => !chosen.includes(source)) };
}

function noOptionFile(path: string): UsageError {
  return new UsageError(`${path} holds no .ADF, .DGS or .PEP file`);
}
