// The smallest useful card: a latch, its complement, and an option ROM. The ADF says where they answer.
import { defineAdapter } from 'mca-kit';
import { HELLO_ROM } from './hello.rom.generated.ts';

const LATCH = 0;

export default defineAdapter((card) => {
  let latch = 0;

  card.ports({
    size: 2,
    read: (offset) => (offset === LATCH ? latch : ~latch),
    write: (offset, value) => {
      if (offset === LATCH) latch = value;
    },
  });
  card.rom(HELLO_ROM);
  card.onReset(() => {
    latch = 0;
  });
});
