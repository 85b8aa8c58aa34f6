import { big, bitLength, type Exact, exact, leadingPower, magnitude, scale, twoToThe } from './exact.ts';
import { BIAS, type Extended, INTEGER_BIT, infinity, zero } from './extended.ts';
import { C1, type FpuState, OVERFLOW, PRECISION, type Rounding, UNDERFLOW } from './state.ts';

/** An unmasked overflow or underflow leaves its result in the register, brought into range by this power of two. */
const WRAP_POWER = 24576;

export interface Rounded {
  /** Without its sign. */
  readonly units: bigint;
  readonly inexact: boolean;
  readonly roundedUp: boolean;
}

/** How many significant bits a destination holds, and its largest power of two. */
export interface Precision {
  readonly bits: number;
  readonly maxPower: number;
}

/** Rounds to whole units of two to the `power`. */
export function roundToUnits(value: Exact, power: number, rounding: Rounding): Rounded {
  const size = magnitude(value.mantissa);
  const shift = power - value.exponent;
  const units = size >> big(shift);
  const rest = shift > 0 ? BigInt.asUintN(shift, size) : 0n;
  if (rest === 0n) return { units, inexact: false, roundedUp: false };

  const half = twoToThe(shift - 1);
  const roundedUp =
    rounding === 'nearest'
      ? rest > half || (rest === half && (units & 1n) === 1n)
      : roundsAwayFromZero(rounding, value.mantissa < 0n);
  return { units: roundedUp ? units + 1n : units, inexact: true, roundedUp };
}

export function noteRounding(state: FpuState, { inexact, roundedUp }: Omit<Rounded, 'units'>): void {
  if (inexact) state.flag(PRECISION);
  state.setConditions(C1, roundedUp ? C1 : 0);
}

/** Rounds a value that is not zero for a register. */
export function roundForRegister(state: FpuState, value: Exact, bits: number = 64): Extended {
  const power = leadingPower(value);
  if (Math.abs(power) < BIAS) return roundWithinRange(state, value, power, bits);

  const precision = { bits, maxPower: BIAS };
  const exception = rangeException(value, precision, state.rounding);
  if (!exception || state.isMasked(exception)) return round(state, value, precision, exception);

  state.flag(exception);
  const wrapped = scale(value, exception === OVERFLOW ? -WRAP_POWER : WRAP_POWER);
  if (!rangeException(wrapped, precision, state.rounding)) return round(state, wrapped, precision, 0);
  // Only FSCALE can get so far out that wrapping does not help.
  noteRounding(state, { inexact: true, roundedUp: exception === OVERFLOW });
  return (exception === OVERFLOW ? infinity : zero)(value.mantissa < 0n);
}

/** Rounds a value that is not zero for memory, where an unmasked overflow or underflow stores nothing. */
export function roundForMemory(state: FpuState, value: Exact, precision: Precision): Extended {
  const power = leadingPower(value);
  if (Math.abs(power) < precision.maxPower) return roundWithinRange(state, value, power, precision.bits);

  const exception = rangeException(value, precision, state.rounding);
  if (exception && !state.isMasked(exception)) state.raise(exception);
  return round(state, value, precision, exception);
}

/** Packs a value that is known to fit. */
export function fromExact(value: Exact, negative: boolean = value.mantissa < 0n): Extended {
  if (value.mantissa === 0n) return zero(negative);
  const biasedExponent = Math.max(leadingPower(value) + BIAS, 0);
  const unitPower = Math.max(biasedExponent, 1) - BIAS - 63;
  return { negative, biasedExponent, significand: magnitude(value.mantissa) << big(value.exponent - unitPower) };
}

/** The usual case: the value, whose leading `power` is given, can neither overflow nor underflow. */
function roundWithinRange(state: FpuState, value: Exact, power: number, bits: number): Extended {
  const rounded = roundToUnits(value, power - bits + 1, state.rounding);
  noteRounding(state, rounded);
  const negative = value.mantissa < 0n;
  if (rounded.units === twoToThe(bits)) return { negative, biasedExponent: power + 1 + BIAS, significand: INTEGER_BIT };
  return {
    negative,
    biasedExponent: power + BIAS,
    significand: bits === 64 ? rounded.units : rounded.units << big(64 - bits),
  };
}

/** Range is judged after rounding, as if the exponent had no limits. */
function rangeException(value: Exact, { bits, maxPower }: Precision, rounding: Rounding): number {
  let power = leadingPower(value);
  if (power === maxPower || power === -maxPower) {
    power += bitLength(roundToUnits(value, power - bits + 1, rounding).units) - bits;
  }
  if (power > maxPower) return OVERFLOW;
  return power < 1 - maxPower ? UNDERFLOW : 0;
}

function round(state: FpuState, value: Exact, { bits, maxPower }: Precision, exception: number): Extended {
  const negative = value.mantissa < 0n;
  if (exception === OVERFLOW) {
    const roundedUp = state.rounding === 'nearest' || roundsAwayFromZero(state.rounding, negative);
    state.flag(OVERFLOW);
    noteRounding(state, { inexact: true, roundedUp });
    return roundedUp ? infinity(negative) : fromExact(exact((1n << BigInt(bits)) - 1n, maxPower - bits + 1), negative);
  }
  const unitPower = Math.max(leadingPower(value), 1 - maxPower) - bits + 1;
  const rounded = roundToUnits(value, unitPower, state.rounding);
  if (exception === UNDERFLOW && rounded.inexact) state.flag(UNDERFLOW);
  noteRounding(state, rounded);
  return fromExact(exact(rounded.units, unitPower), negative);
}

function roundsAwayFromZero(rounding: Rounding, negative: boolean): boolean {
  return rounding === (negative ? 'down' : 'up');
}
