// A card's guest program can be one sector among its data files. Unlike a diskette, that is kept and goes in a link.
import { computed, effect } from '@preact/signals';
import { baseName } from './file.ts';
import { addImage, driveA } from './images.ts';
import { workspace } from './store.ts';

const SECTOR_FILE = 'boot-sector.bin';
const IMAGE_NAME = 'boot-sector.img';
const SECTOR_BYTES = 512;
const DISKETTE_BYTES = 1_474_560;

/** Puts it in drive A on a diskette, unless the drive holds another. */
export function followBootSector(): void {
  const sector = computed(
    () =>
      workspace.value.dataFiles?.find(
        ({ name, bytes }) => baseName(name) === SECTOR_FILE && bytes.length === SECTOR_BYTES,
      )?.bytes,
  );
  effect(() => {
    const bytes = sector.value;
    const isOurs = driveA.peek() === IMAGE_NAME;
    if (bytes) {
      const diskette = new Uint8Array(DISKETTE_BYTES);
      diskette.set(bytes);
      addImage(IMAGE_NAME, diskette);
    }
    if (isOurs || driveA.peek() === undefined) driveA.value = bytes && IMAGE_NAME;
  });
}
