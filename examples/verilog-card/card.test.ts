import { openBench } from 'mca-kit';
import { expect, test } from 'vitest';

test('the card adds up a block, once its switch lets it', async (context) => {
  const bench = await openBench(new URL('.', import.meta.url));
  context.onTestFinished(() => bench.close());
  bench.configure({ Interrupt: 'IRQ 11', 'Arbitration Level': 'Level 6' });
  bench.setPin('hold', 1);

  bench.dmaToCard([100, 20, 3], {
    start: () => {
      bench.writeIo(0x340, 1);
      bench.advance(50_000);
      expect([bench.getPin('preempt_n'), bench.readIo(0x340)]).toEqual([undefined, 0]);
      bench.setPin('hold', 0);
    },
  });

  expect([bench.readIo(0x340), bench.activeIrqs, bench.findings]).toEqual([123, [11], []]);
});
