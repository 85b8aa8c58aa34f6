// Saves the two files of a raw CMOS as one. No CRC covers both, so half a save would pass for a sound configuration.
// A journal with the old and new contents is written first and removed last; whoever finds one finishes the save.

import { accessSync, constants, existsSync, rmSync } from 'node:fs';
import { extensionFileName } from '@mca-kit/pos-sim';
import { attempted } from '@mca-kit/sim';
import { UsageError } from '../exit.ts';
import { fileError, readIfPresent, writeFileAtomically } from '../files.ts';
import { note } from '../terminal.ts';

const FORMAT = 'mca-kit raw CMOS journal';
const VERSION = 1;
const MAX_BYTES = 0x10000;
const HEX = /^([\da-f]{2})+$/;

/** In the order of writing. */
const PARTS = ['extension', 'rtc'] as const;
type Part = (typeof PARTS)[number];

/** A file's contents in hex. `before` is absent for a new file. */
type Journal = Record<Part, { readonly before?: string; readonly after: string }>;

const journalOf = (path: string): string => `${path}.journal`;
const fileOf = (path: string, part: Part): string => (part === 'rtc' ? path : extensionFileName(path));
const hexIn = (path: string, part: Part): string | undefined =>
  readIfPresent(fileOf(path, part), MAX_BYTES)?.toString('hex');

export function writePair(path: string, contents: Readonly<Record<Part, Uint8Array>>): void {
  for (const part of PARTS) requireReplaceable(fileOf(path, part));
  const [extension, rtc] = PARTS.map((part) => ({
    before: hexIn(path, part),
    after: Buffer.from(contents[part]).toString('hex'),
  }));
  const journal: Journal = { extension, rtc };
  writeFileAtomically(journalOf(path), `${JSON.stringify({ format: FORMAT, version: VERSION, ...journal })}\n`);
  try {
    bringTo(path, journal, 'after');
  } catch (error) {
    bringTo(path, journal, 'before');
    throw error;
  }
}

/** Finishes a save that was cut short. Throws a UsageError if the files have been used since. */
export function finishPair(path: string): void {
  const text = readIfPresent(journalOf(path), MAX_BYTES)?.toString();
  if (text === undefined) return;
  const journal = parseJournal(text);
  const isKnown = (part: Part): boolean => [journal?.[part].before, journal?.[part].after].includes(hexIn(path, part));
  if (!journal || !PARTS.every(isKnown)) {
    const cause = journal ? 'they have been changed since' : 'its journal cannot be read';
    throw new UsageError(
      `${path} and ${extensionFileName(path)} may hold halves of two configurations: a save was cut short, and ${cause}.\n` +
        `Delete ${journalOf(path)} to use them as they are, and then configure again.`,
    );
  }
  bringTo(path, journal, 'after');
  note(`finished a save of ${path} and ${extensionFileName(path)} that had been cut short`);
}

function bringTo(path: string, journal: Journal, state: 'before' | 'after'): void {
  for (const part of PARTS) {
    const hex = journal[part][state];
    if (hex === hexIn(path, part)) continue;
    if (hex === undefined) rmSync(fileOf(path, part));
    else writeFileAtomically(fileOf(path, part), Buffer.from(hex, 'hex'));
  }
  rmSync(journalOf(path), { force: true });
}

function parseJournal(text: string): Journal | undefined {
  return attempted(() => {
    const json = JSON.parse(text);
    const isOurs = json.format === FORMAT && json.version === VERSION;
    return isOurs && PARTS.every((part) => HEX.test(json[part].after)) ? json : undefined;
  });
}

function requireReplaceable(file: string): void {
  try {
    if (existsSync(file)) accessSync(file, constants.W_OK);
  } catch (error) {
    throw fileError('write', file, error);
  }
}
