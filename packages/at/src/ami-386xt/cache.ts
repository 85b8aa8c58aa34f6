/**
 * The 386XT's cache: 64 KB, direct mapped, with a tag for each byte. Source: its manual, "Cache and DRAM access".
 * It has no valid bits, so after power-on a byte that was never written claims to be one of the first 64 KB.
 */
import { KB, OPEN_BUS } from '@mca-kit/sim';

const CACHE_BYTES: number = 64 * KB;
const INDEX_MASK: number = CACHE_BYTES - 1;
const TAG_SHIFT = 16;
const NO_TAG = -1;
const STUCK_BIT = 0x10;

export class WriteThroughCache {
  /** A fault: one data bit is stuck high, in one of the four chips. */
  hasStuckBit: boolean = false;

  private readonly data: Uint8Array = new Uint8Array(CACHE_BYTES);
  private readonly tags: Int16Array = new Int16Array(CACHE_BYTES);
  private readonly isUnwritten: Uint8Array = new Uint8Array(CACHE_BYTES);
  private unwrittenBytes: number = 0;

  /** Whether any of it still holds what it had at power-on. */
  get hasGarbage(): boolean {
    return this.unwrittenBytes > 0;
  }

  powerOn(withGarbage: boolean): void {
    this.data.fill(OPEN_BUS);
    this.tags.fill(withGarbage ? 0 : NO_TAG);
    this.isUnwritten.fill(Number(withGarbage));
    this.unwrittenBytes = withGarbage ? CACHE_BYTES : 0;
  }

  /** Undefined unless every byte is a hit. */
  read(address: number, bytes: number): number | undefined {
    let value = 0;
    for (let at = address + bytes - 1; at >= address; at--) {
      const index = at & INDEX_MASK;
      if (this.tags[index] !== at >> TAG_SHIFT) return undefined;
      value = (value << 8) | this.data[index] | (this.hasStuckBit && (at & 3) === 0 ? STUCK_BIT : 0);
    }
    return value >>> 0;
  }

  store(address: number, bytes: number, value: number): void {
    for (let byte = 0; byte < bytes; byte++) {
      const index = (address + byte) & INDEX_MASK;
      this.data[index] = value >>> (8 * byte);
      this.tags[index] = (address + byte) >> TAG_SHIFT;
      this.unwrittenBytes -= this.isUnwritten[index];
      this.isUnwritten[index] = 0;
    }
  }

  forget(address: number, bytes: number): void {
    for (let at = address; at < address + bytes; at++) {
      if (this.tags[at & INDEX_MASK] === at >> TAG_SHIFT) this.tags[at & INDEX_MASK] = NO_TAG;
    }
  }

  forgetAll(): void {
    this.tags.fill(NO_TAG);
  }
}
