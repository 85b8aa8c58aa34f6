import { type Instruction, Operand } from '../decode/instruction.ts';
import type { MultiplyMnemonic } from '../decode/mnemonics.ts';
import type { AccessSize } from '../pins.ts';
import type { Core } from '../state/core.ts';
import { ProcessorFault, Vector } from '../state/fault.ts';
import { AH, Flag, maskOf, Reg, signExtend, signOf } from '../state/registers.ts';
import { type Handlers, readDestination, readSource, writeDestination } from './operands.ts';
import { resultFlags } from './status-flags.ts';

/** A division takes a clock for each bit, and the opcode map has the figure for 16. */
export const WIDE_DIVISION_CLOCKS = 16;

const DROPPED_BIT = 0x4000;

/** AH, DX or EDX. */
export function upperAccumulator(size: AccessSize): number {
  return size === 1 ? AH : Reg.DX;
}

function extend(value: number, size: AccessSize, isSigned: boolean): number {
  return isSigned ? signExtend(value, size) : value >>> 0;
}

function upperProduct(a: number, b: number, size: AccessSize): number {
  if (size < 4) return (a * b) >> (8 * size);
  // A double holds 53 bits, so multiply by half of b at a time.
  const lower = Math.floor((a * (b & 0xffff)) / 0x1_0000);
  return Math.floor((a * Math.floor(b / 0x1_0000) + lower) / 0x1_0000) | 0;
}

/** Sets CF and OF if the product does not fit in its lower half. Returns the upper half. */
function multiply(cpu: Core, a: number, b: number, size: AccessSize, isSigned: boolean): number {
  const upper = upperProduct(extend(a, size, isSigned), extend(b, size, isSigned), size);
  const filler = isSigned ? -signOf(Math.imul(a, b), size) : 0;
  cpu.setFlags(Flag.CF | Flag.OF, (upper ^ filler) & maskOf(size) ? -1 : 0);
  return upper;
}

function multiplyAccumulator(cpu: Core, instruction: Instruction, isSigned: boolean): void {
  const { size } = instruction;
  const a = cpu.get(Reg.AX, size);
  const b = readDestination(cpu, instruction);
  cpu.set(upperAccumulator(size), size, multiply(cpu, a, b, size, isSigned));
  cpu.set(Reg.AX, size, Math.imul(a, b));
}

function exactQuotient(upper: number, lower: number, divisor: number, size: AccessSize): number {
  const dividend = upper * 2 ** (8 * size) + lower;
  // Below 2^52 the division of doubles cannot round up to the next whole number.
  if (Math.abs(dividend) < 2 ** 52) return Math.trunc(dividend / divisor);
  return Number(((BigInt(upper) << 32n) + BigInt(lower)) / BigInt(divisor));
}

/**
 * IDIV of a byte drops the top bit of its partial remainder. So a dividend that is too large by just that bit gives a
 * quotient of -128, and no exception.
 */
function passesForLeastByte(ax: number, divisor: number): boolean {
  const dividend = signExtend(ax, 2);
  const remainder = Math.abs(dividend) - DROPPED_BIT - 128 * Math.abs(divisor);
  return dividend * divisor < 0 && remainder >= (dividend < 0 ? 1 : 0) && remainder < Math.abs(divisor);
}

function divide(cpu: Core, instruction: Instruction, isSigned: boolean): void {
  const { size } = instruction;
  const divisor = extend(readDestination(cpu, instruction), size, isSigned);
  if (size === 4) cpu.charge(WIDE_DIVISION_CLOCKS);
  if (divisor === 0) throw new ProcessorFault(Vector.DivideError);

  const upper = extend(cpu.get(upperAccumulator(size), size), size, isSigned);
  const lower = cpu.get(Reg.AX, size) >>> 0;
  const slipsThrough = isSigned && size === 1 && passesForLeastByte(cpu.get(Reg.AX, 2), divisor);
  const quotient = slipsThrough ? -128 : exactQuotient(upper, lower, divisor, size);
  if (extend(quotient & maskOf(size), size, isSigned) !== quotient) throw new ProcessorFault(Vector.DivideError);

  cpu.set(Reg.AX, size, quotient);
  cpu.set(upperAccumulator(size), size, lower - Math.imul(quotient, divisor));
  // The flags are undefined, but software takes a processor that leaves them alone for a Cyrix or a NexGen.
  cpu.setFlags(Flag.Status, resultFlags(quotient, size) | Flag.AF);
}

export const MULTIPLY_HANDLERS: Handlers<MultiplyMnemonic> = {
  mul: (cpu, instruction) => multiplyAccumulator(cpu, instruction, false),
  imul: (cpu, instruction) => multiplyAccumulator(cpu, instruction, true),
  div: (cpu, instruction) => divide(cpu, instruction, false),
  idiv: (cpu, instruction) => divide(cpu, instruction, true),

  imulShort: (cpu, instruction) => {
    const a = readSource(cpu, instruction);
    const b = instruction.third === Operand.Immediate ? instruction.immediate : readDestination(cpu, instruction);
    multiply(cpu, a, b, instruction.size, true);
    writeDestination(cpu, instruction, Math.imul(a, b));
  },
};
