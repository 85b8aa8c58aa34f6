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
  private block: number = 0;
  private writes: number = 0;

  constructor(board: PcBoard, shutdownByte: number, hasOwnFirmware: boolean) {
    const { link, rtc } = board;
    link.onLostWrite = (address) => {
      // Other firmware may count memory with any number of writes.
      if (!hasOwnFirmware && board.isInRom) return;
      this.writes = address >>> BLOCK_SHIFT === this.block ? this.writes + 1 : 1;
      this.block = address >>> BLOCK_SHIFT;
      if (address >= MB && this.writes > MAX_PROBES) this.lostWriteAddress = address;
    };
    link.onShutdown = () => {
      const { cs, eip } = link.processor.location;
      if (rtc.bytes[shutdownByte] === 0) this.tripleFault = { cs, eip };
    };
  }
}
