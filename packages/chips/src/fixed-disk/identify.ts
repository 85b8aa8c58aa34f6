import { SECTOR_BYTES } from '@mca-kit/sim';
import type { DiskGeometry, FixedDiskDrive } from './drive.ts';

export const ECC_BYTES = 4;

const FIXED_DRIVE = 0x0040;
const SINGLE_SECTOR_BUFFER = 1;
const TAKES_LBA = 0x0200;
const CURRENT_GEOMETRY_VALID = 1;
const MAX_WORD = 0xffff;

/** The sector that answers Identify Drive, laid out as in the first ATA standard. */
export function identify(drive: FixedDiskDrive, unit: number, current: Omit<DiskGeometry, 'cylinders'>): Uint8Array {
  const bytes = new Uint8Array(SECTOR_BYTES);
  const view = new DataView(bytes.buffer);
  const putWords = (first: number, ...values: number[]): void => {
    for (const [index, value] of values.entries()) view.setUint16(2 * (first + index), value, true);
  };
  // Each word has its first character in its high byte.
  const putText = (first: number, words: number, text: string): void => {
    for (const [index, character] of [...text.padEnd(2 * words)].entries()) {
      bytes[2 * first + (index ^ 1)] = character.charCodeAt(0);
    }
  };
  const cylinderBlocks = current.heads * current.sectorsPerTrack;
  const currentCylinders = Math.min(MAX_WORD, Math.floor(drive.blocks / cylinderBlocks));
  const { heads, sectorsPerTrack } = drive;
  putWords(0, FIXED_DRIVE, Math.min(MAX_WORD, drive.cylinders), 0, heads, 0, 0, sectorsPerTrack);
  putText(10, 10, String(unit));
  putWords(20, SINGLE_SECTOR_BUFFER, 1, ECC_BYTES);
  putText(23, 4, '1');
  putText(27, 20, 'mca-kit fixed disk');
  putWords(49, TAKES_LBA);
  putWords(53, CURRENT_GEOMETRY_VALID, currentCylinders, current.heads, current.sectorsPerTrack);
  view.setUint32(2 * 57, currentCylinders * cylinderBlocks, true);
  view.setUint32(2 * 60, drive.blocks, true);
  return bytes;
}
