// The served cards as the files of a static site: for `--export`, and for the gallery of the kit's own examples.
import { compileFromMemory, ModelError } from '@mca-kit/adapter-kit/node';
import { type GalleryEntry, MISSING, snapshotPath } from '@mca-kit/editor';
import { designOf, modelledCards, type Snapshot, snapshotOf } from '@mca-kit/editor/snapshot';
import { type GivenFiles, hashOf } from './given-files.ts';
import type { Projects } from './projects.ts';

/** A visitor loads the whole snapshot before the page shows. */
const MAX_IMAGE_MB = 32;

export type SiteFiles = Map<string, Uint8Array | string>;

export interface SnapshotOptions {
  /** Lets a Verilog card run with no server, for as long as nobody changes it. */
  readonly withNetlists?: boolean;
  /** Hears of each of the user's files that the site holds. */
  onFile?(name: string): void;
  onFault(message: string): void;
}

/** `index` lists the cards, and their snapshots lie in a folder of the same name. One with no name is the site's only one. */
export async function snapshotFiles(projects: Projects, index: string, options: SnapshotOptions): Promise<SiteFiles> {
  for (const { name, fault } of projects.gallery) if (fault) options.onFault(`${name} is left out: ${fault}`);
  const { gallery } = projects;
  const entries: GalleryEntry[] = gallery.length > 0 ? gallery.filter(({ fault }) => !fault) : [{ name: '' }];
  const files: SiteFiles = new Map([[index, JSON.stringify(entries)]]);
  for (const { name } of entries) {
    const snapshot = await snapshotOfCard(projects.filesOf(name || undefined), name, options);
    files.set(snapshotPath(index, name), JSON.stringify(snapshot));
  }
  return files;
}

async function snapshotOfCard(given: GivenFiles, card: string, options: SnapshotOptions): Promise<Snapshot> {
  const listing = given.listing();
  const contents = new Map<string, Uint8Array>();
  for (const { name, revision, kind } of listing.files) {
    const bytes = revision === MISSING ? undefined : given.find(name)?.read().bytes;
    if (!bytes || bytes.length > MAX_IMAGE_MB << 20) {
      options.onFault(`${name} is left out: it ${bytes ? `is over ${MAX_IMAGE_MB} MB` : 'cannot be read'}`);
      continue;
    }
    contents.set(name, bytes);
    if (kind !== 'system') options.onFile?.(card ? `${card}/${name}` : name);
  }
  const { workspace, snapshot } = snapshotOf(listing, contents);
  const netlists: Snapshot['netlists'][number][] = [];
  for (const { kind, slot } of options.withNetlists ? modelledCards(workspace) : []) {
    if (kind !== 'verilog') continue;
    const design = designOf(workspace, slot);
    const files = new Map(design.files.map(([name, base64]) => [name, Buffer.from(base64, 'base64url')]));
    try {
      netlists.push([JSON.stringify(design), await compileFromMemory(design.model, design.pinMap, files)]);
    } catch (error) {
      if (!(error instanceof ModelError)) throw error;
      options.onFault(`the site cannot run ${design.model[0]}: ${error.message}`);
    }
  }
  return { ...snapshot, netlists, hash: hashOf(JSON.stringify(snapshot.workspace)) };
}
