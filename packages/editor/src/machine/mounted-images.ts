// The images that one machine has been given. It can write to these and to no others.
import {
  applyWrite,
  changedImages,
  type DiskImage,
  type ImageWrite,
  imageNamed,
  images,
  replaceImage,
} from '../workspace/images.ts';
import { cardsOf, type Workspace } from '../workspace/workspace.ts';

/**
 * A state fits only the fixed disks that it was saved with. These are their IDs, with their bytes as they were then if
 * the guest has written to them since.
 */
export type DisksAtSave = Map<number, Uint8Array | undefined>;

export class MountedImages {
  /** By the names that their cards give. */
  readonly disks: Map<string, DiskImage> = new Map();
  /** By the IDs that the worker knows. */
  private readonly byId: Map<number, DiskImage> = new Map();

  constructor(about: Workspace) {
    for (const [, { image: name = '' }] of cardsOf(about)) {
      const image = imageNamed(name);
      if (image) this.disks.set(name, this.mount(image));
    }
  }

  mount(image: DiskImage): DiskImage {
    this.byId.set(image.id, image);
    return image;
  }

  /** Throws at a write that the kit's own code would never send. */
  write(writes: readonly ImageWrite[], atSave: DisksAtSave | undefined): void {
    for (const write of writes) {
      const image = this.byId.get(write.imageId);
      if (!image || write.offset + write.bytes.length > image.bytes.length) {
        throw new Error('a write outside the images that the machine has');
      }
      if (atSave?.has(image.id) && !atSave.get(image.id)) atSave.set(image.id, image.bytes.slice());
      applyWrite(image, write);
    }
  }

  markSave(): DisksAtSave {
    return new Map([...this.disks.values()].map(({ id }) => [id, undefined]));
  }

  disksAsAt(atSave: DisksAtSave | undefined): Map<string, DiskImage> {
    const asAt = (image: DiskImage): DiskImage => ({ ...image, bytes: atSave?.get(image.id) ?? image.bytes });
    return new Map([...this.disks].map(([name, image]) => [name, asAt(image)]));
  }

  /** Makes the page's images what `disksAsAt` gave. Later writes are not lost: their image stays, under another name. */
  goBackTo(atSave: DisksAtSave): void {
    for (const [name, later] of this.disks) {
      const bytes = atSave.get(later.id);
      if (!bytes) continue;
      const isUnsaved = changedImages.peek().some(({ id }) => id === later.id);
      replaceImage(later.name, bytes);
      if (isUnsaved) applyWrite(later, { imageId: later.id, offset: 0, bytes: new Uint8Array() });
      const earlier = images.peek().get(later.name) ?? later;
      this.disks.set(name, earlier);
      this.byId.set(later.id, earlier);
      atSave.delete(later.id);
      atSave.set(earlier.id, undefined);
    }
  }
}
