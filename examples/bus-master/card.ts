// A bursting bus master that copies words within the first 64 KB. It decodes its own level and fairness bits.
import { defineAdapter } from 'mca-kit';

const SOURCE = 0;
const TARGET = 2;
/** Writing the number of words starts the copy, and 0 stops it. It counts down. */
const COUNT = 4;
const LEVEL_BITS = 0x0f;
const FAIRNESS_BIT = 0x10;

export default defineAdapter((card) => {
  const bytes = new Uint8Array(6);
  const registers = new DataView(bytes.buffer);

  /** Gives a register's value, and then steps it. */
  function step(register: number, by: number): number {
    const value = registers.getUint16(register, true);
    registers.setUint16(register, value + by, true);
    return value;
  }

  const master = card.busMaster({
    level: () => card.pos[1] & LEVEL_BITS,
    fairness: () => (card.pos[1] & FAIRNESS_BIT) !== 0,
    burst: true,
    transfer: (bus) => {
      const word = bus.readMemory(step(SOURCE, 2), 2);
      bus.writeMemory(step(TARGET, 2), word, 2);
      if (step(COUNT, -1) === 1) master.release();
    },
  });

  card.ports({
    size: bytes.length,
    width: 16,
    read: (offset, size) => (size === 2 ? registers.getUint16(offset, true) : bytes[offset]),
    write: (offset, value, size) => {
      if (size === 2) registers.setUint16(offset, value, true);
      else bytes[offset] = value;
      if (offset + size < bytes.length) return;
      if (registers.getUint16(COUNT, true) > 0) master.request();
      else master.release();
    },
  });
  card.onReset(() => bytes.fill(0));
});
