import { AllocationTable } from './allocation-table.ts';
import { ENTRY_BYTES, FIRST_CLUSTER, readLayout, type VolumeLayout } from './boot-sector.ts';
import { type DirectoryEntry, endsDirectory, isFree, readEntry } from './directory-entry.ts';
import { DisketteError } from './formats.ts';

/** The first cluster of a folder. The root folder lies outside the clusters and goes by 0. */
export type FolderId = number;
export const ROOT: FolderId = 0;

export interface UsedSlot {
  readonly slot: Uint8Array;
  readonly entry: DirectoryEntry;
}

/** The clusters and directory slots of an image, changed in place. It knows nothing of paths. */
export class Volume {
  readonly image: Uint8Array;
  readonly layout: VolumeLayout;
  readonly fat: AllocationTable;

  constructor(image: Uint8Array) {
    this.image = image;
    this.layout = readLayout(image);
    this.fat = new AllocationTable(image, this.layout);
  }

  get freeBytes(): number {
    return this.fat.freeClusters().length * this.layout.clusterBytes;
  }

  cluster(cluster: number): Uint8Array {
    const start = this.layout.dataOffset + (cluster - FIRST_CLUSTER) * this.layout.clusterBytes;
    return this.image.subarray(start, start + this.layout.clusterBytes);
  }

  /** Stores content for the file called `name`, and returns its clusters. */
  store(content: Uint8Array, name: string): number[] {
    const { clusterBytes } = this.layout;
    if (content.length > this.freeBytes) {
      throw new DisketteError(`${name} does not fit: it needs ${content.length} bytes, and ${this.freeBytes} are free`);
    }
    const clusters = this.fat.freeClusters().slice(0, Math.ceil(content.length / clusterBytes));
    for (const [index, cluster] of clusters.entries()) {
      const part = content.subarray(index * clusterBytes, (index + 1) * clusterBytes);
      this.cluster(cluster).fill(0).set(part);
    }
    this.fat.link(clusters);
    return clusters;
  }

  usedSlots(folder: FolderId): UsedSlot[] {
    const slots = this.slots(folder);
    const end = slots.findIndex(endsDirectory);
    return slots
      .slice(0, end < 0 ? undefined : end)
      .filter((slot) => !isFree(slot))
      .map((slot) => ({ slot, entry: readEntry(slot) }));
  }

  /** A free slot for `name`. A folder grows by a cluster when it has none; the root cannot. */
  takeSlot(folder: FolderId, name: string): Uint8Array {
    const slots = this.slots(folder);
    const index = slots.findIndex(isFree);
    if (index >= 0) {
      // What lies past the end mark is rubbish, so the mark moves along.
      if (endsDirectory(slots[index])) slots[index + 1]?.fill(0);
      return slots[index];
    }
    if (folder === ROOT) {
      throw new DisketteError(`${name} does not fit: the root folder holds ${slots.length} names, and all are taken`);
    }
    const [added] = this.store(new Uint8Array(this.layout.clusterBytes), name);
    this.fat.link([...this.fat.chain(folder, name), added]);
    return this.cluster(added).subarray(0, ENTRY_BYTES);
  }

  private slots(folder: FolderId): Uint8Array[] {
    const { rootOffset, rootEntries } = this.layout;
    const areas =
      folder === ROOT
        ? [this.image.subarray(rootOffset, rootOffset + rootEntries * ENTRY_BYTES)]
        : this.fat.chain(folder, 'a folder').map((cluster) => this.cluster(cluster));
    return areas.flatMap((area) =>
      Array.from({ length: area.length / ENTRY_BYTES }, (_, index) =>
        area.subarray(index * ENTRY_BYTES, (index + 1) * ENTRY_BYTES),
      ),
    );
  }
}
