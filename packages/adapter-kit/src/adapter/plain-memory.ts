import { OPEN_BUS, PlainMemory, type PlainStorage } from '@mca-kit/sim';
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

export { PlainMemory, readLittleEndian, writeLittleEndian } from '@mca-kit/sim';
