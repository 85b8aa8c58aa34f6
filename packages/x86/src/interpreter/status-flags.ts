import type { AccessSize } from '../pins.ts';
import type { Core } from '../state/core.ts';
import { Flag, maskOf, signOf } from '../state/registers.ts';

/** The condition codes. Each odd number is the opposite of the even one below it. */
export enum ConditionCode {
  Overflow = 0,
  Below = 2,
  Equal = 4,
  BelowOrEqual = 6,
  Sign = 8,
  Parity = 10,
  Less = 12,
  LessOrEqual = 14,
}

/** Bit n is set if n has an even number of ones. */
const EVEN_NIBBLES = 0x9669;

/** SF, ZF and PF. */
export function resultFlags(result: number, size: AccessSize): number {
  const isEven = (EVEN_NIBBLES >> ((result ^ (result >> 4)) & 0xf)) & 1;
  return (signOf(result, size) * Flag.SF) | ((result & maskOf(size)) === 0 ? Flag.ZF : 0) | (isEven * Flag.PF);
}

/** `carries` has a bit for each column that carried or borrowed. */
function setArithmeticFlags(cpu: Core, result: number, carries: number, size: AccessSize): void {
  const overflow = signOf(carries ^ (carries << 1), size) * Flag.OF;
  cpu.setFlags(Flag.Status, resultFlags(result, size) | signOf(carries, size) | ((carries << 1) & Flag.AF) | overflow);
}

export function addWithFlags(cpu: Core, a: number, b: number, size: AccessSize, carry: number = 0): number {
  const result = (a + b + carry) | 0;
  setArithmeticFlags(cpu, result, (a & b) | ((a | b) & ~result), size);
  return result;
}

export function subtractWithFlags(cpu: Core, a: number, b: number, size: AccessSize, borrow: number = 0): number {
  const result = (a - b - borrow) | 0;
  setArithmeticFlags(cpu, result, (~a & b) | ((~a | b) & result), size);
  return result;
}

export function logical(cpu: Core, result: number, size: AccessSize): number {
  cpu.setFlags(Flag.Status, resultFlags(result, size));
  return result;
}

/** Stands for SF differing from OF, in a bit that is no status flag. */
const LESS = 0x08;

/** For each even `ConditionCode`, the flags of which any one makes it hold. */
const CONDITION_FLAGS = [Flag.OF, Flag.CF, Flag.ZF, Flag.CF | Flag.ZF, Flag.SF, Flag.PF, LESS, LESS | Flag.ZF] as const;

/** Tests the condition in the low four bits of a Jcc or SETcc opcode. */
export function conditionHolds(eflags: number, opcode: number): boolean {
  const isLess = ((eflags & Flag.SF) !== 0) !== ((eflags & Flag.OF) !== 0);
  const flags = (eflags & Flag.Status) | (isLess ? LESS : 0);
  return ((flags & CONDITION_FLAGS[(opcode >> 1) & 7]) !== 0) !== ((opcode & 1) !== 0);
}
