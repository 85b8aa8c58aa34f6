import type { StackMnemonic } from '../decode/mnemonics.ts';
import { moveStack, pop, push, stackOffset, stackSize } from '../state/core.ts';
import { maskOf, Reg } from '../state/registers.ts';
import { type Handlers, readDestination, writeDestination } from './operands.ts';

export const LEVEL_MASK = 31;

const REGISTER_COUNT = 8;

export const STACK_HANDLERS: Handlers<StackMnemonic> = {
  push: (cpu, instruction) => push(cpu, instruction.wordSize, readDestination(cpu, instruction)),
  pop: (cpu, instruction) => writeDestination(cpu, instruction, pop(cpu, instruction.wordSize)),

  pusha: (cpu, { wordSize }) => {
    // The 386 stores from the lowest address up.
    for (let register = Reg.DI; register >= Reg.AX; register--) {
      cpu.write(cpu.ss, stackOffset(cpu, -wordSize * (register + 1)), wordSize, cpu.registers[register]);
    }
    moveStack(cpu, -wordSize * REGISTER_COUNT);
  },

  popa: (cpu, { wordSize }) => {
    // Each register is loaded as it is read, so a fault leaves some changed. ESP is loaded too, and then only as much
    // is put back as is the stack pointer.
    for (let register = Reg.DI; register >= Reg.AX; register--) {
      const value = pop(cpu, wordSize);
      const pointer = cpu.registers[Reg.SP];
      cpu.set(register, wordSize, value);
      cpu.set(Reg.SP, stackSize(cpu), pointer);
    }
  },

  enter: (cpu, { wordSize, immediate: localBytes, secondImmediate }) => {
    const level = secondImmediate & LEVEL_MASK;
    cpu.charge(level * cpu.model.clocks.frameLevel);
    push(cpu, wordSize, cpu.registers[Reg.BP]);
    const frame = cpu.registers[Reg.SP];
    for (let outer = 1; outer < level; outer++) {
      const offset = (cpu.registers[Reg.BP] - outer * wordSize) & maskOf(stackSize(cpu));
      push(cpu, wordSize, cpu.read(cpu.ss, offset, wordSize));
    }
    if (level > 0) push(cpu, wordSize, frame);
    moveStack(cpu, -localBytes);
    cpu.checkWrite(cpu.ss, stackOffset(cpu, 0), wordSize);
    cpu.set(Reg.BP, wordSize, frame);
  },

  leave: (cpu, { wordSize }) => {
    cpu.set(Reg.SP, stackSize(cpu), cpu.registers[Reg.BP]);
    cpu.set(Reg.BP, wordSize, pop(cpu, wordSize));
  },
};
