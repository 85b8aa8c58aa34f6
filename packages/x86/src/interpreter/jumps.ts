import { type Instruction, Operand } from '../decode/instruction.ts';
import type { JumpMnemonic } from '../decode/mnemonics.ts';
import { type Core, moveStack, pop, push } from '../state/core.ts';
import { generalProtection } from '../state/fault.ts';
import { Flag, maskOf, Reg } from '../state/registers.ts';
import { type Handler, type Handlers, readDestination } from './operands.ts';
import { conditionHolds } from './status-flags.ts';

export function relativeTarget({ immediate, wordSize }: Instruction, nextEip: number): number {
  return (nextEip + immediate) & maskOf(wordSize);
}

function withinCode(cpu: Core, eip: number): number {
  if (eip >>> 0 > cpu.cs.limit) throw generalProtection();
  return eip;
}

function target(cpu: Core, instruction: Instruction): number {
  const isRelative = instruction.destination === Operand.Relative;
  return withinCode(cpu, isRelative ? relativeTarget(instruction, cpu.eip) : readDestination(cpu, instruction));
}

function jumpIf(cpu: Core, instruction: Instruction, condition: boolean): void {
  if (!condition) return;
  cpu.eip = target(cpu, instruction);
  cpu.charge(cpu.model.clocks.takenJump);
}

function loopWhile(condition: (eflags: number) => boolean): Handler {
  return (cpu, instruction) => {
    const count = cpu.get(Reg.CX, instruction.addressSize);
    jumpIf(cpu, instruction, count !== 1 && condition(cpu.eflags));
    cpu.set(Reg.CX, instruction.addressSize, count - 1);
  };
}

export const JUMP_HANDLERS: Handlers<JumpMnemonic> = {
  jcc: (cpu, instruction) => jumpIf(cpu, instruction, conditionHolds(cpu.eflags, instruction.opcode)),
  jcxz: (cpu, instruction) => jumpIf(cpu, instruction, cpu.get(Reg.CX, instruction.addressSize) === 0),
  loop: loopWhile(() => true),
  loope: loopWhile((eflags) => (eflags & Flag.ZF) !== 0),
  loopne: loopWhile((eflags) => (eflags & Flag.ZF) === 0),

  jmp: (cpu, instruction) => {
    cpu.eip = target(cpu, instruction);
  },

  call: (cpu, instruction) => {
    const eip = target(cpu, instruction);
    push(cpu, instruction.wordSize, cpu.eip);
    cpu.eip = eip;
  },

  ret: (cpu, { wordSize, immediate: parameterBytes }) => {
    cpu.eip = withinCode(cpu, pop(cpu, wordSize));
    moveStack(cpu, parameterBytes);
  },
};
