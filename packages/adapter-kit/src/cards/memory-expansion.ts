/**
 * A 4 MB, 32-bit memory expansion card that asks for matched memory cycles, after IBM's card FCFF.
 * POS 3 is the first address in megabytes. POS 4 is read-only and reports the sockets.
 * IBM's card is placed by an adapter program; ours is placed by its ADF. Not modelled: parity.
 */

import { rangeInAdf } from '@mca-kit/adf-parser';
import { binaryDigits, MB } from '@mca-kit/sim';
import { plainRam } from '../adapter/plain-memory.ts';
import { defineStockAdapter } from '../state/stock-card.ts';
import type { StockCard, StockSetting } from './stock-card.ts';

const SIZE_MB = 4;
/** The DMA controller drives 24 address lines, and the board's split memory needs a megabyte above the card. */
const LAST_START_MB = 11;
const POS_START = 1;
const POS_SOCKETS = 2;
const TWO_SOCKETS_OF_2_MB = 0xfa;

function adfText({ boardMemoryMb = 2 }: StockSetting): string {
  const choices = [];
  for (let megabyte = Math.min(boardMemoryMb, LAST_START_MB); megabyte <= LAST_START_MB; megabyte++) {
    const range = rangeInAdf({ start: megabyte * MB, end: (megabyte + SIZE_MB) * MB - 1 });
    const bits = binaryDigits(megabyte, 8);
    choices.push(`  Choice "${megabyte} MB" pos[${POS_START}]=${bits}b mem ${range}`);
  }
  return `AdapterId 0FCFFh
AdapterName "4 MB 32-bit Memory Expansion"
NumBytes 2

NamedItem Prompt "Start Address"
${choices.join('\n')}
  Help "Where the card's memory begins. POST counts it only if it follows
        the memory below it without a gap."
`;
}

export const MEMORY_EXPANSION: StockCard = {
  adfText,
  adapter: () =>
    defineStockAdapter({ kind: 'the memory card' }, (card) => {
      card.posReadback(POS_SOCKETS, () => TWO_SOCKETS_OF_2_MB);
      card.memory({
        base: () => card.pos[POS_START] * MB,
        size: SIZE_MB * MB,
        width: 32,
        matchedMemory: true,
        ...plainRam(SIZE_MB * MB),
      });
    }),
};
