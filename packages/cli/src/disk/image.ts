// Diskette images and their containers, by path. A path may run through one as if it were a folder.

import { type Stats, statSync } from 'node:fs';
import { dirname, relative, sep } from 'node:path';
import {
  type Contents,
  containerFormat,
  DisketteError,
  MAX_ZIP_BYTES,
  readContainer,
  readMember,
  toRawImage,
  type UnreadFile,
} from '@mca-kit/diskette';
import { attempted } from '@mca-kit/sim';
import { UsageError } from '../exit.ts';
import { readFileStart } from '../files.ts';
import { note } from '../terminal.ts';

const passedOver: Set<string> = new Set();

/** Runs `work`, and puts `subject` before the cause of any trouble with a diskette. */
export function about<T>(subject: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof DisketteError ? new UsageError(`${subject}: ${error.message}`) : error;
  }
}

export function statOf(path: string): Stats | undefined {
  return attempted(() => statSync(path));
}

/** The file that a path runs through as if it were a folder. */
export function enclosingFile(path: string): string | undefined {
  for (let parent = dirname(path); parent !== dirname(parent); parent = dirname(parent)) {
    const stats = statOf(parent);
    if (stats) return stats.isFile() ? parent : undefined;
  }
  return undefined;
}

/** The bytes of a file, or of one in a container, such as `disks.zip/OPTION.IMG`. */
export function readThrough(path: string): Uint8Array {
  const outer = statOf(path) ? undefined : enclosingFile(path);
  const bytes = readFileStart(outer ?? path, MAX_ZIP_BYTES + 1);
  if (!outer) return bytes;
  const member = about(`cannot read ${path}`, () => readMember(bytes, relative(outer, path).replaceAll(sep, '/')));
  if (!member) throw new UsageError(`cannot read ${path}: ${outer} holds no such file`);
  return member;
}

export function openContainer(path: string, bytes: Uint8Array = readThrough(path)): Contents {
  return about(`cannot read ${path}`, () => readContainer(bytes));
}

/** Once, though a command may search a place several times. */
export function notePassedOver(path: string, cause: string): void {
  if (!passedOver.has(path)) note(`passed over ${path}: ${cause}`);
  passedOver.add(path);
}

export function noteUnread(container: string, unread: readonly UnreadFile[]): void {
  for (const { path, cause } of unread) notePassedOver(`${container}/${path}`, cause);
}

/** Every sector of the diskette that a file stands for. */
export function readRawImage(path: string, bytes: Uint8Array = readThrough(path)): Uint8Array {
  const raw = about(`cannot use ${path}`, () => toRawImage(bytes));
  noteUnread(path, raw.unread);
  return raw.bytes;
}

/** Refuses a container that a raw image must not replace. One that lacks its unused tail is written back whole. */
export function requireRawImage(path: string, bytes: Uint8Array): void {
  const format = containerFormat(bytes) ?? 'raw';
  if (format === 'raw' && statOf(path)) return;
  const what = format === 'raw' ? 'inside another file' : `a ${format} file`;
  throw new UsageError(
    `cannot write ${path}: it is ${what}, and only raw images are written; make one with: mca disk convert ${path} disk.img`,
  );
}
