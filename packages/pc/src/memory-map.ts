import { type BoardMemory, KB, MB, readBytes, writeBytes } from '@mca-kit/sim';
import { PAGE_SIZE, PhysicalMemory } from '@mca-kit/x86';
import { CARD_STORAGE_BYTES } from './direct-pages.ts';

/** The ROM's place in the first megabyte. */
export const ROM_ADDRESS = 0xe0000;
export const ROM_BYTES = 128 * KB;

/** A stretch of the board's RAM, `offset` bytes into it, that shows at `address`. */
export interface RamWindow {
  readonly address: number;
  readonly offset: number;
  readonly length: number;
  /** Writes do not reach it. */
  readonly readOnly?: boolean;
  /** A 486 may cache it. */
  readonly cacheable?: boolean;
  /** In place of the layout's `ramWaitStates`. */
  readonly waitStates?: number;
}

/** The RAM that lies under the ROM, and which cycles reach it. */
export interface ShadowRam {
  readonly offset: number;
  readonly takesReads: boolean;
  readonly takesWrites: boolean;
}

export interface MemoryLayout {
  /** Where windows overlap, the later one answers. */
  readonly windows: readonly RamWindow[];
  /** Where stretches of the ROM show. By default all of it does, below 1 MB and at the end of the addresses. */
  readonly roms?: readonly RamWindow[];
  /** Only with the default `roms`. */
  readonly shadow?: ShadowRam;
  readonly ramWaitStates: number;
  readonly romWaitStates: number;
}

/** The board's RAM and ROM, placed in the processor's address space as the memory controller lays them out. */
export class MemoryMap implements BoardMemory {
  readonly physical: PhysicalMemory;

  /** How much of the ROM, from its end, is the owner's. A saved state leaves that out. */
  ownersRomBytes: number = 0;
  /** Once the processor has run, change these only through `physical.store`. */
  readonly ram: Uint8Array;
  readonly rom: Uint8Array;
  private readonly addressSpaceBytes: number;
  private windows: readonly RamWindow[] = [];
  private roms: readonly RamWindow[] = [];
  /** RAM that takes the writes to the ROM's addresses while the ROM still answers reads. */
  private underRom: Uint8Array | undefined;
  private romWaitStates: number = 1;
  private applied: string = '';

  constructor(ramMb: number, rom: Uint8Array, addressLines: number) {
    this.physical = new PhysicalMemory(ramMb * MB + ROM_BYTES + CARD_STORAGE_BYTES);
    this.ram = this.physical.allocate(ramMb * MB);
    this.rom = this.physical.allocate(ROM_BYTES);
    this.rom.set(rom);
    this.addressSpaceBytes = 2 ** addressLines;
  }

  apply(layout: MemoryLayout): void {
    // A change of the map makes the processor forget its translated code.
    const signature = JSON.stringify(layout);
    if (signature === this.applied) return;
    this.applied = signature;

    const { physical } = this;
    const { windows, roms, shadow, ramWaitStates: waitStates } = layout;
    for (const { address, length } of [...this.windows, ...this.roms]) physical.unmap(address, length);
    this.windows = windows;
    this.roms = roms ?? [];
    for (const { address, offset, length, ...options } of windows) {
      physical.map(address, this.ram.subarray(offset, offset + length), { waitStates, ...options });
    }

    this.romWaitStates = layout.romWaitStates;
    const romOptions = { readOnly: true, waitStates: layout.romWaitStates };
    for (const { address, offset, length } of this.roms) {
      physical.map(address, this.rom.subarray(offset, offset + length), romOptions);
    }
    if (roms) return;
    physical.map(this.addressSpaceBytes - ROM_BYTES, this.rom, romOptions);
    const shadowRam = shadow && this.ram.subarray(shadow.offset, shadow.offset + ROM_BYTES);
    if (shadowRam && shadow.takesReads)
      physical.map(ROM_ADDRESS, shadowRam, { readOnly: !shadow.takesWrites, waitStates });
    else physical.map(ROM_ADDRESS, this.rom, romOptions);
    this.underRom = shadow?.takesWrites && !shadow.takesReads ? shadowRam : undefined;
  }

  /** A reset with A20 off must still find the ROM, so its last page then shows a megabyte lower too. */
  gateA20(on: boolean): void {
    const { physical } = this;
    if (on === physical.a20Enabled) return;
    physical.a20Enabled = on;
    const address = this.addressSpaceBytes - MB - PAGE_SIZE;
    if (this.roms.some((rom) => address >= rom.address && address < rom.address + rom.length)) return;
    if (on) physical.unmap(address, PAGE_SIZE);
    else physical.map(address, this.rom.subarray(-PAGE_SIZE), { readOnly: true, waitStates: this.romWaitStates });
  }

  contains(address: number): boolean {
    return this.physical.isMapped(address);
  }

  read(address: number, bytes: number): number {
    return readBytes(this.physical, address, bytes);
  }

  write(address: number, value: number, bytes: number): void {
    const offset = address - ROM_ADDRESS;
    const { physical, underRom } = this;
    if (!underRom || offset < 0 || offset >= ROM_BYTES) writeBytes(physical, address, bytes, value);
    else for (let byte = 0; byte < bytes; byte++) physical.store(underRom, offset + byte, value >>> (8 * byte));
  }
}
