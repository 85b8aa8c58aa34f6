// A voltmeter. It interrupts when a reading is ready, and holds the line until the reading is taken.
import { defineAdapter } from 'mca-kit';

/** Any write starts a conversion. A read gives its result, and clears the interrupt. */
const READING = 0;
/** Bit 0 reads the interrupt pending latch. */
const STATUS = 1;
const CONVERSION_NS = 100_000;
const INPUT = 0x42;

export default defineAdapter((card) => {
  const irq = card.interrupt();
  const conversion = card.timer(() => irq.raise());

  card.ports({
    size: 2,
    read(offset) {
      if (offset === STATUS) return Number(irq.pending);
      irq.clear();
      return INPUT;
    },
    write(offset) {
      if (offset === READING) conversion.start(CONVERSION_NS);
    },
  });
});
