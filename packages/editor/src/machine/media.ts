// The worker's copies of the images, and what the guest has written to them that the page does not have yet.
import { FixedDisk } from '@mca-kit/adapter-kit';
import { DisketteMedium } from '@mca-kit/chips';
import { messageOf, SECTOR_BYTES } from '@mca-kit/sim';
import type { DiskImage, ImageWrite } from '../workspace/images.ts';

export class MediaCopies {
  /** By image. The first copy is used until power-off, since a later one may lack the newest writes. */
  private readonly copies: Map<number, Uint8Array> = new Map();
  /** By image and offset. The bytes are views of the copies, so each is as new as can be when it is taken. */
  private readonly unsent: Map<string, ImageWrite> = new Map();
  private readonly diskettes: Map<DisketteMedium, number> = new Map();
  private readonly disks: Map<FixedDisk, number> = new Map();

  diskette(image: DiskImage): DisketteMedium {
    const medium = this.open(image, (bytes) => new DisketteMedium(bytes));
    this.diskettes.set(medium, image.id);
    return medium;
  }

  adoptDiskette(imageId: number, medium: DisketteMedium): void {
    this.copies.set(imageId, medium.bytes);
    this.diskettes.set(medium, imageId);
  }

  fixedDisk(image: DiskImage): FixedDisk {
    const disk = this.open(image, (bytes) => new FixedDisk(bytes));
    disk.onWrite = (atByte) => {
      const offset = atByte - (atByte % SECTOR_BYTES);
      this.note(image.id, offset, disk.bytes.subarray(offset, offset + SECTOR_BYTES));
    };
    this.disks.set(disk, image.id);
    return disk;
  }

  /** A saved state puts back what its guest had written. */
  noteRestoredDisks(): void {
    for (const [disk, id] of this.disks) if (disk.modified) this.note(id, 0, disk.bytes);
  }

  takeWrites(): ImageWrite[] {
    for (const [medium, id] of this.diskettes) {
      if (medium.modified) this.note(id, 0, medium.bytes);
      medium.modified = false;
    }
    const writes = [...this.unsent.values()].map((write) => ({ ...write, bytes: write.bytes.slice() }));
    this.unsent.clear();
    return writes;
  }

  private note(id: number, offset: number, bytes: Uint8Array): void {
    this.unsent.set(`${id} ${offset} ${bytes.length}`, { imageId: id, offset, bytes });
  }

  private open<T>({ id, name, bytes }: DiskImage, create: (bytes: Uint8Array) => T): T {
    const copy = this.copies.get(id) ?? bytes;
    this.copies.set(id, copy);
    try {
      return create(copy);
    } catch (error) {
      throw new Error(`Cannot use ${name}: ${messageOf(error)}.`);
    }
  }
}
