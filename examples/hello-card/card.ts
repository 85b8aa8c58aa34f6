// The smallest useful card: a latch, its complement, and an option ROM. The ADF says where they answer.
import { defineAdapter } from 'mca-kit';
import { HELLO_ROM } from './hello.rom.generated.ts';

const GREETING = 'Hello from the card';
const LATCH = 0;

/** The ROM's code prints the text that follows it. With a length byte of 0, the kit fills in the length. */
const ROM: Uint8Array = Uint8Array.of(...HELLO_ROM, ...new TextEncoder().encode(GREETING), 0).fill(0, 2, 3);

export default defineAdapter((card) => {
  let latch = 0;

  card.ports({
    size: 2,
    read: (offset) => (offset === LATCH ? latch : ~latch),
    write: (offset, value) => {
      if (offset === LATCH) latch = value;
    },
  });
  card.rom(ROM);
  card.onReset(() => {
    latch = 0;
  });
});
