import { openBench } from 'mca-kit';
import { expect, test } from 'vitest';

test('three counts of the timer take 240 microseconds', async () => {
  const bench = await openBench(new URL('.', import.meta.url));
  bench.configure({ Interrupt: 'IRQ 7' });
  for (const [register, value] of [
    [2, 256 - 3],
    [4, 1],
  ]) {
    bench.writeIo(0x388, register);
    bench.writeIo(0x389, value);
  }

  bench.advance(238_000);
  expect([bench.activeIrqs, bench.readIo(0x388)]).toEqual([[], 0]);
  bench.advance(2_000);
  expect([bench.activeIrqs, bench.readIo(0x388), bench.findings]).toEqual([[7], 0xc0, []]);
});
