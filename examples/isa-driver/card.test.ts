import { openBench } from 'mca-kit';
import { expect, test } from 'vitest';

test('the interrupt stays until the reading is taken', async () => {
  const bench = await openBench(new URL('.', import.meta.url));
  bench.configure({ Interrupt: 'IRQ 5' });
  bench.writeIo(0x300, 0);

  expect(bench.waitForIrq()).toBe(5);
  expect([bench.readIo(0x301), bench.activeIrqs]).toEqual([1, [5]]);
  expect([bench.readIo(0x300), bench.activeIrqs]).toEqual([0x42, []]);
});
