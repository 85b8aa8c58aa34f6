/** What the two boards' memory controllers have in common: registers in, a layout of the board's RAM out. */

import type { SetupTarget } from '@mca-kit/mca-bus';
import { type AddressRange, KB, MB, type PortDevice } from '@mca-kit/sim';

/** The ROM's place in the first megabyte. */
export const ROM_ADDRESS: number = 0xe0000;
export const ROM_BYTES: number = 128 * KB;

/** A stretch of the board's RAM, `offset` bytes into it, that shows at `address`. */
export interface RamWindow {
  readonly address: number;
  readonly offset: number;
  readonly length: number;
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
  readonly shadow?: ShadowRam;
  readonly ramWaitStates: number;
  readonly romWaitStates: number;
  readonly checksParity: boolean;
  readonly fastRefresh: boolean;
}

/** As a setup target it is given the system board's POS registers 3 to 7. */
export interface MemoryController extends SetupTarget {
  readonly ports?: AddressRange & PortDevice;
  /** Power-on, with no RAM mapped. */
  reset(): void;
  /** Maps all RAM, as POST would. */
  enableAll(): void;
  layout(): MemoryLayout;
}

/** The first active megabyte gives base memory, and the others follow each other from 100000h. */
export function stackBlocks(blockOffsets: readonly number[], baseBytes: number): RamWindow[] {
  return blockOffsets.map((offset, index) => ({ address: index * MB, offset, length: index === 0 ? baseBytes : MB }));
}
