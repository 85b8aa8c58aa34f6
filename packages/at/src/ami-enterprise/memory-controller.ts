/**
 * The Enterprise's RAM, ROM decode, shadow RAM and cache module. Source: its manual, 4.4 to 4.8.
 * The module writes through and covers none of the slots' memory, so it never holds stale data, and is modelled as time
 * alone: every access hits. The 486's own cache is given the same addresses.
 */
import { type RamWindow, ROM_BYTES } from '@mca-kit/pc';
import { KB, MB } from '@mca-kit/sim';
import { MAX_BASE_BYTES } from '../board.ts';
import type { BoardRam } from '../board-ram.ts';

/** The RAM that 640 KB to 1 MB would lose holds the shadows, each at its own address. */
const SYSTEM_SHADOW: RamWindow = { address: 0xf0000, offset: 0xf0000, length: 64 * KB, readOnly: true };
const VIDEO_SHADOW: RamWindow = { address: 0xc0000, offset: 0xc0000, length: 32 * KB, readOnly: true };

const HIGH_ROM: RamWindow = { address: 2 ** 32 - ROM_BYTES, offset: 0, length: ROM_BYTES };
const FACTORY_ROM: RamWindow = { address: 0xe0000, offset: 0, length: 64 * KB };
const SYSTEM_ROM: RamWindow = { address: 0xf0000, offset: 64 * KB, length: 64 * KB };

const CACHED_END: number = 32 * MB;
const DRAM_WAIT_STATES = 3;
/** The ROM is 16 bits wide. */
const ROM_WAIT_STATES = 15;

interface MemorySelection {
  readonly cache: boolean;
  readonly systemShadow: boolean;
  readonly videoShadow: boolean;
  readonly factoryTest: boolean;
}

/** A shadow that is off takes a copy of each write, which is how it is filled. */
export function layOutMemory(ram: BoardRam, ramBytes: number, selection: MemorySelection): void {
  const { cache, systemShadow, videoShadow, factoryTest } = selection;
  const cached = { cacheable: true, ...(cache && { waitStates: 0 }) };
  const shadows = [...(systemShadow ? [SYSTEM_SHADOW] : []), ...(videoShadow ? [VIDEO_SHADOW] : [])];
  const windows = [
    { ...ramBetween(0, MAX_BASE_BYTES), ...cached },
    { ...ramBetween(MB, Math.min(ramBytes, CACHED_END)), ...cached },
    ramBetween(CACHED_END, ramBytes),
    ...shadows,
  ].filter(({ length }) => length > 0);
  const roms = [HIGH_ROM, ...(systemShadow ? [] : [SYSTEM_ROM]), ...(factoryTest ? [FACTORY_ROM] : [])];
  ram.writeOnly = [SYSTEM_SHADOW, VIDEO_SHADOW].flatMap((one) =>
    shadows.includes(one) ? [] : { ...one, isShared: true },
  );
  ram.apply({ windows, roms, ramWaitStates: DRAM_WAIT_STATES, romWaitStates: ROM_WAIT_STATES });
}

function ramBetween(start: number, end: number): RamWindow {
  return { address: start, offset: start, length: end - start };
}
