import { type Instruction, Operand } from '../decode/instruction.ts';
import type { FarMnemonic } from '../decode/mnemonics.ts';
import { callFar, jumpFar } from '../protection/far-transfers.ts';
import { Cause, enterInterrupt } from '../protection/interrupts.ts';
import { requireVirtual8086Iopl } from '../protection/privilege.ts';
import { returnFar, returnFromInterrupt } from '../protection/returns.ts';
import type { Core } from '../state/core.ts';
import { ProcessorFault, Vector } from '../state/fault.ts';
import { Flag, signExtend } from '../state/registers.ts';
import { type Handler, type Handlers, readDestination, readFarSelector, readMemory } from './operands.ts';

function selectorOf(cpu: Core, instruction: Instruction): number {
  return instruction.destination === Operand.Memory ? readFarSelector(cpu, instruction) : instruction.secondImmediate;
}

function throughPointer(transfer: typeof callFar): Handler {
  return (cpu, instruction) => {
    const offset = readDestination(cpu, instruction);
    transfer(cpu, selectorOf(cpu, instruction), offset, instruction.wordSize);
  };
}

export const FAR_HANDLERS: Handlers<FarMnemonic> = {
  jmpFar: throughPointer(jumpFar),
  callFar: throughPointer(callFar),
  retFar: (cpu, { wordSize, immediate }) => returnFar(cpu, wordSize, immediate),
  iret: (cpu, { wordSize }) => returnFromInterrupt(cpu, wordSize),
  int1: (cpu) => enterInterrupt(cpu, Vector.Debug, Cause.External),
  int3: (cpu) => enterInterrupt(cpu, Vector.Breakpoint, Cause.Software),

  int: (cpu, { immediate: vector }) => {
    requireVirtual8086Iopl(cpu);
    enterInterrupt(cpu, vector, Cause.Software);
  },

  into: (cpu) => {
    if (cpu.eflags & Flag.OF) enterInterrupt(cpu, Vector.Overflow, Cause.Software);
  },

  bound: (cpu, instruction) => {
    const { size } = instruction;
    const index = signExtend(readDestination(cpu, instruction), size);
    const lowest = signExtend(readMemory(cpu, instruction, size), size);
    const highest = signExtend(readMemory(cpu, instruction, size, size), size);
    if (index < lowest || index > highest) throw new ProcessorFault(Vector.BoundsCheck);
  },
};
