import type { Instruction } from '../../decode/instruction.ts';
import type { ShiftMnemonic } from '../../decode/mnemonics.ts';
import { COUNT_MASK } from '../../interpreter/shifts.ts';
import type { AccessSize } from '../../pins.ts';
import { Flag } from '../../state/registers.ts';
import {
  above,
  and,
  atTop,
  extendSign,
  or,
  sar,
  select,
  shl,
  shr,
  sub,
  topBit,
  type Value,
  xor,
} from '../wasm/operators.ts';
import type { Emitter, Emitters } from './emitter.ts';
import type { Frame } from './frame.ts';
import { Intent } from './memory.ts';
import { destination, emitSource, operand } from './operands.ts';
import type { Writer } from './writer.ts';

/** `count` is 1 to 31. */
type Shift = (f: Frame, value: Value, count: Value, size: AccessSize) => Value;

function movedLeft(f: Frame, unheld: Value, carry: Value, size: AccessSize): Value {
  const result = f.hold(unheld);
  f.set(f.flags.carry, carry);
  f.set(f.flags.overflow, xor(atTop(result, size), shl(f.flags.carry, 31)));
  return result;
}

export function movedRight(f: Frame, unheld: Value, carry: Value, size: AccessSize): Value {
  const result = f.hold(unheld);
  f.set(f.flags.carry, carry);
  f.set(f.flags.overflow, atTop(xor(result, shl(result, 1)), size));
  return result;
}

function shifted(f: Frame, result: Value, size: AccessSize): Value {
  f.flags.setResult(result, size);
  f.set(f.flags.adjust, Flag.AF);
  return result;
}

/** For a byte, 16 and 24 places leave the same carry as 8. */
function carryCount(count: Value, size: AccessSize): Value {
  return size === 1 ? select(and(count, 7), count, 8) : count;
}

function lastOutLeft(value: Value, count: Value, size: AccessSize): Value {
  return topBit(shl(value, sub(count, 1)), size);
}

function lastOutRight(value: Value, count: Value): Value {
  return and(shr(value, sub(count, 1)), 1);
}

export function emitRotateLeft(value: Value, count: Value, size: AccessSize): Value {
  const distance = and(count, 8 * size - 1);
  return or(shl(value, distance), shr(value, sub(8 * size, distance)));
}

function apply(w: Writer, instruction: Instruction, countPlace: number, shift: Shift): void {
  const target = destination(w, instruction);
  const value = target.read();
  const count = and(operand(w, instruction, countPlace, 1, Intent.Read).read(), COUNT_MASK);
  const write = (): void => target.write(shift(w.f, value, count, instruction.size));
  if (typeof count !== 'number') w.f.when(count, write);
  else if (count !== 0) write();
}

function single(shift: Shift): Emitter {
  return (w, instruction) => apply(w, instruction, instruction.source, shift);
}

function bitByBit(once: (f: Frame, value: Value, size: AccessSize) => Value): Emitter {
  return single((f, value, count, size) => {
    if (count === 1) return once(f, value, size);
    const [result, left] = [f.temporary(value), f.temporary(count)];
    f.loop((again) => {
      f.set(result, once(f, result, size));
      f.set(left, sub(left, 1));
      f.branchIf(left, again);
    });
    return result;
  });
}

function double(shift: (f: Frame, value: Value, filler: Value, count: Value, size: AccessSize) => Value): Emitter {
  return (w, instruction) => {
    const filler = emitSource(w, instruction);
    apply(w, instruction, instruction.third, (f, value, count, size) => {
      if (size === 4) return shifted(f, shift(f, value, filler, count, size), size);
      // Beyond 16 places a word has left altogether, and the filler follows itself in.
      const isBeyond = above(count, 16);
      const [first, places] = [select(isBeyond, filler, value), select(isBeyond, sub(count, 16), count)];
      return shifted(f, shift(f, f.hold(first), filler, f.hold(places), size), size);
    });
  };
}

export const SHIFT_EMITTERS: Emitters<ShiftMnemonic> = {
  shl: single((f, value, count, size) => {
    const carry = lastOutLeft(value, carryCount(count, size), size);
    return shifted(f, movedLeft(f, shl(value, count), carry, size), size);
  }),

  shr: single((f, value, count, size) => {
    const carry = lastOutRight(value, carryCount(count, size));
    return shifted(f, movedRight(f, shr(value, count), carry, size), size);
  }),

  sar: single((f, value, count, size) => {
    const signed = extendSign(value, size);
    return shifted(f, movedRight(f, sar(signed, count), lastOutRight(signed, count), size), size);
  }),

  rol: single((f, value, count, size) => {
    const result = f.hold(emitRotateLeft(value, count, size));
    return movedLeft(f, result, and(result, 1), size);
  }),

  ror: single((f, value, count, size) => {
    const result = f.hold(emitRotateLeft(value, sub(0, count), size));
    return movedRight(f, result, topBit(result, size), size);
  }),

  rcl: bitByBit((f, value, size) => movedLeft(f, or(shl(value, 1), f.flags.carry), topBit(value, size), size)),
  rcr: bitByBit((f, value, size) => {
    return movedRight(f, or(shr(value, 1), shl(f.flags.carry, 8 * size - 1)), and(value, 1), size);
  }),

  shld: double((f, value, filler, count, size) => {
    const result = or(shl(value, count), shr(filler, sub(8 * size, count)));
    return movedLeft(f, result, lastOutLeft(value, count, size), size);
  }),

  shrd: double((f, value, filler, count, size) => {
    const result = or(shr(value, count), shl(filler, sub(8 * size, count)));
    return movedRight(f, result, lastOutRight(value, count), size);
  }),
};
