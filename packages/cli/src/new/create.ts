import { lstatSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { UsageError } from '../exit.ts';
import { fileError, namesIn } from '../files.ts';
import { note, print, printable, shellArgument } from '../terminal.ts';
import { type StartingAdf, timerCard, vendorCard } from './adf-source.ts';
import { newCard } from './card-files.ts';
import { KIT_FOLDER, kitFiles } from './kit-copy.ts';
import { hasOwnKit, projectFiles } from './project-files.ts';

export interface NewOptions {
  readonly id?: string;
  readonly from?: string;
  readonly name?: string;
  readonly verilog?: boolean;
}

const README = 'README.md';
const SECOND_README = 'CARD.md';

export function createCard(folder: string, options: NewOptions): void {
  const source = options.from === undefined ? timerCard(options) : vendorCard(folder, options.from, options);
  if (!source) return;
  const { id } = source.adf;
  const { verilog = false } = options;
  const { files: written, readme, caveats } = newCard(source.adf, source.name, verilog);
  const card = { ...source.files, ...written };
  const ownReadme = namesIn(folder).find((file) => /^readme(\.|$)/i.test(file));
  const usesCopy = !hasOwnKit(folder);
  refuseToOverwrite(folder, [...Object.keys(card), ...(usesCopy ? [KIT_FOLDER] : [])]);
  // A folder that is already a project keeps its own README and settings.
  const optional = Object.entries({
    [ownReadme ? SECOND_README : README]: readme,
    ...projectFiles(id, usesCopy, verilog),
  });
  const kept = optional.map(([file]) => file).filter((file) => exists(join(folder, file)));
  const files = { ...card, ...Object.fromEntries(optional.filter(([file]) => !kept.includes(file))) };
  writeAll(folder, { ...files, ...(usesCopy && kitFiles()) });

  for (const file of Object.keys(files)) print(printable(`wrote ${join(folder, file)}`));
  if (usesCopy) print(printable(`wrote ${join(folder, KIT_FOLDER, '/')}, a copy of the library for the card's tests`));
  for (const file of ownReadme ? [ownReadme, ...kept] : kept) print(printable(`kept  ${join(folder, file)}`));
  for (const caveat of caveats) note(caveat);
  print(`\nNext: ${printable(`mca verify ${shellArgument(folder)}`)}`);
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
function writeAll(folder: string, files: StartingAdf['files']): void {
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
