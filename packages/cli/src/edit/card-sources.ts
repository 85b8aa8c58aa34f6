// Finds the files of a system's models, and whatever those name: modules, includes and data. No code is run.
import { statSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { findIsaDesign, findScript, findWaiverFile, sourceCandidates } from '@mca-kit/adapter-kit/node';
import { MAX_FILE_BYTES } from '@mca-kit/adf-parser';
import { isDataName, languageOf, pathsNamedIn } from '@mca-kit/editor';
import { attempted } from '@mca-kit/sim';
import type { SystemFile } from '@mca-kit/system';
import { namesIn, readFile } from '../files.ts';
import { isInside } from './served-folder.ts';

const MAX_FILES = 200;
const HIDDEN = /(^|[\\/])(\.|node_modules[\\/])/;

/** Each path is absolute. */
export interface CardPaths {
  readonly adf?: string;
  readonly model: readonly string[];
  readonly pinMap?: string;
}

export class CardSources {
  private readonly folders: readonly string[];

  constructor(
    root: string,
    private readonly cards: readonly CardPaths[],
    private readonly systemFile: string | undefined,
    private isAsGiven: boolean,
  ) {
    this.folders = [root, ...cards.flatMap(ownFiles).map(dirname)];
  }

  /**
   * The first scan finds what the command line leads to, as `mca boot` would load it. The page may have changed any
   * text since, so a later scan keeps to the folders of the system and its models.
   */
  scan(): string[] {
    const isFirst = this.isAsGiven;
    this.isAsGiven = false;
    const cards = isFirst ? this.cards : [...this.cards, ...this.cardsNamedNow()];
    const own = cards.flatMap(ownFiles).filter((path) => languageOf(path) && isSmallFile(path));
    const found = new Set(own.filter((path) => isFirst || this.mayServe(path)));
    const add = (path: string | undefined): void => {
      if (path && found.size < MAX_FILES && isSmallFile(path) && this.mayServe(path)) found.add(path);
    };
    for (const { adf, model, pinMap } of cards) {
      const files = { adf: adf ?? model[0], model, pinMap };
      if (model.length > 0) add(findScript(files));
      if (!files.adf) continue;
      add(findWaiverFile(files));
      // The page may put any card on an ISA board.
      const design = findIsaDesign(files);
      if (design) for (const path of [...design.model, design.pinMap]) add(path);
      if ((design ?? files).model.length > 0) add(findScript(design ?? files, true));
      add(findWaiverFile(files, true));
    }

    const modelFolders = [...new Set(cards.flatMap(({ model }) => model.map(dirname)))];
    // The loop also reaches the files that it adds.
    for (const file of found) {
      const language = languageOf(file);
      const text = language && attempted(() => new TextDecoder().decode(readFile(file, MAX_FILE_BYTES)));
      for (const written of pathsNamedIn(file, text ?? '')) {
        const isImport = language === 'typescript' && written.startsWith('.');
        const names = isImport ? sourceCandidates(written) : [written];
        const folders = language === 'verilog' ? [dirname(file), ...modelFolders] : [dirname(file)];
        const path = folders.flatMap((folder) => names.map((name) => resolve(folder, name))).find(isSmallFile);
        if (path && isFirst && isImport && languageOf(path) === 'typescript') found.add(path);
        else add(path);
      }
    }
    for (const folder of modelFolders) {
      for (const name of namesIn(folder).filter(isDataName)) add(join(folder, name));
    }
    return [...found];
  }

  private mayServe(path: string): boolean {
    return this.folders.some((folder) => isInside(folder, path) && !HIDDEN.test(relative(folder, path)));
  }

  /** The user may add a model to the system.json while the page is open. */
  private cardsNamedNow(): CardPaths[] {
    const { systemFile } = this;
    if (!systemFile) return [];
    const locate = (written: string): string => resolve(dirname(systemFile), written.replaceAll('\\', '/'));
    const cards = attempted(() => {
      const { slots = {} }: SystemFile = JSON.parse(new TextDecoder().decode(readFile(systemFile, MAX_FILE_BYTES)));
      return Object.values(slots).map(({ model = [], pins }) => ({
        model: [model].flat().map(locate),
        pinMap: pins && locate(pins),
      }));
    });
    return cards ?? [];
  }
}

function ownFiles({ model, pinMap }: CardPaths): string[] {
  if (model.length === 0 || languageOf(model[0]) === 'typescript') return [...model];
  return [...model, pinMap ?? join(dirname(model[0]), 'pins.json')];
}

function isSmallFile(path: string): boolean {
  const stats = attempted(() => statSync(path));
  return stats?.isFile() === true && stats.size <= MAX_FILE_BYTES && !/\.adf$/i.test(path);
}
