import { MB } from '@mca-kit/sim';
import type { PcBoard } from './board.ts';

/** A program that counts memory touches each block of 64 KB a few times. One that uses it does so more often. */
const BLOCK_SHIFT = 16;
const MAX_PROBES = 16;

/** What a guest has done that the real machine passes over in silence, and that may explain why it went wrong. */
export class GuestFaults {
  /** Where, above 1 MB, it last used memory that is not there. */
  lostWriteAddress: number | undefined;
  /** The last triple fault. One with a shutdown code in the CMOS is meant, as a way out of protected mode. */
  tripleFault: { readonly cs: number; readonly eip: number } | undefined;

  constructor({ link, rtc }: PcBoard, shutdownByte: number) {
    let [block, writes] = [0, 0];
    link.onLostWrite = (address) => {
      writes = address >>> BLOCK_SHIFT === block ? writes + 1 : 1;
      block = address >>> BLOCK_SHIFT;
      if (address >= MB && writes > MAX_PROBES) this.lostWriteAddress = address;
    };
    link.onShutdown = () => {
      const { cs, eip } = link.processor.location;
      if (rtc.bytes[shutdownByte] === 0) this.tripleFault = { cs, eip };
    };
  }
}
