import { defineScript } from 'mca-kit';

export default defineScript({
  interrupt: {
    provoke: (bench) => bench.writeIo(bench.ioBase(), 0),
    pending: (bench) => bench.readIo(bench.ioBase() + 1) === 1,
    clear: (bench) => void bench.readIo(bench.ioBase()),
  },
});
