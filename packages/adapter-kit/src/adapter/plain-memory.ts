import { OPEN_BUS, type PlainStorage } from '@mca-kit/sim';
import type { RegionOptions } from './api.ts';

const PAGE_BYTES = 0x1000;

export const STORAGE: unique symbol = Symbol('storage');

/** The handlers of a region that is nothing but storage. The machine's processor may go round them. */
export interface StorageHandlers extends Pick<RegionOptions, 'read' | 'write'> {
  readonly [STORAGE]?: PlainStorage;
}

export function plainRam(sizeBytes: number): StorageHandlers {
  return handlersOf(new PlainMemory(new Uint8Array(sizeBytes), false));
}

/** Only whole pages can be mapped directly, and what lies past the image reads as all ones anyway. */
export function plainRom(image: Uint8Array): StorageHandlers {
  const bytes = new Uint8Array(Math.ceil(image.length / PAGE_BYTES) * PAGE_BYTES).fill(OPEN_BUS);
  bytes.set(image);
  return handlersOf(new PlainMemory(bytes, true));
}

function handlersOf(memory: PlainMemory): StorageHandlers {
  return {
    [STORAGE]: memory,
    read: (offset, bytes) => memory.read(offset, bytes),
    write: (offset, value, bytes) => memory.write(offset, value, bytes),
  };
}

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
