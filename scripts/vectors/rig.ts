import { formatHex } from '@mca-kit/sim';
import { PhysicalMemory, Processor, type RegisterName } from '@mca-kit/x86';
import { is286, type MooFile, type Vector } from './moo.ts';
import { undefinedFlags } from './undefined-flags.ts';

const RAM_BYTES = 16 << 20;
const CLOCK_LIMIT = 2_000_000;
const ALL_ONES = 0xffff_ffff;
const SELECTORS: readonly string[] = ['cs', 'ds', 'es', 'fs', 'gs', 'ss'];

/** In real mode a 286 holds flags 15 to 12 at zero. The 386EX's capture has ones in its reserved bits. */
const FLAGS_OF_286 = 0x0fff;
const FLAGS_OF_386 = 0x3_7fd7;
const CR0_OF_386 = 0x8000_001f;

/** A processor with 16 MB of RAM, and ports that read as all ones. */
export class Rig {
  private readonly memory: PhysicalMemory = new PhysicalMemory(0);
  private readonly ram: Uint8Array = new Uint8Array(RAM_BYTES);
  /** Nothing is mapped, so that the bus sees every write and a stray one cannot hide. */
  private readonly written: Set<number> = new Set();
  private readonly cpu: Processor = new Processor({
    memory: this.memory,
    bus: {
      readMemory: (address, size) => this.read(address, size),
      writeMemory: (address, size, value) => this.write(address, size, value),
      readPort: () => ALL_ONES,
      writePort: () => {},
      acknowledgeInterrupt: () => 0,
      shutdown: () => {},
    },
  });

  /** Runs one test and lists how the outcome differs from the real chip's. */
  run(file: MooFile, vector: Vector): string[] {
    const { before } = vector;
    for (const [address, value] of before.ram) this.ram[address] = value;
    const eflags = (before.registers.eflags ?? 0) & (is286(file) ? FLAGS_OF_286 : FLAGS_OF_386);
    this.cpu.reset();
    this.cpu.setRegisters({ ...before.registers, eflags });

    const halted = this.cpu.run(CLOCK_LIMIT) === 'halted';
    const masks = { ...file.masks, ...vector.after.masks };
    const flagsMask = (masks.eflags ?? ALL_ONES) & ~undefinedFlags(vector);
    masks.eflags = flagsMask & (is286(file) ? FLAGS_OF_286 : FLAGS_OF_386);
    masks.cr0 = CR0_OF_386;
    if (is286(file)) masks.eip = 0xffff;
    const differences = [...this.compareRegisters(vector, masks), ...this.compareMemory(vector, masks.eflags)];

    for (const address of [...before.ram.keys(), ...this.written]) this.ram[address] = 0;
    this.written.clear();
    return halted ? differences : ['it never halted'];
  }

  private *compareRegisters({ before, after }: Vector, masks: MooFile['masks']): Iterable<string> {
    const actual = this.cpu.registers();
    for (const [name, expected] of Object.entries({ ...before.registers, ...after.registers })) {
      const mask = SELECTORS.includes(name) ? 0xffff : (masks[name as RegisterName] ?? ALL_ONES);
      yield* compare(name, actual[name as RegisterName], expected, mask);
    }
  }

  private *compareMemory({ before, after, exception }: Vector, flagsMask: number): Iterable<string> {
    // The file's own address for the pushed flags lacks bit 0.
    const { ss = 0, esp = 0 } = { ...before.registers, ...after.registers };
    const flagsAddress = exception === undefined ? Number.NaN : (ss & 0xffff) * 16 + ((esp + 4) & 0xffff);
    for (const address of new Set([...after.ram.keys(), ...this.written])) {
      const flagsByte = address - flagsAddress;
      const mask = flagsByte === 0 || flagsByte === 1 ? (flagsMask >> (8 * flagsByte)) & 0xff : 0xff;
      const expected = after.ram.get(address) ?? before.ram.get(address);
      if (expected === undefined) yield `[${hex(address)}] was written`;
      else yield* compare(`[${hex(address)}]`, this.ram[address], expected, mask);
    }
  }

  private read(address: number, size: number): number {
    let value = 0;
    for (let byte = 0; byte < size; byte++) value |= this.ram[(address + byte) % RAM_BYTES] << (8 * byte);
    return value >>> 0;
  }

  private write(address: number, size: number, value: number): void {
    for (let byte = 0; byte < size; byte++) {
      this.written.add((address + byte) % RAM_BYTES);
      this.ram[(address + byte) % RAM_BYTES] = value >> (8 * byte);
    }
  }
}

function compare(name: string, actual: number, expected: number, mask: number): string[] {
  return (actual ^ expected) & mask ? [`${name} is ${hex(actual & mask)}, not ${hex(expected & mask)}`] : [];
}

function hex(value: number): string {
  return formatHex(value >>> 0);
}
