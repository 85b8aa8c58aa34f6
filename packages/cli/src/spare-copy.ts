// Where work goes when its own file cannot take it.
import { closeSync, openSync, rmSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { dirname, join, parse } from 'node:path';
import { writeFileAtomically } from './files.ts';

/**
 * Writes `a.unsaved.img` for `a.img`, or `a.unsaved-2.img` and so on: beside it, or else in the working, home or
 * temporary folder. It replaces nothing. Returns a sentence that says where `what` is now.
 */
export function keepSpareCopy(what: string, path: string, content: Uint8Array | string): string {
  const folders = [dirname(path), '.', homedir(), tmpdir()];
  for (const folder of folders) {
    let spare: string | undefined;
    try {
      spare = claimName(folder, path);
      writeFileAtomically(spare, content);
      return `${what} is in ${spare}.`;
    } catch {
      if (spare !== undefined) rmSync(spare, { force: true });
    }
  }
  return `${what} is lost: no copy could be written in ${[...new Set(folders)].join(' or ')}.`;
}

function claimName(folder: string, path: string): string {
  const { name, ext } = parse(path);
  for (let count = 1; ; count++) {
    const spare = join(folder, `${name}.unsaved${count > 1 ? `-${count}` : ''}${ext}`);
    try {
      closeSync(openSync(spare, 'wx', 0o600));
      return spare;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    }
  }
}
