import type { DecimalMnemonic } from '../decode/mnemonics.ts';
import type { Core } from '../state/core.ts';
import { ProcessorFault, Vector } from '../state/fault.ts';
import { AH, Flag, Reg } from '../state/registers.ts';
import type { Handlers } from './operands.ts';
import { addWithFlags, logical, subtractWithFlags } from './status-flags.ts';

// The flags that Intel leaves undefined come out of the addition or subtraction that makes the correction.

function lowDigitOverflowed(cpu: Core): boolean {
  return (cpu.get(Reg.AX, 1) & 0xf) > 9 || (cpu.eflags & Flag.AF) !== 0;
}

function adjustPacked(cpu: Core, operation: typeof addWithFlags): void {
  const value = cpu.get(Reg.AX, 1);
  const low = lowDigitOverflowed(cpu);
  const high = value > 0x99 || (cpu.eflags & Flag.CF) !== 0;
  cpu.set(Reg.AX, 1, operation(cpu, value, (low ? 0x06 : 0) | (high ? 0x60 : 0), 1));
  cpu.setFlags(Flag.AF, low ? -1 : 0);
  if (high) cpu.eflags |= Flag.CF;
}

function adjustUnpacked(cpu: Core, operation: typeof addWithFlags, direction: 1 | -1): void {
  const overflowed = lowDigitOverflowed(cpu);
  const ax = cpu.get(Reg.AX, 2);
  operation(cpu, ax & 0xff, overflowed ? 6 : 0, 1);
  cpu.set(Reg.AX, 2, (overflowed ? ax + direction * 0x106 : ax) & 0xff0f);
  cpu.setFlags(Flag.AF | Flag.CF, overflowed ? -1 : 0);
}

export const DECIMAL_HANDLERS: Handlers<DecimalMnemonic> = {
  daa: (cpu) => adjustPacked(cpu, addWithFlags),
  das: (cpu) => adjustPacked(cpu, subtractWithFlags),
  aaa: (cpu) => adjustUnpacked(cpu, addWithFlags, 1),
  aas: (cpu) => adjustUnpacked(cpu, subtractWithFlags, -1),

  aam: (cpu, { immediate: radix }) => {
    const value = cpu.get(Reg.AX, 1);
    if (radix === 0) {
      // The first step of the division has set the flags by then.
      logical(cpu, value >> 1, 1);
      throw new ProcessorFault(Vector.DivideError);
    }
    cpu.set(AH, 1, Math.trunc(value / radix));
    cpu.set(Reg.AX, 1, logical(cpu, value % radix, 1));
  },

  aad: (cpu, { immediate: radix }) => {
    cpu.set(Reg.AX, 2, addWithFlags(cpu, cpu.get(Reg.AX, 1), (cpu.get(AH, 1) * radix) & 0xff, 1) & 0xff);
  },
};
