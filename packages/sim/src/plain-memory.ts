import type { PlainStorage } from './bus.ts';
import { OPEN_BUS } from './devices.ts';

/** A card's RAM or ROM, which the processor may take into its own memory. */
export class PlainMemory implements PlainStorage {
  readonly length: number;

  constructor(
    private bytes: Uint8Array,
    readonly readOnly: boolean,
  ) {
    this.length = bytes.length;
  }

  read(offset: number, count: number): number {
    return readLittleEndian(this.bytes, offset, count);
  }

  write(offset: number, value: number, count: number): void {
    if (this.readOnly) return;
    for (let index = 0; index < count; index++) this.store(offset + index, (value >>> (8 * index)) & 0xff);
  }

  moveTo(bytes: Uint8Array, store: (offset: number, value: number) => void): void {
    bytes.set(this.bytes);
    this.bytes = bytes;
    this.store = store;
  }

  private store: (offset: number, value: number) => void = (offset, value) => {
    this.bytes[offset] = value;
  };
}

/** Bytes past the end read as all ones. */
export function readLittleEndian(memory: Uint8Array, offset: number, bytes: number): number {
  let value = 0;
  for (let index = 0; index < bytes; index++) value |= (memory[offset + index] ?? OPEN_BUS) << (8 * index);
  return value;
}

export function writeLittleEndian(memory: Uint8Array, offset: number, value: number, bytes: number): void {
  for (let index = 0; index < bytes; index++) memory[offset + index] = value >>> (8 * index);
}
