/** What the boards' memory controllers have in common: registers in, a layout of the board's RAM out. */

import type { SetupTarget } from '@mca-kit/mca-bus';
import { type MemoryLayout, type RamWindow, ROM_ADDRESS } from '@mca-kit/pc';
import { type AddressRange, MB, type PortDevice } from '@mca-kit/sim';

export interface MemorySettings extends MemoryLayout {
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
  layout(): MemorySettings;
}

/** The first active megabyte gives base memory, and the others follow each other from 100000h. */
export function stackBlocks(blockOffsets: readonly number[], baseBytes: number): RamWindow[] {
  return blockOffsets.map((offset, index) => ({ address: index * MB, offset, length: index === 0 ? baseBytes : MB }));
}

/** What the first megabyte has beyond base memory, placed at `address`. The ROM's copy can take its top 128 KB. */
export function splitBlock(address: number, blockOffset: number, baseBytes: number, isWhole: boolean): RamWindow {
  return { address, offset: blockOffset + baseBytes, length: (isWhole ? MB : ROM_ADDRESS) - baseBytes };
}
