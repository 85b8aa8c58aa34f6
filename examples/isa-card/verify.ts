import { type Bench, defineScript } from 'mca-kit';

const START = 1;
const STOP = 0;

function control(bench: Bench, value: number): void {
  bench.writeIo(bench.ioBase(), value);
}

export default defineScript({
  interrupt: {
    provoke: (bench) => bench.dmaToCard([1, 2], { start: () => control(bench, START) }),
    pending: (bench) => bench.readIo(bench.ioBase() + 1) === 1,
    clear: (bench) => bench.writeIo(bench.ioBase() + 1, 0),
  },
  arbitration: {
    provoke: (bench) => control(bench, START),
    clear: (bench) => control(bench, STOP),
  },
});
