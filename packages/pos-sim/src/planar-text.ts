import { hexDigits } from '@mca-kit/sim';

const ROM_BYTES = 0x20000;

/**
 * The board's own ADF. Its bits are those of the System Board I/O byte, port 102h. Bit 3 is in FixedResources so that a
 * disabled serial port is written as IBM writes it, and is recognised with either value.
 */
export function planarText(planarId: number, addressBits: number): string {
  const top = 2 ** addressBits;
  return `AdapterId 0${hexDigits(planarId, 4)}h
AdapterName "System board"
NumBytes 1

; The diskette controller, and the ROM at the top of memory.
FixedResources pos[0]=1XXX1X11b
  io 03F0h-03F7h int 6 arb 2
  mem 0${hexDigits(top - ROM_BYTES)}h-0${hexDigits(top - 1)}h

NamedItem Prompt "Serial Port"
  Choice "SERIAL_1" pos[0]=XXXX11XXb io 03F8h-03FFh int 4
  Choice "SERIAL_2" pos[0]=XXXX01XXb io 02F8h-02FFh int 3
  Choice "Disabled" pos[0]=XXXXX0XXb
  Help "SERIAL_1 answers at 3F8h on IRQ 4, and SERIAL_2 at 2F8h on IRQ 3. Move the port, or disable it, when a card needs those addresses."

NamedItem Prompt "Parallel Port"
  Choice "PARALLEL_1" pos[0]=X001XXXXb io 03BCh-03BFh
  Choice "PARALLEL_2" pos[0]=X011XXXXb io 0378h-037Bh
  Choice "PARALLEL_3" pos[0]=X101XXXXb io 0278h-027Bh
  Choice "Disabled"   pos[0]=XXX0XXXXb
  Help "PARALLEL_1 answers at 3BCh, PARALLEL_2 at 378h and PARALLEL_3 at 278h. Move the port, or disable it, when a card needs those addresses."
`;
}
