import { openBench } from 'mca-kit';
import { expect, test } from 'vitest';

test('the card adds up a block wherever its jumpers put it', async (context) => {
  const bench = await openBench(new URL('.', import.meta.url));
  context.onTestFinished(() => bench.close());
  bench.configure({ 'I/O Address': '350h', Interrupt: 'IRQ 3', 'DMA Channel': 'Channel 3' });

  bench.dmaToCard([100, 20, 3], { start: () => bench.writeIo(0x350, 1) });

  // It decodes ten address bits, so it answers at 750h too.
  expect([0x340, 0x350, 0x750].map((port) => bench.readIo(port))).toEqual([0xff, 123, 123]);
  expect([bench.activeIrqs, bench.findings]).toEqual([[3], []]);
});
