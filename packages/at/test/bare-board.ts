import { WrittenSectors } from '@mca-kit/sim';
import { IsaMachine, type IsaMachineOptions } from '../src/index.ts';

const SPIN = [0xeb, 0xfe];
const DONE_PORT = 0xe9;

/** A machine whose ROM only spins, so that a test is its firmware. The ROM's other bytes tell its halves apart. */
export function bareBoard(options: IsaMachineOptions = {}, romKb = 64) {
  const rom = new Uint8Array(romKb * 1024).fill(0xe1).fill(0xf1, -0x10000);
  rom.set(SPIN, rom.length - 16);
  const machine = new IsaMachine({ rom, ...options });
  const { bus, processor } = machine;
  machine.watchPorts((port) => port === DONE_PORT && machine.stop());
  return {
    machine,
    bus,
    out(port: number, ...values: number[]) {
      for (const value of values) bus.writeIo(port, value);
    },
    /** Runs machine code at 0:0600h, and gives the time that it took. */
    execute(code: number[], registers = {}): number {
      machine.writeMemory(0x600, [...code, 0xe6, DONE_PORT, ...SPIN]);
      processor.setRegisters({ cs: 0, eip: 0x600, ss: 0, esp: 0x600, ...registers });
      const startNs = machine.clock.nowNs;
      if (machine.run(1) !== 'stopped') throw new Error('the code did not end');
      return machine.clock.nowNs - startNs;
    },
    rules: () => bus.monitor.findings.map(({ rule }) => rule),
  };
}

export type BareBoard = ReturnType<typeof bareBoard>;

/** The manual's start-up words, with every level unmasked. */
export function startInterrupts({ out }: BareBoard): void {
  out(0x20, 0x11);
  out(0x21, 0x08, 0x04, 0x01, 0x00);
  out(0xa0, 0x11);
  out(0xa1, 0x70, 0x02, 0x01, 0x00);
}

/** As a `FixedDisk`. */
export function rawDisk(cylinders: number, heads: number, sectorsPerTrack: number) {
  const bytes = new Uint8Array(cylinders * heads * sectorsPerTrack * 512);
  return { bytes, cylinders, heads, sectorsPerTrack, written: new WrittenSectors(bytes), modified: false };
}

export const wordAt = (bytes: Uint8Array, offset: number) => bytes[offset] | (bytes[offset + 1] << 8);
