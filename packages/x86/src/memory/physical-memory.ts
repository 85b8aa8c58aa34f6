import {
  hostAddress,
  MAX_WAIT_STATES,
  memoryBytes,
  PAGE_COUNT,
  PAGE_SHIFT,
  PAGE_SIZE,
  PORT_BYTES_SHIFT,
  STORAGE_START,
  WAIT_SHIFT,
  waitStatesOf,
} from './layout.ts';

const PAGE_MAPPED = 1;
export const PAGE_WRITABLE = 2;
export const PAGE_CACHEABLE = 4;

const WASM_PAGE_SIZE = 0x10000;

export interface MappingOptions {
  /** Writes to a read-only page go to the bus. */
  readonly readOnly?: boolean;
  /** Clocks that each bus cycle takes beyond the processor's two: 0 to 15. */
  readonly waitStates?: number;
  /** The 486's KEN input. While its cache is on, such a page has no wait states. */
  readonly cacheable?: boolean;
}

/** What the bus would do for a direct page: one whose cycles the processor may leave out. */
export interface DirectOptions {
  /** Writes go to the bus. */
  readonly readOnly: boolean;
  /** The most that one cycle moves. It is no more than the processor's data bus. */
  readonly portBytes: number;
  readonly cycleClocks: number;
}

/**
 * The RAM and ROM that the processor reaches without the bus, mapped in 4 KB pages. Every other address is the bus's.
 * One processor may use it.
 */
export class PhysicalMemory {
  /** @internal */
  readonly wasm: WebAssembly.Memory;
  /** @internal */
  readonly bytes: Uint8Array;
  /** @internal From a byte's host address to its mark, which is not zero if translated code was made from the byte. */
  readonly markDistance: number;
  /** @internal Bit n is set if some page has n wait states. */
  waitStatesInUse: number = 0;
  /** @internal */
  onMapChanged: () => void = () => {};
  /** @internal */
  onDirectChanged: () => void = () => {};
  /** @internal */
  onCodeWritten: (host: number, size: number) => void = () => {};

  private readonly pages: Int32Array = new Int32Array(PAGE_COUNT);
  private readonly pagesByWaitStates: Int32Array = new Int32Array(MAX_WAIT_STATES + 1);
  private readonly directPages: Int32Array = new Int32Array(PAGE_COUNT);
  private readonly directAddresses: number[] = [];
  /** By host address. */
  private readonly lastDirectAt: Map<number, number> = new Map();
  private nextFree: number = STORAGE_START;
  private a20: boolean = true;

  /** `capacityBytes` bounds all that `allocate` gives out. What the guest never touches costs no host memory. */
  constructor(capacityBytes: number) {
    this.markDistance = wholePages(capacityBytes);
    const size = Math.ceil(memoryBytes(this.markDistance) / WASM_PAGE_SIZE);
    this.wasm = new WebAssembly.Memory({ initial: size, maximum: size });
    this.bytes = new Uint8Array(this.wasm.buffer);
  }

  get freeBytes(): number {
    return STORAGE_START + this.markDistance - this.nextFree;
  }

  /** Zeroed storage for `map`. Read it at any time; once the processor has run, change it only through `write` or `store`. */
  allocate(sizeBytes: number): Uint8Array {
    const start = this.nextFree;
    if (sizeBytes > this.freeBytes) throw new RangeError('physical memory is used up');
    this.nextFree += wholePages(sizeBytes);
    return this.bytes.subarray(start, start + sizeBytes);
  }

  /** Shows whole pages from `allocate` (use `subarray` for a part) at `address`. Storage may show at several. */
  map(address: number, storage: Uint8Array, options: MappingOptions = {}): void {
    const { readOnly = false, waitStates = 0, cacheable = false } = options;
    if (storage.buffer !== this.bytes.buffer) throw new RangeError('only storage from allocate() can be mapped');
    if ((waitStates & MAX_WAIT_STATES) !== waitStates) throw new RangeError(`cannot have ${waitStates} wait states`);
    requireWholePages(address, storage.byteOffset, storage.length);
    const flags =
      PAGE_MAPPED | (readOnly ? 0 : PAGE_WRITABLE) | (cacheable ? PAGE_CACHEABLE : 0) | (waitStates << WAIT_SHIFT);
    for (let offset = 0; offset < storage.length; offset += PAGE_SIZE) {
      this.setEntry(address + offset, (storage.byteOffset + offset) | flags);
    }
    this.onMapChanged();
  }

  /** Gives whole pages back to the bus. */
  unmap(address: number, sizeBytes: number): void {
    requireWholePages(address, sizeBytes);
    for (let offset = 0; offset < sizeBytes; offset += PAGE_SIZE) this.setEntry(address + offset, 0);
    this.onMapChanged();
  }

  /**
   * Says that one page of the bus's is plain storage from `allocate`, seen at no other address. The processor may then
   * leave out a bus access that would end inside the slice: it stalls for as long, and counts the cycles. The page
   * stays the bus's for every other purpose. A page whose cycles are too long is ignored.
   */
  mapDirect(address: number, page: Uint8Array, { readOnly, portBytes, cycleClocks }: DirectOptions): void {
    if (page.buffer !== this.bytes.buffer) throw new RangeError('only storage from allocate() can be mapped');
    const host = page.byteOffset;
    requireWholePages(address, host);
    if ((cycleClocks & MAX_WAIT_STATES) !== cycleClocks) return;
    // Translated code knows the address at which it is fetched.
    if ((this.lastDirectAt.get(host) ?? address) !== address) this.onCodeWritten(host, PAGE_SIZE);
    this.lastDirectAt.set(host, address);
    const terms = (readOnly ? 0 : PAGE_WRITABLE) | (portBytes << PORT_BYTES_SHIFT) | (cycleClocks << WAIT_SHIFT);
    this.directPages[address >>> PAGE_SHIFT] = host | terms;
    this.directAddresses.push(address);
    this.onDirectChanged();
  }

  unmapDirect(): void {
    if (!this.hasDirectPages) return;
    for (const address of this.directAddresses.splice(0)) this.directPages[address >>> PAGE_SHIFT] = 0;
    this.onDirectChanged();
  }

  get hasDirectPages(): boolean {
    return this.directAddresses.length > 0;
  }

  isDirect(address: number): boolean {
    return this.directEntryAt(address) !== 0;
  }

  /** While false, the processor's address line 20 is held low, for the reset vector too. It starts true. */
  get a20Enabled(): boolean {
    return this.a20;
  }

  set a20Enabled(enabled: boolean) {
    if (enabled === this.a20) return;
    this.a20 = enabled;
    this.onMapChanged();
  }

  isMapped(address: number): boolean {
    return this.entryAt(address) !== 0;
  }

  /** A byte for DMA, a bus master or a debugger, which the A20 gate does not affect. FFh where nothing is mapped. */
  read(address: number): number {
    const entry = this.entryAt(address);
    return entry === 0 ? 0xff : this.bytes[hostAddress(entry, address)];
  }

  /** The counterpart of `read`, safe for bytes that hold code. Read-only and unmapped pages ignore it. */
  write(address: number, value: number): void {
    const entry = this.entryAt(address);
    if (entry & PAGE_WRITABLE) this.store(this.bytes, hostAddress(entry, address), value);
  }

  /** Like `write`, by a byte's place in storage from `allocate`, whether that is mapped or not. */
  store(storage: Uint8Array, offset: number, value: number): void {
    const host = storage.byteOffset + offset;
    if (this.bytes[host + this.markDistance] !== 0) this.onCodeWritten(host, 1);
    this.bytes[host] = value;
  }

  /** @internal The page's host address, wait states and flags, or 0. */
  entryAt(address: number): number {
    return this.pages[address >>> PAGE_SHIFT];
  }

  /** @internal As `entryAt`, for a direct page. A mapped page hides it. */
  directEntryAt(address: number): number {
    return this.directPages[address >>> PAGE_SHIFT];
  }

  private setEntry(address: number, entry: number): void {
    this.count(this.entryAt(address), -1);
    this.count(entry, 1);
    this.pages[address >>> PAGE_SHIFT] = entry;
  }

  private count(entry: number, change: 1 | -1): void {
    if (entry === 0) return;
    const waitStates = waitStatesOf(entry);
    this.pagesByWaitStates[waitStates] += change;
    if (this.pagesByWaitStates[waitStates] > 0) this.waitStatesInUse |= 1 << waitStates;
    else this.waitStatesInUse &= ~(1 << waitStates);
  }
}

function wholePages(sizeBytes: number): number {
  return Math.ceil(sizeBytes / PAGE_SIZE) * PAGE_SIZE;
}

function requireWholePages(...values: number[]): void {
  if (values.some((value) => value % PAGE_SIZE !== 0)) throw new RangeError('memory is mapped in whole 4 KB pages');
}
