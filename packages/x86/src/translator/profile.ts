import { countsOffset, PAGE_FRAME_MASK, PAGE_SIZE } from '../memory/layout.ts';
import type { PhysicalMemory } from '../memory/physical-memory.ts';
import { Shared } from '../state/registers.ts';
import type { Slice } from '../state/timing.ts';

/** Translating an instruction, with the compilers that follow, costs about as much as interpreting it this often. */
const HOT_THRESHOLD = 20_000;
/** A region also takes the code that has run this share as often as its root. */
const WARM_SHARE = 1 / 16;
/** The top bit of a count says that a region can be entered there, which makes the form interpreter return. */
const HAS_ENTRY = 1 << 31;
/** The form interpreter sets the next bit for an instruction that has reached memory on the bus. */
export const USES_BUS = 1 << 30;
const MAX_COUNT = USES_BUS - 1;

const PATCHES_TOLERATED = 2;
/** Half a second: a program that is loaded over an earlier one is not patching it. */
const PATCH_MEMORY_CLOCKS = 1 << 23;
const MAX_PATCHED_BYTES = 4096;

interface Patches {
  readonly count: number;
  readonly lastClocks: number;
}

/** What the interpreters have seen of each byte of storage, by host address. */
export class Profile {
  /** How often an instruction that starts at the byte was interpreted. The form interpreter counts here too. */
  private readonly counts: Int32Array;
  private readonly hotCount: number;
  private readonly warmCount: number;
  private readonly patches: Map<number, Patches> = new Map();

  constructor(
    { wasm, markDistance }: PhysicalMemory,
    private readonly slice: Slice,
    hotThreshold: number = HOT_THRESHOLD,
  ) {
    this.counts = new Int32Array(wasm.buffer, countsOffset(markDistance));
    this.hotCount = Math.min(hotThreshold, MAX_COUNT);
    this.warmCount = Math.ceil(this.hotCount * WARM_SHARE);
    new Int32Array(wasm.buffer)[Shared.HotCount] = this.hotCount;
  }

  noteExecuted(host: number): void {
    this.counts[host]++;
  }

  isHot(host: number): boolean {
    return (this.counts[host] & MAX_COUNT) >= this.hotCount;
  }

  isWarm(host: number): boolean {
    return (this.counts[host] & MAX_COUNT) >= this.warmCount;
  }

  usesBus(host: number): boolean {
    return (this.counts[host] & USES_BUS) !== 0;
  }

  hasEntry(host: number): boolean {
    return this.counts[host] < 0;
  }

  noteEntry(host: number, hasEntry: boolean): void {
    this.counts[host] = (this.counts[host] & ~HAS_ENTRY) | (hasEntry ? HAS_ENTRY : 0);
  }

  /** How far from `host` lie the other instructions in its page that are at least half as hot. */
  hotNeighbours(host: number): number[] {
    const start = host & PAGE_FRAME_MASK;
    const distances = [];
    for (let other = start; other < start + PAGE_SIZE; other++) {
      if (2 * (this.counts[other] & ~USES_BUS) >= this.hotCount) distances.push(other - host);
    }
    return distances;
  }

  /** The instruction was translated, or cannot be. It must get hot again before it is the root of a region. */
  cool(host: number): void {
    const count = Math.min(this.counts[host] & MAX_COUNT, this.warmCount, this.hotCount - 1);
    this.counts[host] = (this.counts[host] & ~MAX_COUNT) | count;
  }

  notePatch(host: number): void {
    if (this.patches.size === MAX_PATCHED_BYTES) this.patches.clear();
    this.patches.set(host, { count: this.recentPatches(host) + 1, lastClocks: this.slice.clocks });
  }

  /** Such a byte is not built into a translation. */
  isOftenPatched(host: number): boolean {
    return this.recentPatches(host) >= PATCHES_TOLERATED;
  }

  private recentPatches(host: number): number {
    const patches = this.patches.get(host);
    return patches && this.slice.clocks - patches.lastClocks < PATCH_MEMORY_CLOCKS ? patches.count : 0;
  }
}
