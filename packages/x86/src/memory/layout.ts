/**
 * The one WebAssembly memory that the interpreter and translated code share. A "host address" is an offset into it.
 *
 *     registers | links between regions | decoded instructions | TLB | RAM and ROM | code marks | counts
 *
 * Each byte of RAM and ROM has a byte for its mark and a doubleword for its count.
 *
 * The host commits only the parts that are touched.
 */

export const PAGE_SHIFT = 12;
export const PAGE_SIZE = 1 << PAGE_SHIFT;
export const PAGE_OFFSET_MASK = PAGE_SIZE - 1;
export const PAGE_FRAME_MASK: number = ~PAGE_OFFSET_MASK;
export const PAGE_COUNT = 1 << (32 - PAGE_SHIFT);

export const LINKS_START: number = PAGE_SIZE;
export const LINKS_BYTES = 1 << 21;
export const RECORDS_START = LINKS_START + LINKS_BYTES;
export const RECORD_SHIFT = 5;
/** In each of two tables. */
export const RECORD_COUNT = 1 << 18;
export const TLB_START = RECORDS_START + ((2 * RECORD_COUNT) << RECORD_SHIFT);
export const TLB_FRAMES_START = TLB_START + 4 * PAGE_COUNT;
export const STORAGE_START = TLB_FRAMES_START + 4 * PAGE_COUNT;

/** The count of a byte lies this far beyond four times its host address. */
export function countsOffset(markDistance: number): number {
  return STORAGE_START + 2 * markDistance;
}

export function memoryBytes(markDistance: number): number {
  return countsOffset(markDistance) + 4 * (STORAGE_START + markDistance);
}

/** A page's entry, in the physical map and in the TLB, holds its host address, its wait states and some flags. */
export const WAIT_SHIFT = 8;
export const MAX_WAIT_STATES = 15;

export function waitStatesOf(entry: number): number {
  return (entry >> WAIT_SHIFT) & MAX_WAIT_STATES;
}

/**
 * The entry of a direct page also has the bytes of the data port that it lies behind, and has the clocks of a whole bus
 * cycle in place of wait states.
 */
export const PORT_BYTES_SHIFT = 4;
export const PORT_BYTES_MASK = 7 << PORT_BYTES_SHIFT;

export function isDirect(entry: number): boolean {
  return (entry & PORT_BYTES_MASK) !== 0;
}

export function cycleClocksOf(directEntry: number): number {
  return waitStatesOf(directEntry);
}

export function portBytesOf(directEntry: number): number {
  return (directEntry & PORT_BYTES_MASK) >> PORT_BYTES_SHIFT;
}

/** How many aligned words of 1, 2 or 4 bytes the `length` bytes at `address` touch. */
export function wordsTouched(address: number, length: number, wordBytes: number): number {
  return ((address & (wordBytes - 1)) + length + wordBytes - 1) >> (wordBytes >> 1);
}

export function hostAddress(entry: number, address: number): number {
  return (entry & PAGE_FRAME_MASK) | (address & PAGE_OFFSET_MASK);
}
