import type { ArithmeticMnemonic } from '../../decode/mnemonics.ts';
import type { AccessSize } from '../../pins.ts';
import { Reg } from '../../state/registers.ts';
import {
  add,
  and,
  atTop,
  type Binary,
  below,
  equal,
  or,
  select,
  shr,
  sub,
  topBit,
  type Value,
  xor,
} from '../wasm/operators.ts';
import type { Emitter, Emitters } from './emitter.ts';
import type { Frame } from './frame.ts';
import { destination, emitDestination, emitSource } from './operands.ts';

/** Sets the flags and gives the result. The operands must keep their values. */
type Operation = (f: Frame, a: Value, b: Value, size: AccessSize) => Value;

function setAllButCarry(f: Frame, a: Value, b: Value, result: Value, overflows: Value, size: AccessSize): void {
  f.flags.setResult(result, size);
  f.set(f.flags.adjust, xor(xor(a, b), result));
  f.set(f.flags.overflow, atTop(overflows, size));
}

function increase(f: Frame, a: Value, b: Value, size: AccessSize, carry: Value = 0): Value {
  const result = f.hold(add(add(a, b), carry));
  setAllButCarry(f, a, b, result, and(xor(result, a), xor(result, b)), size);
  return result;
}

function decrease(f: Frame, a: Value, b: Value, size: AccessSize, borrow: Value = 0): Value {
  const result = f.hold(sub(sub(a, b), borrow));
  setAllButCarry(f, a, b, result, and(xor(a, b), xor(a, result)), size);
  return result;
}

export function addition(f: Frame, a: Value, b: Value, size: AccessSize): Value {
  const result = increase(f, a, b, size);
  f.set(f.flags.carry, size === 4 ? below(result, a) : shr(result, 8 * size));
  return result;
}

export function subtraction(f: Frame, a: Value, b: Value, size: AccessSize): Value {
  f.set(f.flags.carry, below(a, b));
  return decrease(f, a, b, size);
}

/** The carry out of the top bit differs from the carry into it exactly when the result overflows. */
function withCarry(operation: typeof increase): Operation {
  return (f, a, b, size) => {
    const result = operation(f, a, b, size, f.flags.carry);
    f.set(f.flags.carry, xor(topBit(f.flags.adjust, size), topBit(f.flags.overflow, 4)));
    return result;
  };
}

function logical(operator: Binary): Operation {
  return (f, a, b, size) => {
    const result = f.hold(operator(a, b));
    f.flags.setLogical(result, size);
    return result;
  };
}

function binary(operation: Operation): Emitter {
  return (w, instruction) => {
    const target = destination(w, instruction);
    target.write(operation(w.f, target.read(), emitSource(w, instruction), instruction.size));
  };
}

function comparison(operation: Operation): Emitter {
  return (w, instruction) => {
    operation(w.f, emitDestination(w, instruction), emitSource(w, instruction), instruction.size);
  };
}

function unary(operation: (f: Frame, value: Value, size: AccessSize) => Value): Emitter {
  return (w, instruction) => {
    const target = destination(w, instruction);
    target.write(operation(w.f, target.read(), instruction.size));
  };
}

export const ARITHMETIC_EMITTERS: Emitters<ArithmeticMnemonic> = {
  add: binary(addition),
  sub: binary(subtraction),
  adc: binary(withCarry(increase)),
  sbb: binary(withCarry(decrease)),
  and: binary(logical(and)),
  or: binary(logical(or)),
  xor: binary(logical(xor)),
  cmp: comparison(subtraction),
  test: comparison(logical(and)),
  inc: unary((f, value, size) => increase(f, value, 1, size)),
  dec: unary((f, value, size) => decrease(f, value, 1, size)),
  neg: unary((f, value, size) => subtraction(f, 0, value, size)),
  not: unary((_f, value) => xor(value, -1)),

  // In both, the destination is written last, since it may be the other register too.
  xadd: (w, instruction) => {
    const { source, size } = instruction;
    const target = destination(w, instruction);
    const value = target.read();
    const sum = addition(w.f, value, emitSource(w, instruction), size);
    w.f.setRegister(source, size, value);
    target.write(sum);
  },

  cmpxchg: (w, instruction) => {
    const { f } = w;
    const { size } = instruction;
    const target = destination(w, instruction);
    const [value, replacement, expected] = [
      target.read(),
      emitSource(w, instruction),
      f.hold(f.register(Reg.AX, size)),
    ];
    subtraction(f, expected, value, size);
    f.setRegister(Reg.AX, size, value);
    target.write(select(equal(value, expected), replacement, value));
  },
};
