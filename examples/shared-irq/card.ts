// An interval timer. Its interrupt is a level with a readable latch, which is all that sharing a line takes.
import { defineAdapter } from 'mca-kit';

/** Write the period in milliseconds; 0 stops the timer. */
const PERIOD = 0;
/** Bit 0 reads the interrupt pending latch; any write clears it. */
const STATUS = 1;

export default defineAdapter((card) => {
  let periodMs = 0;
  const irq = card.interrupt();
  const timer = card.timer(() => {
    irq.raise();
    timer.start(periodMs * 1e6);
  });

  function setPeriod(value: number): void {
    periodMs = value;
    if (periodMs === 0) timer.stop();
    else timer.start(periodMs * 1e6);
  }

  card.ports({
    size: 2,
    read: (offset) => (offset === STATUS ? Number(irq.pending) : periodMs),
    write: (offset, value) => (offset === PERIOD ? setPeriod(value) : irq.clear()),
  });
  card.onReset(() => setPeriod(0));
});
