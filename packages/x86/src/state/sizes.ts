import type { AccessSize } from '../pins.ts';

// Inside the processor a byte or word is unsigned and a doubleword is a signed 32-bit integer, which keeps
// every value out of the heap.

export type WordSize = 2 | 4;

export function maskOf(size: AccessSize): number {
  return (-1 >>> (32 - 8 * size)) | 0;
}

export function signExtend(value: number, size: AccessSize): number {
  const unused = 32 - 8 * size;
  return (value << unused) >> unused;
}

/** The top bit, as 0 or 1. */
export function signOf(value: number, size: AccessSize): number {
  return (value >>> (8 * size - 1)) & 1;
}
