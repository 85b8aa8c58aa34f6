export const SECTOR_BYTES = 512;

/** A double-sided format as DOS writes it. */
export interface DisketteFormat {
  readonly sizeKb: number;
  readonly sectorsPerTrack: number;
  readonly sectorsPerCluster: number;
  readonly sectorsPerFat: number;
  readonly rootEntries: number;
  readonly media: number;
}

// biome-ignore format: a table
export const DISKETTE_FORMATS: readonly DisketteFormat[] = [
  { sizeKb:  360, sectorsPerTrack:  9, sectorsPerCluster: 2, sectorsPerFat: 2, rootEntries: 112, media: 0xfd },
  { sizeKb:  720, sectorsPerTrack:  9, sectorsPerCluster: 2, sectorsPerFat: 3, rootEntries: 112, media: 0xf9 },
  { sizeKb: 1200, sectorsPerTrack: 15, sectorsPerCluster: 1, sectorsPerFat: 7, rootEntries: 224, media: 0xf9 },
  { sizeKb: 1440, sectorsPerTrack: 18, sectorsPerCluster: 1, sectorsPerFat: 9, rootEntries: 224, media: 0xf0 },
  { sizeKb: 2880, sectorsPerTrack: 36, sectorsPerCluster: 2, sectorsPerFat: 9, rootEntries: 240, media: 0xf0 },
];

/** No diskette image is larger, even with a copy program's trailer. */
export const MAX_IMAGE_BYTES = 4 * 1024 * 1024;

/** A damaged image, a full one, or a name that DOS cannot hold. The message does not name the image: the caller does. */
export class DisketteError extends Error {}

export function damaged(cause: string): DisketteError {
  return new DisketteError(`the image is damaged: ${cause}`);
}
