// A DMA slave: it plays one 8-bit sample 8,000 times a second on the AUDIO line, and interrupts at the end of the block.
import { defineAdapter } from 'mca-kit';

/** Write 1 to play and 0 to stop. */
const CONTROL = 0;
/** Bit 0 reads the interrupt pending latch; any write clears it. */
const STATUS = 1;
const SAMPLE_NS = 125_000;

export default defineAdapter((card) => {
  const dac = card.pin('dac');
  const audio = card.audio();
  const irq = card.interrupt();
  const sampleClock = card.timer(() => {
    dma.request();
    sampleClock.start(SAMPLE_NS);
  });
  const dma = card.dma({
    write: (sample) => {
      dac.value = sample;
      audio.level = (sample - 0x80) / 0x80;
      dma.release();
    },
    terminalCount: () => {
      stop();
      irq.raise();
    },
  });

  function stop(): void {
    sampleClock.stop();
    dma.release();
  }

  card.ports({
    size: 2,
    read: (offset) => Number(offset === STATUS ? irq.pending : sampleClock.running),
    write: (offset, value) => {
      if (offset !== CONTROL) irq.clear();
      else if (value & 1) sampleClock.start(SAMPLE_NS);
      else stop();
    },
  });
});
