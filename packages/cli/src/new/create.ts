import { lstatSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { formatId, MAX_NAME_CHARACTERS } from '@mca-kit/adf-parser';
import { UsageError } from '../exit.ts';
import { fileError, namesIn } from '../files.ts';
import { print, printable } from '../terminal.ts';
import { cardFiles, type Files } from './card-files.ts';
import { KIT_FOLDER, kitFiles } from './kit-copy.ts';
import { hasOwnKit, projectFiles } from './project-files.ts';
import { TYPESCRIPT_MODEL } from './typescript-model.ts';
import { VERILOG_MODEL } from './verilog-model.ts';

export interface NewOptions {
  readonly id: string;
  readonly name?: string;
  readonly verilog?: boolean;
}

const README = 'README.md';
const SECOND_README = 'CARD.md';

const RESERVED_IDS: Record<string, string> = {
  '0000': 'a card that is not ready',
  FFFF: 'an empty slot',
};

export function createCard(folder: string, options: NewOptions): void {
  const id = parseId(options.id);
  const name = checkedName(options.name ?? `Timer Card ${formatId(id)}`);
  const { [README]: readme, ...card } = cardFiles(id, name, options.verilog ? VERILOG_MODEL : TYPESCRIPT_MODEL);
  const ownReadme = namesIn(folder).find((file) => /^readme(\.|$)/i.test(file));
  const usesCopy = !hasOwnKit(folder);
  refuseToOverwrite(folder, [...Object.keys(card), ...(usesCopy ? [KIT_FOLDER] : [])]);
  // A folder that is already a project keeps its own README and settings.
  const optional = Object.entries({ [ownReadme ? SECOND_README : README]: readme, ...projectFiles(id, usesCopy) });
  const kept = optional.map(([file]) => file).filter((file) => exists(join(folder, file)));
  const files = { ...card, ...Object.fromEntries(optional.filter(([file]) => !kept.includes(file))) };
  writeAll(folder, { ...files, ...(usesCopy && kitFiles()) });

  for (const file of Object.keys(files)) print(printable(`wrote ${join(folder, file)}`));
  if (usesCopy) print(printable(`wrote ${join(folder, KIT_FOLDER, '/')}, a copy of the library for the card's tests`));
  for (const file of ownReadme ? [ownReadme, ...kept] : kept) print(printable(`kept  ${join(folder, file)}`));
  const argument = /^[\w@./-]+$/.test(folder) ? folder : JSON.stringify(folder);
  print(`\nNext: ${printable(`mca verify ${argument}`)}`);
}

function parseId(text: string): number {
  const digits = /^(?:0x)?0*([0-9a-f]{1,4})h?$/i.exec(text)?.[1];
  if (digits === undefined) throw new UsageError(`--id takes up to four hex digits, such as 6A10, not "${text}"`);
  const id = Number.parseInt(digits, 16);
  const meaning = RESERVED_IDS[formatId(id)];
  if (meaning) throw new UsageError(`--id cannot be ${formatId(id)}: that ID means ${meaning}`);
  return id;
}

function checkedName(name: string): string {
  if (/^[ !#-~]+$/.test(name) && name.trim() !== '' && name.length <= MAX_NAME_CHARACTERS) return name;
  throw new UsageError(`--name takes 1 to ${MAX_NAME_CHARACTERS} ASCII characters, none of them a double quote`);
}

function exists(path: string): boolean {
  try {
    return lstatSync(path, { throwIfNoEntry: false }) !== undefined;
  } catch (error) {
    throw fileError('write', path, error);
  }
}

function refuseToOverwrite(folder: string, files: readonly string[]): void {
  const taken = files.filter((file) => exists(join(folder, file)));
  if (taken.length > 0) {
    throw new UsageError(`${folder} already has ${taken.join(', ')}; nothing was written. Name a new folder.`);
  }
}

/** Writes every file or none. */
function writeAll(folder: string, files: Files): void {
  const written: string[] = [];
  let path = folder;
  try {
    for (const [file, text] of Object.entries(files)) {
      path = join(folder, file);
      const firstMade = mkdirSync(dirname(path), { recursive: true });
      if (firstMade) written.push(firstMade);
      writeFileSync(path, text, { flag: 'wx' });
      written.push(path);
    }
  } catch (error) {
    for (const done of written) rmSync(done, { recursive: true, force: true });
    throw fileError('write', path, error);
  }
}
