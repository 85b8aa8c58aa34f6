import {
  MAX_WAIT_STATES,
  PAGE_COUNT,
  PAGE_FRAME_MASK,
  PAGE_OFFSET_MASK,
  TLB_FRAMES_START,
  TLB_START,
  WAIT_SHIFT,
} from './layout.ts';
import { PAGE_CACHEABLE, PAGE_WRITABLE, type PhysicalMemory } from './physical-memory.ts';

/** What a TLB entry lets through without another walk of the page tables. */
export enum Right {
  Read = 1,
  Write = 2,
  UserRead = 4,
  UserWrite = 8,
  Reads = Read | UserRead,
  Writes = Write | UserWrite,
  All = Reads | Writes,
}

/** In a page table's entry, and beside the rights in `frames`: the 486 does not cache the page. */
export const PCD = 0x10;

/** Far more than the 386's 32 entries. Software may count on a flush, but not on an entry being pushed out. */
const CAPACITY = 8192;

/** The translation lookaside buffer: one slot for every linear page, so that a look-up is a single load. */
export class Tlb {
  /** The physical frame, and the rights that paging gives. */
  readonly frames: Int32Array;
  /** The entry of the mapped or direct page, with those of the rights that its storage has. Translated code reads this. */
  readonly entries: Int32Array;
  /** Grows whenever `entries` loses or changes entries. */
  changeCount: number = 0;
  /** The 486's cache is on. */
  isCaching: boolean = false;
  private readonly filled: Int32Array = new Int32Array(CAPACITY);
  private count: number = 0;

  constructor(private readonly memory: PhysicalMemory) {
    this.frames = new Int32Array(memory.wasm.buffer, TLB_FRAMES_START, PAGE_COUNT);
    this.entries = new Int32Array(memory.wasm.buffer, TLB_START, PAGE_COUNT);
  }

  fill(page: number, frameAndRights: number): void {
    if (this.frames[page] === 0) {
      if (this.count === CAPACITY) this.flush();
      this.filled[this.count++] = page;
    }
    this.frames[page] = frameAndRights;
    this.entries[page] = this.entryFor(frameAndRights);
  }

  /** Of `address`, only the offset in the page counts. */
  physicalAddress(page: number, address: number): number {
    return (this.frames[page] & PAGE_FRAME_MASK) | (address & PAGE_OFFSET_MASK);
  }

  /** A flush would not do, since the guest would see the walks of the page tables that follow it. */
  refreshEntries(): void {
    this.changeCount = (this.changeCount + 1) | 0;
    for (const page of this.filled.subarray(0, this.count)) this.entries[page] = this.entryFor(this.frames[page]);
  }

  setCaching(enabled: boolean): void {
    if (enabled === this.isCaching) return;
    this.isCaching = enabled;
    this.refreshEntries();
  }

  invalidate(page: number): void {
    if (this.frames[page] === 0) return;
    this.changeCount = (this.changeCount + 1) | 0;
    this.filled[this.filled.indexOf(page)] = this.filled[--this.count];
    this.frames[page] = 0;
    this.entries[page] = 0;
  }

  flush(): void {
    this.changeCount = (this.changeCount + 1) | 0;
    while (this.count > 0) {
      const page = this.filled[--this.count];
      this.frames[page] = 0;
      this.entries[page] = 0;
    }
  }

  private entryFor(frameAndRights: number): number {
    const entry = this.memory.entryAt(frameAndRights) || this.memory.directEntryAt(frameAndRights);
    const rights = frameAndRights & (entry & PAGE_WRITABLE ? Right.All : Right.Reads);
    const hits = this.isCaching && entry & PAGE_CACHEABLE && !(frameAndRights & PCD);
    return entry && (entry & ~(Right.All | (hits ? MAX_WAIT_STATES << WAIT_SHIFT : 0))) | rights;
  }
}

/** What matters to code in one of `entries`: where the page lies, how slow it is, and whether `right` is there. */
export function mappingOf(entry: number, right: Right): number {
  return entry & (~Right.All | right);
}
