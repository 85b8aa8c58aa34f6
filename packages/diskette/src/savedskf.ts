// The files of IBM's SAVEDSKF: a header, a comment, and the sectors up to the last one in use. Not read: the compressed kind.
import { viewOf } from './boot-sector.ts';
import { DisketteError, damaged, MAX_IMAGE_BYTES, SECTOR_BYTES } from './formats.ts';

const OLD_SIGNATURE = 0x58aa;
const SIGNATURE = 0x59aa;

// Offsets in the header.
const BYTES_PER_SECTOR = 4;
const CYLINDERS = 24;
const HEADS = 26;
const SECTORS_PER_TRACK = 28;
const SECTORS_SAVED = 34;
const DATA_OFFSET = 38;
const HEADER_BYTES = 40;

/** The old kind may leave DATA_OFFSET at 0. */
const DEFAULT_DATA_OFFSET = 0x200;

export function isSavedskf(bytes: Uint8Array): boolean {
  if (bytes.length < HEADER_BYTES) return false;
  const view = viewOf(bytes);
  const isSigned = [OLD_SIGNATURE, SIGNATURE].includes(view.getUint16(0, true));
  return isSigned && view.getUint16(BYTES_PER_SECTOR, true) === SECTOR_BYTES;
}

/** The raw image of the whole diskette. */
export function readSavedskf(bytes: Uint8Array): Uint8Array {
  const word = (offset: number): number => viewOf(bytes).getUint16(offset, true);
  const totalBytes = word(CYLINDERS) * word(HEADS) * word(SECTORS_PER_TRACK) * SECTOR_BYTES;
  const savedBytes = word(SECTORS_SAVED) * SECTOR_BYTES;
  if (savedBytes === 0 || savedBytes > totalBytes || totalBytes > MAX_IMAGE_BYTES) {
    throw damaged('its SAVEDSKF header describes no diskette');
  }
  const start = word(DATA_OFFSET) || DEFAULT_DATA_OFFSET;
  if (bytes.length < start + savedBytes) {
    throw new DisketteError(
      `the image is cut short: it has ${bytes.length} bytes, and its SAVEDSKF header says ${start + savedBytes}`,
    );
  }
  const image = new Uint8Array(totalBytes);
  image.set(bytes.subarray(start, start + savedBytes));
  return image;
}
