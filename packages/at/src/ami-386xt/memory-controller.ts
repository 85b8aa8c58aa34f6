/**
 * The 386XT's memory card, ROM decode and cache control, with their wait states. Source: its manual, "Memory Board
 * Switch Setting", "Data Access: Cycle times" and "32bit DRAM memory map".
 * To look up every access is slow. So while the cache can hold nothing but true copies of the board's RAM, that RAM is
 * mapped with the mean of its wait states. The cache is followed exactly from the first access to a card's RAM.
 */
import type { IsaSwitches } from '@mca-kit/machines';
import { type MemoryInterposer, type ProcessorLink, type RamWindow, ROM_BYTES } from '@mca-kit/pc';
import { type AddressRange, type Bus, KB, MB } from '@mca-kit/sim';
import type { AccessSize } from '@mca-kit/x86';
import { type AtFittings, MAX_BASE_BYTES } from '../board.ts';
import type { BoardRam } from '../board-ram.ts';
import { WriteThroughCache } from './cache.ts';

export const VIDEO_ROM_RANGE: AddressRange = { start: 0xc0000, end: 0xc7fff };

const LEAST_BASE_BYTES: number = 512 * KB;
const BOARD_SPACE_BYTES: number = 16 * MB;
const PROCESSOR_SPACE_BYTES = 2 ** 32;
const LINE_BYTES = 4;

const SLOW_WAIT_STATES = 1;
const DRAM_WAIT_STATES = 2;
const MISS_WAIT_STATES = 3;
const ROM_WAIT_STATES = 6;
/** With 81% hits a read has 0.57, and a write has 2. */
const MEAN_CACHED_WAIT_STATES = 1;

export class Ami386xtMemory implements MemoryInterposer {
  private readonly cache: WriteThroughCache = new WriteThroughCache();
  private readonly windows: readonly RamWindow[];
  private readonly roms: readonly RamWindow[];
  private isFast: boolean = true;
  private isCaching: boolean = false;
  /** Whether each access is looked up. */
  private isExact: boolean = false;
  private hasMetCardRam: boolean = false;

  constructor(
    private readonly ram: BoardRam,
    private readonly link: ProcessorLink,
    private readonly bus: Bus,
    private readonly fittings: AtFittings,
  ) {
    this.windows = ramWindows(fittings.memoryMb, fittings.switches);
    this.roms = romWindows(fittings.switches);
    ram.onWrite = (address, byte) => {
      const hadGarbage = this.cache.hasGarbage;
      this.cache.store(address, 1, byte);
      if (hadGarbage && !this.cache.hasGarbage) this.remap();
    };
  }

  /** Our POST writes 64 KB before anything can turn the cache on, so it is spared the slow watch on those writes. */
  powerOn(): void {
    const { exactCache, hasOwnFirmware } = this.fittings;
    this.cache.powerOn(exactCache || !hasOwnFirmware);
  }

  /** The cache works only at 16 MHz. */
  select(isFast: boolean, isCacheOn: boolean): void {
    const isCaching = isFast && isCacheOn;
    if (isCaching !== this.isCaching) {
      this.hasMetCardRam = false;
      this.link.forgetDirectPages();
    }
    this.isFast = isFast;
    this.isCaching = isCaching;
    this.remap();
  }

  spoilCache(): void {
    this.cache.hasStuckBit = true;
    this.remap();
  }

  /** Someone other than the processor has written to memory. */
  snoop(address: number, bytes: number): void {
    if (this.isExact && !this.ram.isRam(address)) this.cache.forget(address, bytes);
  }

  readMemory(wideAddress: number, size: AccessSize): number | undefined {
    const { ram, cache, link } = this;
    const address = wideAddress % BOARD_SPACE_BYTES;
    const isOnBoard = ram.contains(address);
    if (isOnBoard && !(this.isExact && ram.isRam(address))) {
      this.waitFor(address);
      return ram.read(address, size);
    }
    if (!isOnBoard && !this.cachesCardAt(address)) return undefined;
    const hit = this.isExact ? cache.read(address, size) : undefined;
    if (hit !== undefined) return hit;
    if (isOnBoard) return this.readLines(address, size);
    const value = link.readOnBus(address, size);
    if (this.bus.wasAnswered) this.keepCardData(address, size, value);
    return value;
  }

  writeMemory(wideAddress: number, size: AccessSize, value: number): boolean {
    const address = wideAddress % BOARD_SPACE_BYTES;
    if (this.ram.contains(address)) {
      this.waitFor(address);
      this.ram.write(address, value, size);
      return true;
    }
    if (!this.cachesCardAt(address)) return false;
    if (this.link.writeOnBus(address, size, value)) this.keepCardData(address, size, value);
    return true;
  }

  private waitFor(address: number): void {
    const { layout } = this.ram;
    this.link.processor.stall(this.ram.isRam(address) ? layout.ramWaitStates : layout.romWaitStates);
  }

  private cachesCardAt(address: number): boolean {
    if (!this.isCaching) return false;
    return address >= MB || (address < MAX_BASE_BYTES && Boolean(this.fittings.switches.cacheSlotRam));
  }

  private readLines(address: number, size: AccessSize): number {
    const { ram } = this;
    for (let line = address & -LINE_BYTES; line < address + size; line += LINE_BYTES) {
      this.link.processor.stall(MISS_WAIT_STATES);
      this.cache.store(line, LINE_BYTES, ram.read(line, LINE_BYTES));
    }
    return ram.read(address, size);
  }

  private keepCardData(address: number, size: AccessSize, value: number): void {
    if (!this.hasMetCardRam) {
      this.hasMetCardRam = true;
      this.remap();
    }
    this.cache.store(address, size, value);
  }

  private remap(): void {
    const { cache, isCaching, isFast, windows, roms } = this;
    const mayDiffer = this.hasMetCardRam || cache.hasGarbage || cache.hasStuckBit;
    const isExact = isCaching && (mayDiffer || this.fittings.exactCache);
    // The writes that it has not seen would have replaced what it holds.
    if (isExact && !this.isExact && !cache.hasGarbage) cache.forgetAll();
    this.isExact = isExact;
    const fastWaitStates = isCaching && !isExact ? MEAN_CACHED_WAIT_STATES : DRAM_WAIT_STATES;
    const ramWaitStates = isFast ? fastWaitStates : SLOW_WAIT_STATES;
    const layout = { windows, roms, ramWaitStates, romWaitStates: isFast ? ROM_WAIT_STATES : SLOW_WAIT_STATES };
    this.ram.apply(layout, isExact ? 'everything' : cache.hasGarbage ? 'writes' : 'nothing');
  }
}

function ramWindows(memoryMb: number, { base640Kb, relocate384Kb }: IsaSwitches): RamWindow[] {
  const relocated = { address: memoryMb * MB, offset: MAX_BASE_BYTES, length: MB - MAX_BASE_BYTES };
  return [
    { address: 0, offset: 0, length: base640Kb ? MAX_BASE_BYTES : LEAST_BASE_BYTES },
    ...(memoryMb > 1 ? [{ address: MB, offset: MB, length: MB }] : []),
    ...(base640Kb && relocate384Kb ? [relocated] : []),
  ];
}

/** With switch 1 the lower half of the ROM holds the video BIOS, and so does not show at E0000h. */
function romWindows({ boardVideoRom, rom128Kb }: IsaSwitches): RamWindow[] {
  const length = rom128Kb && !boardVideoRom ? ROM_BYTES : ROM_BYTES / 2;
  const { start, end } = VIDEO_ROM_RANGE;
  return [
    ...[MB, BOARD_SPACE_BYTES, PROCESSOR_SPACE_BYTES].map((top) => ({
      address: top - length,
      offset: ROM_BYTES - length,
      length,
    })),
    ...(boardVideoRom ? [{ address: start, offset: 0, length: end + 1 - start }] : []),
  ];
}
