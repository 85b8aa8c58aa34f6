// The Model 80 Type 2 keeps its memory set-up in the CMOS extension, and IBM's POST shows 164 without it.
import { KB } from '@mca-kit/sim';
import type { CmosImage } from './image.ts';

/** What POST writes to port E1h, and to the high half of E0h. */
const ENCODING = 0x189;
const SECOND_CONNECTOR = 0x192;
const SIGNATURE_AT = 0x18a;
const SIGNATURE: readonly number[] = [0x6d, 0xb6];
/** A word: where the split block goes, in units of 64 KB. */
const SPLIT_ADDRESS = 0x18c;
const CARD_TYPES = 0x404;

/** The high half turns a connector's megabytes off. The low half is 0: 640 KB, the split block, the ROM's copy. */
const CARD_OF_2_MB = 0xc0;
const NO_CARD = 0xf0;
const TYPES_ONE_CARD = 0x9b;
const TYPES_TWO_CARDS = 0x1b;

export function writeType2Memory({ extension }: CmosImage, boardMb: number, extendedKb: number): void {
  const hasTwoCards = boardMb > 2;
  const splitAddress = (1 + Math.floor(extendedKb / KB)) * 16;
  extension[ENCODING] = CARD_OF_2_MB;
  extension[SECOND_CONNECTOR] = hasTwoCards ? CARD_OF_2_MB : NO_CARD;
  extension[CARD_TYPES] = hasTwoCards ? TYPES_TWO_CARDS : TYPES_ONE_CARD;
  extension.set(SIGNATURE, SIGNATURE_AT);
  extension.set([splitAddress & 0xff, splitAddress >> 8], SPLIT_ADDRESS);
}
