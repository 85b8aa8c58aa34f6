import { FOLDER, VOLUME_LABEL } from './directory-entry.ts';
import { damaged } from './formats.ts';
import { fromStoredName, STORED_LENGTH } from './names.ts';
import { type FolderId, ROOT, type UsedSlot, type Volume } from './volume.ts';

/** DOS cannot reach further than 64 characters of folders; this leaves room for images made elsewhere. */
export const MAX_PATH_LENGTH = 255;

export const THIS_FOLDER: string = '.'.padEnd(STORED_LENGTH);
export const PARENT_FOLDER: string = '..'.padEnd(STORED_LENGTH);

export interface CatalogueItem extends UsedSlot {
  readonly path: string;
  readonly isFolder: boolean;
  readonly clusters: readonly number[];
}

/**
 * Every file and folder, by its path in capitals.
 * @throws {DisketteError} for the first damage found. No cluster may have two owners, which also rules out a folder
 * that holds itself.
 */
export function readCatalogue(volume: Volume): Map<string, CatalogueItem> {
  const items = new Map<string, CatalogueItem>();
  const owners = new Map<number, string>();

  function visit(folder: FolderId, prefix: string): void {
    for (const { slot, entry } of volume.usedSlots(folder)) {
      const isFolder = (entry.attributes & FOLDER) !== 0;
      const isLink = isFolder && folder !== ROOT && [THIS_FOLDER, PARENT_FOLDER].includes(entry.storedName);
      if (isLink || entry.attributes & VOLUME_LABEL) continue;

      const path = prefix + fromStoredName(entry.storedName);
      if (path.length > MAX_PATH_LENGTH) throw damaged(`its folders nest past ${MAX_PATH_LENGTH} characters`);
      if (items.has(path.toUpperCase())) throw damaged(`it holds ${path} twice`);

      const clusters = volume.fat.chain(entry.firstCluster, path);
      for (const cluster of clusters) {
        if (owners.has(cluster)) throw damaged(`${owners.get(cluster)} and ${path} share cluster ${cluster}`);
        owners.set(cluster, path);
      }
      const storedBytes = clusters.length * volume.layout.clusterBytes;
      if (isFolder && storedBytes === 0) throw damaged(`the folder ${path} has no cluster`);
      if (!isFolder && storedBytes < entry.sizeBytes) {
        throw damaged(`${path} is short: it should have ${entry.sizeBytes} bytes, and its chain holds ${storedBytes}`);
      }

      items.set(path.toUpperCase(), { slot, entry, path, isFolder, clusters });
      if (isFolder) visit(entry.firstCluster, `${path}/`);
    }
  }

  visit(ROOT, '');
  return items;
}
