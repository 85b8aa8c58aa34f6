import type { ShiftMnemonic } from '../decode/mnemonics.ts';
import type { AccessSize } from '../pins.ts';
import type { Core } from '../state/core.ts';
import { Flag, signExtend, signOf } from '../state/registers.ts';
import { type Handler, type Handlers, readForUpdate, readOperand, readSource, writeDestination } from './operands.ts';
import { resultFlags } from './status-flags.ts';

// Intel defines OF only for a count of 1, and AF not at all. The 386 works OF out in the same way for every count,
// and sets AF.

export const COUNT_MASK = 31;

/** `count` is 1 to 31. */
type Shift = (cpu: Core, value: number, count: number, size: AccessSize) => number;
type DoubleShift = (cpu: Core, value: number, filler: number, count: number, size: AccessSize) => number;

function movedLeft(cpu: Core, result: number, carry: number, size: AccessSize): number {
  cpu.setFlags(Flag.CF | Flag.OF, carry | ((signOf(result, size) ^ carry) * Flag.OF));
  return result;
}

function movedRight(cpu: Core, result: number, carry: number, size: AccessSize): number {
  cpu.setFlags(Flag.CF | Flag.OF, carry | (signOf(result ^ (result << 1), size) * Flag.OF));
  return result;
}

function shifted(cpu: Core, result: number, size: AccessSize): number {
  cpu.setFlags(Flag.SF | Flag.ZF | Flag.PF | Flag.AF, resultFlags(result, size) | Flag.AF);
  return result;
}

/** The 386's shifter holds four copies of a byte, so 16 and 24 places leave the same carry as 8. */
function carryCount(count: number, size: AccessSize): number {
  return size === 1 && (count & 7) === 0 ? 8 : count;
}

export function rotateLeft(value: number, count: number, size: AccessSize): number {
  const bits = 8 * size;
  const distance = count & (bits - 1);
  return (value << distance) | (value >>> (bits - distance));
}

function single(shift: Shift): Handler {
  return (cpu, instruction) => {
    const value = readForUpdate(cpu, instruction);
    const count = readSource(cpu, instruction) & COUNT_MASK;
    if (count !== 0) writeDestination(cpu, instruction, shift(cpu, value, count, instruction.size));
  };
}

function double(shift: DoubleShift): Handler {
  return (cpu, instruction) => {
    const { size } = instruction;
    const value = readForUpdate(cpu, instruction);
    const count = readOperand(cpu, instruction, instruction.third, 1) & COUNT_MASK;
    if (count === 0) return;
    const filler = readSource(cpu, instruction);
    // Beyond 16 places a word has left altogether, and the filler follows itself in.
    const isBeyond = count > 8 * size;
    const result = shift(cpu, isBeyond ? filler : value, filler, isBeyond ? count - 8 * size : count, size);
    writeDestination(cpu, instruction, shifted(cpu, result, size));
  };
}

export const SHIFT_HANDLERS: Handlers<ShiftMnemonic> = {
  shl: single((cpu, value, count, size) => {
    const carry = signOf(value << (carryCount(count, size) - 1), size);
    return shifted(cpu, movedLeft(cpu, value << count, carry, size), size);
  }),

  shr: single((cpu, value, count, size) => {
    const carry = (value >>> (carryCount(count, size) - 1)) & 1;
    return shifted(cpu, movedRight(cpu, value >>> count, carry, size), size);
  }),

  sar: single((cpu, value, count, size) => {
    const signed = signExtend(value, size);
    return shifted(cpu, movedRight(cpu, signed >> count, (signed >> (count - 1)) & 1, size), size);
  }),

  rol: single((cpu, value, count, size) => {
    const result = rotateLeft(value, count, size);
    return movedLeft(cpu, result, result & 1, size);
  }),

  ror: single((cpu, value, count, size) => {
    const result = rotateLeft(value, -count, size);
    return movedRight(cpu, result, signOf(result, size), size);
  }),

  rcl: single((cpu, value, count, size) => {
    let result = value;
    for (let step = 0; step < count; step++) {
      result = movedLeft(cpu, (result << 1) | (cpu.eflags & Flag.CF), signOf(result, size), size);
    }
    return result;
  }),

  rcr: single((cpu, value, count, size) => {
    let result = value;
    for (let step = 0; step < count; step++) {
      result = movedRight(cpu, (result >>> 1) | ((cpu.eflags & Flag.CF) << (8 * size - 1)), result & 1, size);
    }
    return result;
  }),

  shld: double((cpu, value, filler, count, size) => {
    const result = (value << count) | (filler >>> (8 * size - count));
    return movedLeft(cpu, result, signOf(value << (count - 1), size), size);
  }),

  shrd: double((cpu, value, filler, count, size) => {
    const result = (value >>> count) | (filler << (8 * size - count));
    return movedRight(cpu, result, (value >>> (count - 1)) & 1, size);
  }),
};
