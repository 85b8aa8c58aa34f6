import type { FlagMnemonic } from '../decode/mnemonics.ts';
import { changeableFlags, requireIopl, requireVirtual8086Iopl } from '../protection/privilege.ts';
import { pop, push, Shadow } from '../state/core.ts';
import { AH, Flag } from '../state/registers.ts';
import type { Handlers } from './operands.ts';

export const FLAG_HANDLERS: Handlers<FlagMnemonic> = {
  clc: (cpu) => cpu.setFlags(Flag.CF, 0),
  stc: (cpu) => cpu.setFlags(Flag.CF, Flag.CF),
  cmc: (cpu) => cpu.setFlags(Flag.CF, ~cpu.eflags),
  cld: (cpu) => cpu.setFlags(Flag.DF, 0),
  std: (cpu) => cpu.setFlags(Flag.DF, Flag.DF),
  lahf: (cpu) => cpu.set(AH, 1, cpu.eflags),
  sahf: (cpu) => cpu.setFlags(Flag.LowStatus, cpu.get(AH, 1)),

  cli: (cpu) => {
    requireIopl(cpu);
    cpu.eflags &= ~Flag.IF;
  },

  sti: (cpu) => {
    requireIopl(cpu);
    if (!(cpu.eflags & Flag.IF)) cpu.shadow = Shadow.Intr;
    cpu.eflags |= Flag.IF;
  },

  pushf: (cpu, { wordSize }) => {
    requireVirtual8086Iopl(cpu);
    push(cpu, wordSize, cpu.eflags & ~(Flag.VM | Flag.RF));
  },

  popf: (cpu, { wordSize }) => {
    requireVirtual8086Iopl(cpu);
    cpu.setFlags(changeableFlags(cpu, wordSize), pop(cpu, wordSize));
  },
};
