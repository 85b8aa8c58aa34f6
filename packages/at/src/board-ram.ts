/**
 * The board's RAM, with its faults. The processor has all of it mapped, but for the pages that hold a fault and
 * whatever a cache must watch: those it reaches through here, as DMA and bus masters always do.
 */
import type { MemoryInterposer, MemoryLayout, MemoryMap, RamWindow } from '@mca-kit/pc';
import { type BoardMemory, type PortDevice, readBytes, writeBytes } from '@mca-kit/sim';
import { type AccessSize, PAGE_SIZE } from '@mca-kit/x86';

const STUCK_BIT = 0x08;

export type RamFault = 'ram-bit' | 'parity';
export type RamWatch = 'nothing' | 'writes' | 'everything';

export interface WriteOnlyWindow extends RamWindow {
  /** The write goes on to the slots too, so that a card's RAM there still works. */
  readonly isShared?: boolean;
}

export interface BoardRamPins {
  parityError(): void;
  /** Holds the processor for this many clocks. */
  stall(clocks: number): void;
}

export class BoardRam implements BoardMemory, MemoryInterposer {
  /** Is given each byte that is written while writes are watched. */
  onWrite: (address: number, byte: number) => void = () => {};
  /** Shadow RAM that takes the processor's writes while reads still go to the ROM or the slots, which is how it is filled. */
  writeOnly: readonly WriteOnlyWindow[] = [];
  layout: MemoryLayout = { windows: [], ramWaitStates: 0, romWaitStates: 0 };

  private watched: RamWatch = 'nothing';
  private readonly faults: Map<number, RamFault> = new Map();
  private readonly cells: PortDevice = {
    read: (address) => this.readByte(address),
    write: (address, byte) => this.writeByte(address, byte),
  };

  constructor(
    private readonly memory: MemoryMap,
    private readonly pins: BoardRamPins,
  ) {}

  /** In place of `MemoryMap.apply`. */
  apply(layout: MemoryLayout, watched: RamWatch = 'nothing'): void {
    this.layout = layout;
    this.watched = watched;
    const sound = watched === 'everything' ? [] : layout.windows.flatMap((window) => this.soundPartsOf(window));
    const windows = watched === 'writes' ? sound.map((window) => ({ ...window, readOnly: true })) : sound;
    this.memory.apply({ ...layout, windows });
  }

  /** Bit 3 of the byte is stuck high, or its parity is always wrong. */
  spoil(address: number, fault: RamFault): void {
    this.faults.set(address, fault);
    this.apply(this.layout, this.watched);
  }

  /** Where the RAM that starts at an address ends. */
  endOfRamFrom(address: number): number {
    const window = this.windowAt(address);
    return window ? this.endOfRamFrom(window.address + window.length) : address;
  }

  isRam(address: number): boolean {
    return this.windowAt(address) !== undefined;
  }

  contains(address: number): boolean {
    return this.memory.contains(address) || (!this.isAllMapped && this.isRam(address));
  }

  read(address: number, bytes: number): number {
    return this.isAllMapped ? this.memory.read(address, bytes) : readBytes(this.cells, address, bytes);
  }

  write(address: number, value: number, bytes: number): void {
    if (this.isAllMapped || !this.isRam(address)) this.memory.write(address, value, bytes);
    else writeBytes(this.cells, address, bytes, value);
  }

  readMemory(address: number, size: AccessSize): number | undefined {
    if (this.isAllMapped || !this.isRam(address)) return undefined;
    this.pins.stall(this.layout.ramWaitStates);
    return this.read(address, size);
  }

  writeMemory(address: number, size: AccessSize, value: number): boolean {
    const { physical, ram } = this.memory;
    for (const { address: start, offset, length, isShared } of this.writeOnly) {
      if (address < start || address >= start + length) continue;
      for (let byte = 0; byte < size; byte++)
        physical.store(ram, offset + address - start + byte, value >>> (8 * byte));
      return !isShared;
    }
    if (this.isAllMapped || !this.isRam(address)) return false;
    this.pins.stall(this.layout.ramWaitStates);
    this.write(address, value, size);
    return true;
  }

  private get isAllMapped(): boolean {
    return this.watched === 'nothing' && this.faults.size === 0;
  }

  private windowAt(address: number): RamWindow | undefined {
    const { windows } = this.layout;
    for (let index = windows.length - 1; index >= 0; index--) {
      const distance = address - windows[index].address;
      if (distance >= 0 && distance < windows[index].length) return windows[index];
    }
    return undefined;
  }

  private readByte(address: number): number {
    const window = this.windowAt(address);
    if (!window) return this.memory.physical.read(address);
    const byte = this.memory.ram[window.offset + address - window.address];
    const fault = this.faults.size > 0 ? this.faults.get(address) : undefined;
    if (fault === 'parity') this.pins.parityError();
    return fault === 'ram-bit' ? byte | STUCK_BIT : byte;
  }

  private writeByte(address: number, byte: number): void {
    const window = this.windowAt(address);
    if (!window || window.readOnly) return;
    this.memory.physical.store(this.memory.ram, window.offset + address - window.address, byte);
    if (this.watched !== 'nothing') this.onWrite(address, byte);
  }

  /** What is left of a window without the pages that hold a fault. */
  private soundPartsOf(window: RamWindow): RamWindow[] {
    const end = window.address + window.length;
    const fault = [...this.faults.keys()].find((address) => address >= window.address && address < end);
    if (fault === undefined) return window.length > 0 ? [window] : [];
    const page = fault - (fault % PAGE_SIZE);
    const after = page + PAGE_SIZE;
    return [
      { ...window, length: page - window.address },
      { ...window, address: after, offset: window.offset + after - window.address, length: end - after },
    ].flatMap((part) => this.soundPartsOf(part));
  }
}
