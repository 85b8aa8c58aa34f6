// The one folder in which the page may create and rename files. Here alone does a name from a request become a path.
import { linkSync, lstatSync, mkdirSync, realpathSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, sep } from 'node:path';
import { attempted } from '@mca-kit/sim';
import { fileError, namesIn } from '../files.ts';
import { Refusal } from './guards.ts';

const MAX_NAME_CHARACTERS = 100;

/** What every system takes for a plain name: no folder, drive, stream or hidden file. */
const PLAIN_NAME = /^[\p{L}\p{N}@_]([\p{L}\p{N}@_+.,()# -]*[\p{L}\p{N}_)])?$/u;
const WINDOWS_DEVICE = /^(con|prn|aux|nul|(com|lpt)\d) *(\.|$)/i;

/** By where it really is, so a symbolic link that leads out of `folder` is outside it. */
export function isInside(folder: string, path: string): boolean {
  const way = attempted(() => relative(realpathSync(folder), realpathSync(path)));
  return way !== undefined && way.split(sep)[0] !== '..' && !isAbsolute(way);
}

export function checkPlainName(name: string): void {
  if (PLAIN_NAME.test(name) && !WINDOWS_DEVICE.test(name) && name.length <= MAX_NAME_CHARACTERS) return;
  throw new Refusal(400, `${JSON.stringify(name)} is not a plain name in the served folder.`);
}

/** Case counts for nothing, since the folder may be copied to a disk where it does not. */
function refuseTaken(folder: string, name: string, except?: string): void {
  const folded = (text: string): string => text.normalize().toUpperCase();
  const taken = namesIn(folder).find((other) => other !== except && folded(other) === folded(name));
  if (taken) throw new Refusal(409, `${taken} is already in the folder, and was left as it is.`);
}

export class ServedFolder {
  constructor(readonly path: string) {}

  /** Writes every file or none, in `subfolder` if one is named, which must be new. Gives the folder's path. */
  create(files: ReadonlyMap<string, Uint8Array>, subfolder?: string): string {
    const names = [...files.keys()];
    names.forEach(checkPlainName);
    if (subfolder !== undefined) checkPlainName(subfolder);
    const folder = join(this.path, subfolder ?? '');
    const written: string[] = [];
    try {
      if (subfolder !== undefined) {
        refuseTaken(this.path, subfolder);
        mkdirSync(folder);
        written.push(folder);
      }
      for (const [name, bytes] of files) {
        refuseTaken(folder, name);
        writeFileSync(join(folder, name), bytes, { flag: 'wx' });
        written.push(join(folder, name));
      }
      return folder;
    } catch (error) {
      for (const path of written) rmSync(path, { recursive: true, force: true });
      throw error instanceof Refusal ? error : fileError('write', subfolder ?? names.join(', '), error);
    }
  }

  /** The file stays in its own folder. Gives its new path. */
  rename(path: string, name: string): string {
    checkPlainName(name);
    const [folder, old] = [dirname(path), basename(path)];
    if (!lstatSync(path, { throwIfNoEntry: false })?.isFile() || !isInside(this.path, path)) {
      throw new Refusal(403, `${old} was not renamed: it is not a plain file inside the served folder.`);
    }
    refuseTaken(folder, name, old);
    const target = join(folder, name);
    try {
      if (linkedAnew(path, target)) rmSync(path);
      else renameSync(path, target);
      return target;
    } catch (error) {
      throw fileError('rename', old, error);
    }
  }
}

/** Unlike a rename, a link never replaces a file that has just appeared. False where the disk has no links, or ignores case. */
function linkedAnew(path: string, target: string): boolean {
  try {
    linkSync(path, target);
    return true;
  } catch (error) {
    const isOtherFile =
      (error as NodeJS.ErrnoException).code === 'EEXIST' && path.toUpperCase() !== target.toUpperCase();
    if (isOtherFile) throw error;
    return false;
  }
}
