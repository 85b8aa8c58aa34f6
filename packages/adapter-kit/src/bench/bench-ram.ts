import type { BoardMemory } from '@mca-kit/sim';
import { readLittleEndian, writeLittleEndian } from '../adapter/plain-memory.ts';

const BASE_MEMORY_BYTES = 0xa0000;

export class BenchRam implements BoardMemory {
  readonly bytes: Uint8Array = new Uint8Array(BASE_MEMORY_BYTES);
  /** Board RAM hides any card at its addresses, so a sweep takes it out. */
  fitted: boolean = true;

  contains(address: number): boolean {
    return this.fitted && address < BASE_MEMORY_BYTES;
  }

  read(address: number, bytes: number): number {
    return readLittleEndian(this.bytes, address, bytes);
  }

  write(address: number, value: number, bytes: number): void {
    writeLittleEndian(this.bytes, address, value, bytes);
  }
}
