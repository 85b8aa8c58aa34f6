import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { classifyFileName, isProgramFile } from '@mca-kit/adf-parser';
import { Diskette, toDosName } from '@mca-kit/diskette';
import { readInput } from '../adf-input/load.ts';
import { EXIT_FINDINGS, UsageError } from '../exit.ts';
import { updateFile, writeFileAtomically } from '../files.ts';
import { print, safePath } from '../terminal.ts';
import { type ConversionOptions, type DosFile, missingPrograms, setupRemarks, toDosFile } from './dos-form.ts';
import { about, readThrough, requireRawImage } from './image.ts';
import { localTime } from './list.ts';
import { chooseSources, type DiskSource } from './sources.ts';

const PROGRAM_NAME = /\.(exe|com)$/i;
const SET_CONFIGURATION = 'SC.EXE';
/** An Option Diskette that boots has its own. They go with its boot sector, which is not copied. */
const DOS_FILE = /^(IBMBIO|IBMDOS|COMMAND)\.COM$/i;

interface CopyOptions extends ConversionOptions {
  readonly unpack: boolean;
  readonly force?: boolean;
}

interface CreateOptions extends CopyOptions {
  readonly size: string;
  readonly label?: string;
}

interface Copy {
  readonly files: readonly DosFile[];
  /** What the diskettes and ZIPs hold besides. */
  readonly leftOut: readonly DiskSource[];
}

export function createImage(image: string, paths: string[], options: CreateOptions): void {
  if (/\.adf$/i.test(image)) throw new UsageError(`name the image first: mca disk create option.img ${image}`);
  if (existsSync(image) && !options.force) {
    throw new UsageError(`${image} already exists; "mca disk add" adds to it, and --force replaces it`);
  }
  const copy = planCopy(paths, options);
  // DOS needs diskettes to differ in serial number; the same files should still give the same image.
  const digest = copy.files.reduce((hash, { bytes }) => hash.update(bytes), createHash('sha256')).digest();
  const format = { sizeKb: Number(options.size), label: options.label, serial: digest.readUInt32LE() };
  const diskette = about(`cannot write ${image}`, () => Diskette.create(format));
  copyFiles(image, diskette, copy, options, (content) => writeFileAtomically(image, content));
}

export function addToImage(image: string, paths: string[], options: CopyOptions): void {
  const bytes = readThrough(image);
  requireRawImage(image, bytes);
  const diskette = about(`cannot read ${image}`, () => Diskette.open(bytes));
  copyFiles(image, diskette, planCopy(paths, options, diskette), options, (content) =>
    updateFile(image, bytes, content),
  );
}

function planCopy(paths: string[], options: CopyOptions, target?: Diskette): Copy {
  const sources = paths.map((path) => chooseSources(path, options.unpack));
  const others = sources.flatMap((each) => each.others);
  const updates = target ? sources.flatMap((each) => programUpdates(each.others, target)) : [];
  const files: DosFile[] = [];
  for (const source of [...sources.flatMap(({ chosen }) => chosen), ...updates]) {
    const file = source.shipped ? asShipped(source, options) : toDosFile(source, options);
    const other = files.find(({ name }) => name === file.name);
    if (other && Buffer.compare(other.bytes, file.bytes) === 0) continue;
    // Two shipped files are copied in turn, so the newer one stays.
    if (other && !(other.shipped && file.shipped && +other.modified !== +file.modified)) {
      throw new UsageError(`${other.path} and ${file.path} would both be ${file.name} on the diskette`);
    }
    files.push(file);
  }
  return { files, leftOut: others.filter((source) => !updates.includes(source)) };
}

/**
 * An Option Diskette may bring another release of the Reference Diskette's programs, and then SC.EXE is among them.
 * Without it, a SETUP.EXE is the card's own, and must not replace IBM's.
 */
function programUpdates(others: readonly DiskSource[], target: Diskette): DiskSource[] {
  if (!others.some(({ name }) => name.toUpperCase() === SET_CONFIGURATION)) return [];
  return others.filter(({ name }) => PROGRAM_NAME.test(name) && !DOS_FILE.test(name) && target.has(name));
}

/** Byte for byte, errors and all: its code page is unknown, and IBM's program copies it whatever it says. */
function asShipped(source: DiskSource, options: CopyOptions): DosFile {
  const isText = /\.adf$/i.test(source.name) && !isProgramFile(source.name, source.bytes);
  const name = isText && !classifyFileName(source.name) ? toDosFile(source, options).name : source.name;
  const parsed = isText ? readInput({ ...source, origin: 'file' }, options.encoding).parsed : undefined;
  return { ...source, name: about(`cannot copy ${source.path}`, () => toDosName(name)), faults: '', parsed };
}

/** Writes all of the files or none. */
function copyFiles(
  image: string,
  diskette: Diskette,
  { files, leftOut }: Copy,
  { force, encoding }: CopyOptions,
  save: (content: Uint8Array) => void,
): void {
  const faults = files.map((file) => file.faults).join('');
  if (faults) {
    print(`${faults}Nothing was written to ${safePath(image)}.`);
    process.exitCode = EXIT_FINDINGS;
    return;
  }

  const before = diskette.bytes.slice();
  const lines = files.map((file) => about(`cannot write ${image}`, () => copyFile(diskette, file, force)));
  if (leftOut.length > 0) lines.push(`left out ${leftOut.map(({ path }) => safePath(path)).join(', ')}`);
  const isChanged = Buffer.compare(before, diskette.bytes) !== 0;
  if (isChanged) save(diskette.bytes);
  const names = diskette.list().map(({ path }) => path);
  const warnings = files.map((file) => setupRemarks(file, encoding) + missingPrograms(file, names)).join('');
  const outcome = isChanged ? `Wrote ${safePath(image)}` : `${safePath(image)} is unchanged`;
  print(`${warnings}${lines.join('\n')}\n${outcome}: ${diskette.freeBytes.toLocaleString('en')} bytes free.`);
}

/** Gives a line that says what was done. A newer file on the diskette stays, unless forced. */
function copyFile(diskette: Diskette, { path, name, bytes, modified, shipped }: DosFile, force?: boolean): string {
  const line = (action: string, text: string): string => `${action.padEnd(9)}${name.padEnd(13)} ${text}`;
  const from = `from ${safePath(path)}`;
  const old = diskette.list().find((file) => file.path.toUpperCase() === name);
  // That the user's own file is the newer one goes without saying.
  if (!old || +modified === +old.modified || (!shipped && modified > old.modified)) {
    diskette.write(name, bytes, modified);
    return line(old ? 'replaced' : 'added', from);
  }

  const isNewer = modified > old.modified;
  const [ours, theirs] = datesOf(old.modified, modified);
  if (!isNewer && !force) {
    if (Buffer.compare(diskette.read(name), bytes) === 0) return line('kept', `is the same as ${safePath(path)}`);
    return line('kept', `is newer (${ours}) than ${safePath(path)} (${theirs}); --force replaces it`);
  }
  diskette.write(name, bytes, modified);
  return line('replaced', `${from}, which is ${isNewer ? 'newer' : 'older'} (${theirs}, against ${ours})`);
}

/** With the time of day only if the days are the same. */
function datesOf(...dates: Date[]): string[] {
  const times = dates.map((date) => localTime(date).replace('T', ' '));
  const days = times.map((time) => time.split(' ')[0]);
  return days[0] === days[1] ? times : days;
}
