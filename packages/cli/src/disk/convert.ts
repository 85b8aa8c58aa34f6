import { isDisketteImage } from '@mca-kit/diskette';
import { UsageError } from '../exit.ts';
import { writeFileAtomically } from '../files.ts';
import { print, safePath } from '../terminal.ts';
import { openContainer, readRawImage, readThrough, statOf } from './image.ts';

export function convertImage(source: string, image: string, { force }: { force?: boolean }): void {
  if (statOf(image) && !force) throw new UsageError(`${image} already exists; --force replaces it`);
  const bytes = readThrough(source);
  const raw = readRawImage(source, bytes);
  // What is of no known kind passes unchanged, and opening it says so.
  if (raw === bytes && !isDisketteImage(bytes)) openContainer(source, bytes);
  writeFileAtomically(image, raw);
  print(`Wrote ${safePath(image)}: a raw image of ${raw.length / 1024} KB.`);
}
