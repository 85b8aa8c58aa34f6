// Operations on numbers: callers have dealt with NaNs.
import { difference, exact, leadingPower, product, quotient, scale, squareRoot, sum } from './exact.ts';
import { type Extended, infinity, isInfinite, isTrueZero, toExact, withSign, zero } from './extended.ts';
import { checkDenormal, zeroDivide } from './operands.ts';
import { fromExact, noteRounding, roundForRegister, roundToUnits } from './rounding.ts';
import { C0, C1, C2, C3, CONDITION_CODES, type FpuState, type Rounding } from './state.ts';

export type Unary = (state: FpuState, a: Extended) => Extended;
export type FpuBinary = (state: FpuState, a: Extended, b: Extended) => Extended;

/** Further than any result can be brought back from. */
const MAX_SCALE = 1n << 20n;

/** A register's 64, and two more for rounding to look at beside the sticky bit. */
const QUOTIENT_BITS = 66;

export function sumOf(state: FpuState, a: Extended, b: Extended): Extended {
  if (isInfinite(a) && isInfinite(b) && a.negative !== b.negative) return state.invalid();
  checkDenormal(state, a, b);
  if (isInfinite(a)) return a;
  if (isInfinite(b)) return b;
  const total = sum(toExact(a), toExact(b));
  if (total.mantissa === 0n) return zero(a.negative === b.negative ? a.negative : state.rounding === 'down');
  return roundForRegister(state, total, state.precisionBits);
}

export function differenceOf(state: FpuState, a: Extended, b: Extended): Extended {
  return sumOf(state, a, withSign(b, !b.negative));
}

export function multiply(state: FpuState, a: Extended, b: Extended): Extended {
  const anyZero = isTrueZero(a) || isTrueZero(b);
  const anyInfinite = isInfinite(a) || isInfinite(b);
  if (anyZero && anyInfinite) return state.invalid();
  checkDenormal(state, a, b);
  if (anyZero || anyInfinite) return (anyZero ? zero : infinity)(a.negative !== b.negative);
  return roundForRegister(state, product(toExact(a), toExact(b)), state.precisionBits);
}

export function divide(state: FpuState, a: Extended, b: Extended): Extended {
  const negative = a.negative !== b.negative;
  if ((isTrueZero(a) && isTrueZero(b)) || (isInfinite(a) && isInfinite(b))) return state.invalid();
  if (isTrueZero(b) && !isInfinite(a)) return zeroDivide(state, negative);
  checkDenormal(state, a, b);
  if (isInfinite(a)) return infinity(negative);
  if (isTrueZero(a) || isInfinite(b)) return zero(negative);
  return roundForRegister(state, quotient(toExact(a), toExact(b), QUOTIENT_BITS), state.precisionBits);
}

export function root(state: FpuState, a: Extended): Extended {
  if (isTrueZero(a)) return a;
  if (a.negative) return state.invalid();
  checkDenormal(state, a);
  return isInfinite(a) ? a : roundForRegister(state, squareRoot(toExact(a)), state.precisionBits);
}

export function roundToInteger(state: FpuState, a: Extended): Extended {
  if (isInfinite(a)) return a;
  checkDenormal(state, a);
  const rounded = roundToUnits(toExact(a), 0, state.rounding);
  noteRounding(state, rounded);
  return fromExact(exact(rounded.units), a.negative);
}

export function scaleBy(state: FpuState, a: Extended, power: Extended): Extended {
  if (isInfinite(power) && (power.negative ? isInfinite(a) : isTrueZero(a))) return state.invalid();
  checkDenormal(state, a, power);
  if (isTrueZero(a) || isInfinite(a)) return a;
  if (isInfinite(power)) return (power.negative ? zero : infinity)(a.negative);
  if (isTrueZero(power)) return fromExact(toExact(a));
  const { units } = roundToUnits(toExact(power), 0, 'chop');
  const steps = Number(units < MAX_SCALE ? units : MAX_SCALE);
  return roundForRegister(state, scale(toExact(a), power.negative ? -steps : steps));
}

/** The exponent as a number, and the significand. */
export function extract(state: FpuState, a: Extended): [Extended, Extended] {
  if (isTrueZero(a)) return [zeroDivide(state, true), a];
  if (isInfinite(a)) return [infinity(false), a];
  checkDenormal(state, a);
  const power = leadingPower(toExact(a));
  return [fromExact(exact(BigInt(power))), fromExact(scale(toExact(a), -power))];
}

/**
 * FPREM chops the quotient and FPREM1 takes the nearest. A quotient of over 64 bits is worked off in part, and C2
 * asks the program to go on; otherwise its low three bits are left in C0, C3 and C1.
 */
export function remainder(state: FpuState, a: Extended, b: Extended, rounding: Rounding): Extended {
  if (isInfinite(a) || isTrueZero(b)) return state.invalid();
  checkDenormal(state, a, b);
  state.setConditions(CONDITION_CODES, 0);
  if (isTrueZero(a)) return a;
  if (isInfinite(b)) return roundForRegister(state, toExact(a));

  const dividend = toExact(a);
  const gap = leadingPower(dividend) - leadingPower(toExact(b));
  const isPartial = gap >= 64;
  const divisor = scale(toExact(withSign(b, a.negative)), isPartial ? gap - (32 + (gap % 32)) : 0);
  const { units } = roundToUnits(quotient(dividend, divisor), 0, isPartial ? 'chop' : rounding);
  const rest = difference(dividend, product(exact(units), divisor));

  const result = rest.mantissa === 0n ? zero(a.negative) : roundForRegister(state, rest);
  const lowBits = (units & 4n ? C0 : 0) | (units & 2n ? C3 : 0) | (units & 1n ? C1 : 0);
  state.setConditions(CONDITION_CODES, isPartial ? C2 : lowBits);
  return result;
}
