import { type Bench, defineScript } from 'mca-kit';

function setRegister(bench: Bench, register: number, value: number): void {
  bench.writeIo(bench.ioBase(), register);
  bench.writeIo(bench.ioBase() + 1, value);
}

export default defineScript({
  interrupt: {
    provoke(bench) {
      setRegister(bench, 2, 0xff);
      setRegister(bench, 4, 0x01);
    },
    pending: (bench) => bench.readIo(bench.ioBase()) === 0xc0,
    clear(bench) {
      setRegister(bench, 4, 0x00);
      setRegister(bench, 4, 0x80);
    },
  },
});
