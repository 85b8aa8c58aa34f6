// What one `mca edit` serves: the files of its command line, and each card folder directly inside a given folder.
import { lstatSync } from 'node:fs';
import { basename, join } from 'node:path';
import { findCardFiles } from '@mca-kit/adapter-kit/node';
import { type Encoding, isAdapterName } from '@mca-kit/adf-parser';
import type { FileListing, GalleryEntry } from '@mca-kit/editor';
import { attempted, messageOf } from '@mca-kit/sim';
import type { SystemFile } from '@mca-kit/system';
import { statOf } from '../disk/image.ts';
import { namesIn } from '../files.ts';
import { SYSTEM_FILE_NAME } from '../system/load.ts';
import { collectFiles } from './collect.ts';
import { type GivenFiles, kindOfNewFile } from './given-files.ts';
import { Refusal } from './guards.ts';

export class Projects {
  private readonly cards: Map<string, GivenFiles> = new Map();
  private readonly entries: GalleryEntry[] = [];

  private constructor(
    private given: GivenFiles,
    private isGallery: boolean,
    private readonly encoding?: Encoding,
  ) {}

  /** Every folder is read now, before a page can have changed what its files name. */
  static async open(paths: readonly string[], encoding?: Encoding): Promise<Projects> {
    const names = paths.length === 1 ? cardFoldersIn(paths[0]) : [];
    const projects = new Projects(await collectFiles(paths, encoding), names.length > 0, encoding);
    for (const name of names) {
      await projects.addCard(name, join(paths[0], name), true).catch((error) => {
        projects.entries.push({ name, fault: messageOf(error) });
      });
    }
    return projects;
  }

  /** With no `card`, the files of the command line. */
  filesOf(card?: string): GivenFiles {
    const files = card === undefined ? this.given : this.cards.get(card);
    if (!files) throw new Refusal(404, `mca edit serves no card folder named ${card}.`);
    return files;
  }

  get gallery(): readonly GalleryEntry[] {
    return this.entries;
  }

  listing(card?: string): FileListing {
    const home = this.given.folder?.path;
    return {
      ...this.filesOf(card).listing(),
      folder: home === undefined ? undefined : { home: basename(home), isHomeEmpty: this.isHomeEmpty },
      isGallery: this.isGallery || undefined,
      gallery: this.entries.length > 0 ? this.entries : undefined,
    };
  }

  /** Writes a workspace's files as a new card folder, and serves that. With no `name`, the served folder must have no card. */
  async createCard(name: string | undefined, files: ReadonlyMap<string, Uint8Array>): Promise<void> {
    const { folder } = this.given;
    if (!folder) throw new Refusal(403, 'mca edit was given no folder, so it writes no new files.');
    if (name === undefined && !this.isHomeEmpty) {
      throw new Refusal(409, 'The served folder has a card already. Name a new folder inside it.');
    }
    for (const file of files.keys()) kindOfNewFile(file);
    refuseOutsidePaths(files);
    const path = folder.create(files, name);
    this.isGallery ||= name !== undefined && this.given.isEmpty;
    if (name === undefined) this.given = await collectFiles([path], this.encoding, false);
    else await this.addCard(name, path, false);
  }

  private get isHomeEmpty(): boolean {
    return this.given.isEmpty && this.entries.length === 0;
  }

  private async addCard(name: string, path: string, isFromCommandLine: boolean): Promise<void> {
    const files = await collectFiles([path], this.encoding, isFromCommandLine);
    this.cards.set(name, files);
    this.entries.push({ name, description: files.description });
  }
}

/** None if the folder is itself a card or a collection of ADFs. */
function cardFoldersIn(folder: string): string[] {
  const hasSystem = (path: string): boolean => statOf(join(path, SYSTEM_FILE_NAME))?.isFile() === true;
  const names = namesIn(folder).sort();
  if (hasSystem(folder) || names.some((name) => /\.adf$/i.test(name) && isAdapterName(name))) return [];
  return names.filter((name) => {
    const path = join(folder, name);
    if (/^(\.|node_modules$)/.test(name) || !attempted(() => lstatSync(path).isDirectory())) return false;
    return hasSystem(path) || attempted(() => findCardFiles(path)) !== undefined;
  });
}

/** What a new card names is about to be served, so it may name only the files that come with it. */
function refuseOutsidePaths(files: ReadonlyMap<string, Uint8Array>): void {
  const named = attempted(() => {
    const system: SystemFile = JSON.parse(new TextDecoder().decode(files.get(SYSTEM_FILE_NAME)));
    const { board, slots = {}, adfPath, diskettes, cmos } = system;
    const ofSlots = Object.values(slots).map(({ adf, model, pins, image, rom }) => [adf, model, pins, image, rom]);
    return [board?.adf, adfPath, diskettes, cmos, ofSlots].flat(3).filter((path) => path !== undefined);
  });
  if (!named) throw new Refusal(400, `A new card needs a ${SYSTEM_FILE_NAME}.`);
  const stray = named.find((path) => !files.has(path));
  if (stray !== undefined)
    throw new Refusal(400, `${SYSTEM_FILE_NAME} names ${stray}, which is not among the new files.`);
}
