import { OPEN_BUS } from '@mca-kit/sim';

/** Bytes past the end read as all ones. */
export function readLittleEndian(memory: Uint8Array, offset: number, bytes: number): number {
  let value = 0;
  for (let index = 0; index < bytes; index++) value |= (memory[offset + index] ?? OPEN_BUS) << (8 * index);
  return value;
}

export function writeLittleEndian(memory: Uint8Array, offset: number, value: number, bytes: number): void {
  for (let index = 0; index < bytes; index++) memory[offset + index] = value >>> (8 * index);
}
