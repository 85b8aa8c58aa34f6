import type { DecimalMnemonic } from '../../decode/mnemonics.ts';
import { AH, Flag, Reg } from '../../state/registers.ts';
import { above, add, and, divUnsigned, mul, notEqual, or, sub, type Value } from '../wasm/operators.ts';
import { addition, subtraction } from './arithmetic.ts';
import type { Emitters } from './emitter.ts';
import type { Frame } from './frame.ts';

function lowDigitOverflowed(f: Frame): Value {
  return f.hold(or(above(and(f.register(Reg.AX), 0xf), 9), notEqual(and(f.flags.adjust, Flag.AF), 0)));
}

function adjustPacked(f: Frame, operation: typeof addition): void {
  const value = f.hold(f.register(Reg.AX, 1));
  const low = lowDigitOverflowed(f);
  const high = f.hold(or(above(value, 0x99), f.flags.carry));
  f.setRegister(Reg.AX, 1, operation(f, value, f.hold(or(mul(low, 0x06), mul(high, 0x60))), 1));
  f.set(f.flags.adjust, mul(low, Flag.AF));
  f.set(f.flags.carry, or(f.flags.carry, high));
}

function adjustUnpacked(f: Frame, operation: typeof addition, direction: 1 | -1): void {
  const overflowed = lowDigitOverflowed(f);
  operation(f, f.hold(f.register(Reg.AX, 1)), f.hold(mul(overflowed, 6)), 1);
  f.setRegister(Reg.AX, 2, and(add(f.register(Reg.AX), mul(overflowed, direction * 0x106)), 0xff0f));
  f.set(f.flags.adjust, mul(overflowed, Flag.AF));
  f.set(f.flags.carry, overflowed);
}

export const DECIMAL_EMITTERS: Emitters<DecimalMnemonic> = {
  daa: ({ f }) => adjustPacked(f, addition),
  das: ({ f }) => adjustPacked(f, subtraction),
  aaa: ({ f }) => adjustUnpacked(f, addition, 1),
  aas: ({ f }) => adjustUnpacked(f, subtraction, -1),

  aam: ({ f, immediate: radix }) => {
    f.setRegister(AH, 1, divUnsigned(f.register(Reg.AX, 1), radix));
    f.setRegister(Reg.AX, 1, sub(f.register(Reg.AX), mul(f.register(AH, 1), radix)));
    f.flags.setLogical(f.register(Reg.AX), 1);
  },

  aad: ({ f, immediate: radix }) => {
    const tens = f.hold(and(mul(f.register(AH, 1), radix), 0xff));
    f.setRegister(Reg.AX, 2, and(addition(f, f.hold(f.register(Reg.AX, 1)), tens, 1), 0xff));
  },
};
