import { lstatSync, mkdirSync, utimesSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { ContainedFile, Contents, UnreadFile } from '@mca-kit/diskette';
import { counted } from '@mca-kit/sim';
import { EXIT_USAGE, UsageError } from '../exit.ts';
import { fileError, writeFileAtomically } from '../files.ts';
import { print, safePath } from '../terminal.ts';
import { noteUnread, openContainer } from './image.ts';

export function extractImage(image: string, folder: string, names: string[], { force }: { force?: boolean }): void {
  const contents = openContainer(image);
  if (
    named(contents.files, folder) &&
    names.length === 0 &&
    !lstatSync(folder, { throwIfNoEntry: false })?.isDirectory()
  ) {
    throw new UsageError(`the folder comes before the names, as in: mca disk extract ${image} . ${folder}`);
  }
  const files = names.length === 0 ? contents.files : names.map((name) => chooseFile(image, contents, name));

  try {
    // Every target is checked before the first is written.
    for (const { path } of files) checkTarget(folder, path, force);
    mkdirSync(folder, { recursive: true });
    for (const { path, bytes, modified } of files) {
      const target = join(folder, path);
      mkdirSync(dirname(target), { recursive: true });
      writeFileAtomically(target, bytes);
      utimesSync(target, modified, modified);
      print(safePath(target));
    }
  } catch (error) {
    throw fileError('write to', folder, error);
  }
  print(`Extracted ${counted(files.length, 'file')}.`);
  if (names.length > 0 || contents.unread.length === 0) return;
  noteUnread(image, contents.unread);
  process.exitCode = EXIT_USAGE;
}

function named<T extends ContainedFile | UnreadFile>(files: readonly T[], name: string): T | undefined {
  return files.find(({ path }) => path.toUpperCase() === name.toUpperCase().replaceAll('\\', '/'));
}

function chooseFile(image: string, { files, unread }: Contents, name: string): ContainedFile {
  const file = named(files, name);
  if (file) return file;
  const cause = named(unread, name)?.cause;
  throw new UsageError(
    cause ? `cannot read ${image}/${name}: ${cause}` : `${image} holds no ${name}; "mca disk list" shows what it holds`,
  );
}

function checkTarget(folder: string, path: string, force: boolean | undefined): void {
  const whole = join(folder, path);
  let target = folder;
  for (const part of path.split('/')) {
    target = join(target, part);
    const existing = lstatSync(target, { throwIfNoEntry: false });
    if (!existing) return;
    if (existing.isSymbolicLink()) throw new UsageError(`cannot write ${target}: it is a link, and may lead elsewhere`);
    if (target === whole && !force) throw new UsageError(`${target} already exists; --force replaces it`);
  }
}
