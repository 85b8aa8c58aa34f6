import { existsSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { AdfDocument, ConfiguredSystem, type Surroundings } from '@mca-kit/adf-language';
import type { Dialect } from '@mca-kit/adf-parser';
import { attempted } from '@mca-kit/sim';
import { type AdfSource, LoadError, type LoadedSystem } from '@mca-kit/system';
import type { TextDocuments } from 'vscode-languageserver/node';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import { loadCommandSystem, SYSTEM_FILE_NAME } from '../system/load.ts';

/** The open files, and the systems that they are part of. */
export class Project {
  private readonly documents: Map<string, AdfDocument> = new Map();
  /** By the path of the system.json. */
  private readonly systems: Map<string, LoadedSystem> = new Map();
  private readonly fresh: Map<string, Promise<void>> = new Map();
  /** What the user was last told of each, so as not to say it at every save. */
  private readonly faults: Map<string, string> = new Map();

  constructor(
    private readonly texts: TextDocuments<TextDocument>,
    private readonly warn: (message: string) => void,
    private readonly dialect?: Dialect,
  ) {}

  opened(uri: string): AdfDocument | undefined {
    const text = this.texts.get(uri)?.getText();
    if (text === undefined) {
      this.documents.delete(uri);
    } else if (this.documents.get(uri)?.text !== text) {
      const path = pathOf(uri);
      this.documents.set(uri, new AdfDocument(uri, text, path && basename(path), { dialect: this.dialect }));
    }
    return this.documents.get(uri);
  }

  /** Makes the next question read the disk again. */
  forgetDisk(): void {
    this.fresh.clear();
  }

  /** The system is that of the nearest system.json, in the file's folder or above, that has the file as a card or as its board. */
  async around(document: AdfDocument): Promise<Surroundings> {
    const path = pathOf(document.uri);
    for (const file of path ? systemFilesAbove(path) : []) {
      const loaded = await this.load(file);
      const sources = [loaded?.planarSource, ...(loaded?.cards ?? []).map(({ source }) => source)];
      if (loaded && sources.some((source) => source && resolve(source.path) === path)) {
        const neighbours = this.openDocuments(document);
        const cards = loaded.cards.map(({ source, ...card }) => ({
          ...card,
          document: documentOf(source, neighbours),
          file: source?.name,
        }));
        const planarDocument = documentOf(loaded.planarSource, neighbours);
        return { system: new ConfiguredSystem({ ...loaded, cards, planarDocument }), neighbours };
      }
    }
    return { neighbours: this.openDocuments(document) };
  }

  /** `own` stands for its file even if newer text has come in meanwhile. */
  private openDocuments(own: AdfDocument): AdfDocument[] {
    return [own, ...this.texts.keys().flatMap((uri) => (uri === own.uri ? [] : (this.opened(uri) ?? [])))];
  }

  /** While a system.json is broken, its last good version goes on. */
  private async load(file: string): Promise<LoadedSystem | undefined> {
    const read = async (): Promise<void> => {
      try {
        this.systems.set(file, await loadCommandSystem([file]));
        this.faults.delete(file);
      } catch (error) {
        if (!(error instanceof LoadError)) throw error;
        if (this.faults.get(file) !== error.message) this.warn(error.message);
        this.faults.set(file, error.message);
      }
    };
    if (!this.fresh.has(file)) this.fresh.set(file, read());
    await this.fresh.get(file);
    return this.systems.get(file);
  }
}

/** An open file counts with its text in the editor, any other with its text on disk. */
function documentOf(source: AdfSource | undefined, open: readonly AdfDocument[]): AdfDocument | undefined {
  if (!source) return undefined;
  const path = resolve(source.path);
  return (
    open.find(({ uri }) => pathOf(uri) === path) ??
    new AdfDocument(pathToFileURL(path).href, source.parsed.text, source.name, { form: source.parsed.form })
  );
}

function systemFilesAbove(path: string): string[] {
  const folder = dirname(path);
  if (folder === path) return [];
  return [join(folder, SYSTEM_FILE_NAME)].filter(existsSync).concat(systemFilesAbove(folder));
}

/** Undefined for a buffer that is no file. */
function pathOf(uri: string): string | undefined {
  return attempted(() => resolve(fileURLToPath(uri)));
}
