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

  get hasWrites(): boolean {
    return this.unsent.size > 0;
  }

  diskette(image: DiskImage): DisketteMedium {
    return this.open(image, (bytes) => new DisketteMedium(bytes, { onWrite: () => this.note(image, 0, bytes) }));
  }

  fixedDisk(image: DiskImage): FixedDisk {
    const disk = this.open(image, (bytes) => new FixedDisk(bytes));
    disk.onWrite = (atByte) => {
      const offset = atByte - (atByte % SECTOR_BYTES);
      this.note(image, offset, disk.bytes.subarray(offset, offset + SECTOR_BYTES));
    };
    return disk;
  }

  takeWrites(): ImageWrite[] {
    const writes = [...this.unsent.values()].map((write) => ({ ...write, bytes: write.bytes.slice() }));
    this.unsent.clear();
    return writes;
  }

  private note({ id }: DiskImage, offset: number, bytes: Uint8Array): void {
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
