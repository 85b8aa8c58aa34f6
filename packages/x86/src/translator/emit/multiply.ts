import { type Instruction, Operand } from '../../decode/instruction.ts';
import type { MultiplyMnemonic } from '../../decode/mnemonics.ts';
import { upperAccumulator, WIDE_DIVISION_CLOCKS } from '../../interpreter/multiply.ts';
import type { AccessSize } from '../../pins.ts';
import { Flag, Reg } from '../../state/registers.ts';
import {
  add,
  atTop,
  below,
  extendSign,
  mul,
  narrow,
  notBelow,
  notEqual,
  sar,
  sub,
  truncate,
  type Value,
  wide,
  widen,
  wideQuotient,
} from '../wasm/operators.ts';
import type { Emitters } from './emitter.ts';
import type { Frame } from './frame.ts';
import { emitDestination, emitSource, readImmediate } from './operands.ts';
import type { Writer } from './writer.ts';

function extend(value: Value, size: AccessSize, isSigned: boolean): Value {
  return isSigned ? widen(extendSign(value, size), true) : widen(truncate(value, size));
}

/** Sets CF and OF if the product does not fit in its lower half. Gives the upper half. */
function multiply(f: Frame, a: Value, b: Value, size: AccessSize, isSigned: boolean): Value {
  const product = wide.mul(extend(a, size, isSigned), extend(b, size, isSigned));
  const upper = f.hold(narrow(wide.shr(product, widen(8 * size))));
  f.set(f.flags.carry, notEqual(upper, isSigned ? sar(atTop(mul(a, b), size), 31) : 0));
  f.set(f.flags.overflow, sub(0, f.flags.carry));
  return upper;
}

function multiplyAccumulator(w: Writer, instruction: Instruction, isSigned: boolean): void {
  const { f } = w;
  const { size } = instruction;
  const b = emitDestination(w, instruction);
  const a = f.hold(f.register(Reg.AX, size));
  f.setRegister(upperAccumulator(size), size, multiply(f, a, b, size, isSigned));
  f.setRegister(Reg.AX, size, mul(a, b));
}

function divide(w: Writer, instruction: Instruction, isSigned: boolean): void {
  const { f } = w;
  const { size } = instruction;
  const divisor = emitDestination(w, instruction);
  const upper = f.register(upperAccumulator(size), size);
  const lower = f.register(Reg.AX, size);
  const dividend = wide.or(wide.shl(extend(upper, size, isSigned), widen(8 * size)), widen(lower));
  const wideResult = wideQuotient(dividend, extend(divisor, size, isSigned), isSigned);

  // A signed divisor of -1 could make the host's own division trap.
  w.bailIf(isSigned ? below(add(extendSign(divisor, size), 1), 2) : notBelow(upper, divisor));
  const quotient = f.hold(narrow(wideResult));
  if (isSigned) w.bailIf(wide.notEqual(wideResult, extend(quotient, size, true)));

  if (size === 4) w.chargeAlways(WIDE_DIVISION_CLOCKS);
  f.setRegister(upperAccumulator(size), size, sub(lower, mul(quotient, divisor)));
  f.setRegister(Reg.AX, size, quotient);
  f.flags.setLogical(quotient, size);
  f.set(f.flags.adjust, Flag.AF);
}

export const MULTIPLY_EMITTERS: Emitters<MultiplyMnemonic> = {
  mul: (w, instruction) => multiplyAccumulator(w, instruction, false),
  imul: (w, instruction) => multiplyAccumulator(w, instruction, true),
  div: (w, instruction) => divide(w, instruction, false),
  idiv: (w, instruction) => divide(w, instruction, true),

  imulShort: (w, instruction) => {
    const a = emitSource(w, instruction);
    const { third, size } = instruction;
    const b = third === Operand.Immediate ? readImmediate(w, size) : emitDestination(w, instruction);
    multiply(w.f, a, b, size, true);
    w.f.setRegister(instruction.destination, size, mul(a, b));
  },
};
