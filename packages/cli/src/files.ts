import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  fchmodSync,
  fsyncSync,
  openSync,
  readdirSync,
  readSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { attempted } from '@mca-kit/sim';
import { UsageError } from './exit.ts';

const CAUSES: Record<string, string> = {
  ENOENT: 'no such file or folder',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EISDIR: 'it is a folder',
  ENOTDIR: 'a part of the path is not a folder',
  EEXIST: 'it already exists',
  ELOOP: 'its symbolic links form a loop',
  ENAMETOOLONG: 'the name is too long',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file would be larger than the system allows',
  EROFS: 'the disk is read-only',
};

/** Every read goes through this, and what it got is copied out. */
const READ_BUFFER: Uint8Array = new Uint8Array(0x10000);

/** Turns a file system error into a message that names the file and the cause. */
export function fileError(verb: string, path: string, error: unknown): UsageError {
  if (error instanceof UsageError) return error;
  const { code = '', message } = error as NodeJS.ErrnoException;
  const hint = code === 'ENOENT' ? caseHint(path) : '';
  return new UsageError(`cannot ${verb} ${path || '""'}: ${CAUSES[code] ?? message}${hint}`);
}

/** A name that works under DOS, Windows and macOS may be in the wrong case for this file system. */
function caseHint(path: string): string {
  const name = basename(path);
  const twin = namesIn(dirname(path)).find((entry) => entry.toUpperCase() === name.toUpperCase());
  return twin && twin !== name ? `; did you mean ${twin}?` : '';
}

/** None, if the folder cannot be read. */
export function namesIn(folder: string): string[] {
  return attempted(() => readdirSync(folder)) ?? [];
}

/** Reads an open file to its end, but no more than `maxBytes`: a pipe or a device may never end. */
export function readOpenFile(descriptor: number, maxBytes: number): Uint8Array {
  const chunks: Uint8Array[] = [];
  for (let total = 0; total < maxBytes; ) {
    const count = readSync(descriptor, READ_BUFFER, 0, Math.min(READ_BUFFER.length, maxBytes - total), null);
    if (count === 0) break;
    chunks.push(READ_BUFFER.slice(0, count));
    total += count;
  }
  return chunks.length === 1 ? chunks[0] : new Uint8Array(Buffer.concat(chunks));
}

/** Reads the start of a file. Ask for one byte over a limit to learn that the file is too large. */
export function readFileStart(path: string, maxBytes: number): Uint8Array {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    return readOpenFile(descriptor, maxBytes);
  } catch (error) {
    throw fileError('read', path, error);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** Reads a whole file, and refuses one that is larger than `maxBytes`. */
export function readFile(path: string, maxBytes: number): Uint8Array {
  const bytes = readFileStart(path, maxBytes + 1);
  if (bytes.length > maxBytes) {
    throw new UsageError(`cannot read ${path}: it is larger than the limit of ${maxBytes.toLocaleString('en')} bytes`);
  }
  return bytes;
}

/** Another program wrote to a file, or removed it, after the command had read it. */
export class FileChangedError extends UsageError {
  constructor(path: string) {
    super(`cannot write ${path}: another program changed it in the meantime`);
  }
}

/** Undefined if there is no such file. A file of more than `maxBytes` is cut one byte after that. */
export function readIfPresent(path: string, maxBytes: number): Buffer | undefined {
  return existsSync(path) ? Buffer.from(readFileStart(path, maxBytes + 1)) : undefined;
}

/** Writes back a file that held `before` when it was read. Throws a FileChangedError if it no longer does. */
export function updateFile(path: string, before: Uint8Array, content: Uint8Array): void {
  writeFileAtomically(path, content, () => readIfPresent(path, before.length)?.equals(before) === true);
}

/**
 * Replaces a file whole or not at all. It follows a symbolic link and keeps the file's mode. `isAsRead` is asked at
 * the last moment, and a no throws a FileChangedError.
 */
export function writeFileAtomically(path: string, content: Uint8Array | string, isAsRead?: () => boolean): void {
  const confirm = (): void => {
    if (isAsRead?.() === false) throw new FileChangedError(path);
  };
  try {
    const existing = statSync(path, { throwIfNoEntry: false });
    if (!existing) {
      replaceFile(path, content, confirm);
    } else if (existing.isFile()) {
      accessSync(path, constants.W_OK);
      replaceFile(realpathSync(path), content, confirm, existing.mode);
    } else {
      // A device such as /dev/stdout is written to, never replaced.
      writeFileSync(path, content);
    }
  } catch (error) {
    throw fileError('write', path, error);
  }
}

function replaceFile(path: string, content: Uint8Array | string, confirm: () => void, mode?: number): void {
  // A kill may have left one behind, and in a container the next run has the same process ID.
  const temporary = join(dirname(path), `.${basename(path)}.${Math.random().toString(36).slice(2, 10)}.tmp`);
  const descriptor = openSync(temporary, 'wx');
  try {
    try {
      writeFileSync(descriptor, content);
      if (mode !== undefined) fchmodSync(descriptor, mode);
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    confirm();
    renameSync(temporary, path);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw error;
  }
}
