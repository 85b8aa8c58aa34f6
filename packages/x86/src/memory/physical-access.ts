import type { AccessSize, ProcessorBus } from '../pins.ts';
import type { Model } from '../state/models.ts';
import { maskOf, Shared } from '../state/registers.ts';
import { accessClocks, type Slice } from '../state/timing.ts';
import { cycleClocksOf, hostAddress, portBytesOf, waitStatesOf, wordsTouched } from './layout.ts';
import { PAGE_WRITABLE, type PhysicalMemory } from './physical-memory.ts';

const ADDRESS_LINE_20 = 1 << 20;

/** The bus must run the last cycle before the end of a slice itself, as an arbitration may have to wait for it. */
export const DIRECT_MARGIN_CLOCKS = 1;

/** The processor's accesses within one physical page: to mapped or direct storage, with its time, or else to the bus. */
export class PhysicalAccess {
  readonly view: DataView;
  private readonly shared: Int32Array;

  constructor(
    readonly memory: PhysicalMemory,
    private readonly bus: ProcessorBus,
    private readonly model: Model,
    private readonly slice: Slice,
  ) {
    this.view = new DataView(memory.wasm.buffer);
    this.shared = new Int32Array(memory.wasm.buffer, 0, Shared.Words);
  }

  /** The address as the board sees it. */
  gate(address: number): number {
    return address & this.model.addressMask & (this.memory.a20Enabled ? -1 : ~ADDRESS_LINE_20);
  }

  read(address: number, size: AccessSize): number {
    const entry = this.memory.entryAt(address);
    if (entry !== 0) return this.readMapped(entry, address, size);
    const direct = this.memory.directEntryAt(address);
    if (direct !== 0 && this.skipAccess(direct, address, size)) return this.load(hostAddress(direct, address), size);
    return this.bus.readMemory(address >>> 0, size) & maskOf(size);
  }

  write(address: number, size: AccessSize, value: number): void {
    const entry = this.memory.entryAt(address);
    const direct = entry === 0 ? this.memory.directEntryAt(address) : 0;
    if (entry & PAGE_WRITABLE) this.writeMapped(entry, address, size, value);
    else if (direct & PAGE_WRITABLE && this.skipAccess(direct, address, size))
      this.store(hostAddress(direct, address), size, value);
    else this.bus.writeMemory(address >>> 0, size, (value & maskOf(size)) >>> 0);
  }

  /** As `skipCycles`, for bytes of a direct page. */
  skipAccess(direct: number, address: number, length: number): boolean {
    return this.skipCycles(wordsTouched(address, length, portBytesOf(direct)), cycleClocksOf(direct));
  }

  /** Charges and counts bus cycles. False, with nothing done, if the slice is too short. */
  skipCycles(cycles: number, cycleClocks: number): boolean {
    const clocks = cycles * cycleClocks;
    if (this.slice.budget <= clocks + DIRECT_MARGIN_CLOCKS) return false;
    this.slice.budget -= clocks;
    this.shared[Shared.SkippedCycles] += cycles;
    return true;
  }

  /** A doubleword of mapped storage, read with no effect on the guest. */
  peek(address: number): number {
    return [0, 1, 2, 3].reduce((value, byte) => value | (this.memory.read(address + byte) << (8 * byte)), 0);
  }

  /** `entry` comes from the physical map or the TLB; of `address`, only the offset in the page counts. */
  readMapped(entry: number, address: number, size: AccessSize): number {
    this.slice.budget -= accessClocks(this.model, size, waitStatesOf(entry));
    return this.load(hostAddress(entry, address), size);
  }

  writeMapped(entry: number, address: number, size: AccessSize, value: number): void {
    this.slice.budget -= accessClocks(this.model, size, waitStatesOf(entry));
    this.store(hostAddress(entry, address), size, value);
  }

  private store(host: number, size: AccessSize, value: number): void {
    if (this.load(host + this.memory.markDistance, size) !== 0) this.memory.onCodeWritten(host, size);
    if (size === 1) this.view.setUint8(host, value);
    else if (size === 2) this.view.setUint16(host, value, true);
    else this.view.setInt32(host, value, true);
  }

  load(host: number, size: AccessSize): number {
    if (size === 1) return this.view.getUint8(host);
    return size === 2 ? this.view.getUint16(host, true) : this.view.getInt32(host, true);
  }
}
