import type { MoveMnemonic } from '../decode/mnemonics.ts';
import { Flag, maskOf, Reg, signExtend, signOf } from '../state/registers.ts';
import { effectiveAddress, type Handlers, readForUpdate, readSource, writeDestination } from './operands.ts';

export const MOVE_HANDLERS: Handlers<MoveMnemonic> = {
  nop: () => {},
  mov: (cpu, instruction) => writeDestination(cpu, instruction, readSource(cpu, instruction)),
  movzx: (cpu, instruction) => writeDestination(cpu, instruction, readSource(cpu, instruction)),
  lea: (cpu, instruction) => writeDestination(cpu, instruction, effectiveAddress(cpu, instruction)),
  cbw: (cpu, { size }) => cpu.set(Reg.AX, size, signExtend(cpu.registers[Reg.AX], size === 2 ? 1 : 2)),
  cwd: (cpu, { size }) => cpu.set(Reg.DX, size, -signOf(cpu.registers[Reg.AX], size)),
  salc: (cpu) => cpu.set(Reg.AX, 1, -(cpu.eflags & Flag.CF)),

  movsx: (cpu, instruction) => {
    writeDestination(cpu, instruction, signExtend(readSource(cpu, instruction), instruction.sourceSize));
  },

  xchg: (cpu, instruction) => {
    const value = readForUpdate(cpu, instruction);
    writeDestination(cpu, instruction, readSource(cpu, instruction));
    cpu.set(instruction.source, instruction.size, value);
  },

  // Intel leaves the 16-bit form undefined. The chip clears the register.
  bswap: (cpu, { destination, size }) => {
    const value = cpu.get(destination, size);
    cpu.set(destination, size, (value << 24) | ((value & 0xff00) << 8) | ((value >> 8) & 0xff00) | (value >>> 24));
  },

  xlat: (cpu, { segment, addressSize }) => {
    const offset = (cpu.registers[Reg.BX] + cpu.get(Reg.AX, 1)) & maskOf(addressSize);
    cpu.set(Reg.AX, 1, cpu.read(cpu.segments[segment], offset, 1));
  },
};
