import { findLayout, makeBootSector, readLayout } from './boot-sector.ts';
import { type CatalogueItem, MAX_PATH_LENGTH, PARENT_FOLDER, readCatalogue, THIS_FOLDER } from './catalogue.ts';
import { ARCHIVE, type DirectoryEntry, FOLDER, LONG_NAME, VOLUME_LABEL, writeEntry } from './directory-entry.ts';
import { DISKETTE_FORMATS, DisketteError, MAX_IMAGE_BYTES } from './formats.ts';
import { escapeBytes, STORED_LENGTH, toDosLabel, toDosName, toStoredName } from './names.ts';
import { type FolderId, ROOT, Volume } from './volume.ts';

/** The day the PS/2 was announced. A fixed default keeps images repeatable. */
const DEFAULT_DATE: Date = new Date(1987, 3, 2);

export interface DisketteFile {
  /** With `/` between folders, and never with `..` in it. */
  readonly path: string;
  readonly sizeBytes: number;
  readonly modified: Date;
}

export interface CreateOptions {
  /** 360, 720, 1200, 1440 (the default) or 2880. */
  readonly sizeKb?: number;
  readonly label?: string;
  /** DOS tells one diskette from the next by this number. */
  readonly serial?: number;
}

/** Whether the bytes start as a FAT12 volume does. `Diskette.open` then finds any damage. */
export function isDisketteImage(bytes: Uint8Array): boolean {
  return findLayout(bytes) !== undefined;
}

/** A FAT12 diskette image in memory, with 8.3 names. Every failure is a {@link DisketteError}. */
export class Diskette {
  private readonly volume: Volume;
  private items: Map<string, CatalogueItem>;

  private constructor(volume: Volume) {
    this.volume = volume;
    this.items = readCatalogue(volume);
  }

  /** Opens a copy of the bytes, after checking every name and every chain. An unused tail that is missing is put back. */
  static open(image: Uint8Array): Diskette {
    const { dataOffset, totalBytes } = readLayout(image);
    const cutShort = (lost: string): DisketteError =>
      new DisketteError(
        `the image is cut short: it has ${image.length} bytes, and its boot sector says ${totalBytes}; ${lost}`,
      );
    if (image.length < dataOffset) throw cutShort('its directory is not whole');
    if (image.length < totalBytes && totalBytes > MAX_IMAGE_BYTES) throw cutShort('no diskette is so large');
    const whole = new Uint8Array(Math.max(image.length, totalBytes));
    whole.set(image);

    const diskette = new Diskette(new Volume(whole));
    const lost = [...diskette.items.values()].find((item) => diskette.endOf(item) > image.length);
    if (lost) throw cutShort(`${lost.path} is not whole`);
    return diskette;
  }

  /** A newly formatted diskette, which does not boot. */
  static create({ sizeKb = 1440, label, serial }: CreateOptions = {}): Diskette {
    const format = DISKETTE_FORMATS.find((candidate) => candidate.sizeKb === sizeKb);
    if (!format) {
      const sizes = DISKETTE_FORMATS.map((known) => known.sizeKb).join(', ');
      throw new DisketteError(`there is no diskette of ${sizeKb} KB; the sizes are ${sizes}`);
    }
    const dosLabel = label ? toDosLabel(label) : undefined;
    const image = new Uint8Array(sizeKb * 1024);
    image.set(makeBootSector(format, dosLabel, serial));

    const volume = new Volume(image);
    volume.fat.initialise(format.media);
    if (dosLabel)
      writeEntry(volume.takeSlot(ROOT, dosLabel), emptyEntry(dosLabel.padEnd(STORED_LENGTH), VOLUME_LABEL, 0));
    return new Diskette(volume);
  }

  /** The image as it now stands. */
  get bytes(): Uint8Array {
    return this.volume.image;
  }

  get freeBytes(): number {
    return this.volume.freeBytes;
  }

  get label(): string | undefined {
    const found = this.volume.usedSlots(ROOT).find(({ entry }) => {
      return entry.attributes & VOLUME_LABEL && entry.attributes !== LONG_NAME;
    });
    return found && escapeBytes(found.entry.storedName.trimEnd());
  }

  /** The files of all folders in directory order, hidden ones too. */
  list(): DisketteFile[] {
    return [...this.items.values()]
      .filter((item) => !item.isFolder)
      .map(({ path, entry }) => ({ path, sizeBytes: entry.sizeBytes, modified: entry.modified }));
  }

  has(path: string): boolean {
    return this.items.get(path.toUpperCase())?.isFolder === false;
  }

  read(path: string): Uint8Array {
    const item = this.items.get(path.toUpperCase());
    if (!item || item.isFolder) throw new DisketteError(`there is no file ${path} on the diskette`);
    const { clusterBytes } = this.volume.layout;
    const content = new Uint8Array(item.clusters.length * clusterBytes);
    for (const [index, cluster] of item.clusters.entries()) {
      content.set(this.volume.cluster(cluster), index * clusterBytes);
    }
    return content.slice(0, item.entry.sizeBytes);
  }

  /** Adds or replaces a file, and makes its folders. A failure leaves the image as it was. */
  write(path: string, content: Uint8Array, modified: Date = DEFAULT_DATE): void {
    if (path.length > MAX_PATH_LENGTH) throw new DisketteError(`${path} is longer than ${MAX_PATH_LENGTH} characters`);
    const names = path.split('/').map(toDosName);
    const before = this.volume.image.slice();
    try {
      let folder = ROOT;
      for (let depth = 1; depth < names.length; depth++) folder = this.openFolder(folder, names.slice(0, depth));
      this.writeFile(folder, names, content, modified);
    } catch (error) {
      this.volume.image.set(before);
      throw error;
    } finally {
      this.items = readCatalogue(this.volume);
    }
  }

  /** The offset in the image that follows the item's furthest byte. */
  private endOf({ clusters, entry, isFolder }: CatalogueItem): number {
    const { clusterBytes } = this.volume.layout;
    const ends = clusters.map((cluster, index) => {
      const usedBytes = isFolder ? clusterBytes : Math.min(clusterBytes, entry.sizeBytes - index * clusterBytes);
      return usedBytes > 0 ? this.volume.cluster(cluster).byteOffset + usedBytes : 0;
    });
    return Math.max(0, ...ends);
  }

  private writeFile(folder: FolderId, names: string[], content: Uint8Array, modified: Date): void {
    const path = names.join('/');
    const old = this.items.get(path);
    if (old?.isFolder) throw new DisketteError(`${path} is a folder on the diskette`);
    this.volume.fat.release(old?.clusters ?? []);
    const [firstCluster = 0] = this.volume.store(content, path);
    writeEntry(old?.slot ?? this.volume.takeSlot(folder, path), {
      storedName: toStoredName(names[names.length - 1]),
      attributes: (old?.entry.attributes ?? 0) | ARCHIVE,
      modified,
      firstCluster,
      sizeBytes: content.length,
    });
  }

  /** Finds or makes the folder with these names, whose parent is known. */
  private openFolder(parent: FolderId, names: string[]): FolderId {
    const path = names.join('/');
    const old = this.items.get(path);
    if (old && !old.isFolder) throw new DisketteError(`${path} is a file on the diskette, not a folder`);
    if (old) return old.entry.firstCluster;

    const [folder] = this.volume.store(new Uint8Array(this.volume.layout.clusterBytes), path);
    writeEntry(this.volume.takeSlot(parent, path), emptyEntry(toStoredName(names[names.length - 1]), FOLDER, folder));
    writeEntry(this.volume.takeSlot(folder, path), emptyEntry(THIS_FOLDER, FOLDER, folder));
    writeEntry(this.volume.takeSlot(folder, path), emptyEntry(PARENT_FOLDER, FOLDER, parent));
    return folder;
  }
}

function emptyEntry(storedName: string, attributes: number, firstCluster: number): DirectoryEntry {
  return { storedName, attributes, firstCluster, modified: DEFAULT_DATE, sizeBytes: 0 };
}
