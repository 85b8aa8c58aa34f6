// The transcendental instructions and the constants. Callers have dealt with NaNs.
import {
  absolute,
  difference,
  type Exact,
  exact,
  leadingPower,
  negate,
  product,
  quotient,
  scale,
  sum,
} from './exact.ts';
import { type Extended, infinity, isInfinite, isTrueZero, ONE, toExact, withSign, zero } from './extended.ts';
import { checkDenormal, zeroDivide } from './operands.ts';
import { fromExact, roundForRegister, roundToUnits } from './rounding.ts';
import { arctangent, cosine, exp2MinusOne, LN_2, log2, PI, sine, UNITY } from './series.ts';
import { type FpuState, PRECISION, UNDERFLOW } from './state.ts';

/** The 80387 reduces angles by a pi of 66 bits, so its sine of pi is not that of mathematics. */
const REDUCING_HALF_PI: Exact = exact(roundToUnits(PI, -64, 'chop').units, -65);
const MAX_ANGLE_POWER = 62;

const LOG2_10: Exact = log2(exact(10n));

/** In the order of their opcodes: FLD1, FLDL2T, FLDL2E, FLDPI, FLDLG2, FLDLN2, FLDZ. */
export const CONSTANTS: readonly Exact[] = [
  UNITY,
  LOG2_10,
  quotient(UNITY, LN_2),
  PI,
  quotient(UNITY, LOG2_10),
  LN_2,
  exact(0n),
];

/** A constant follows the rounding control, but is never reported as inexact. */
export function roundConstant(state: FpuState, value: Exact): Extended {
  const unitPower = leadingPower(value) - 63;
  return fromExact(exact(roundToUnits(value, unitPower, state.rounding).units, unitPower));
}

/** These instructions call every result inexact, even the logarithm of 4. */
function roundInexact(state: FpuState, value: Exact): Extended {
  const result = roundForRegister(state, value);
  state.flag(result.biasedExponent === 0 ? PRECISION | UNDERFLOW : PRECISION);
  return result;
}

function compareWithOne(value: Exact): number {
  return Math.sign(Number(difference(value, UNITY).mantissa));
}

export function twoToTheXMinusOne(state: FpuState, x: Extended): Extended {
  if (isTrueZero(x)) return x;
  if (isInfinite(x)) return x.negative ? withSign(ONE, true) : x;
  checkDenormal(state, x);
  const size = compareWithOne(absolute(toExact(x)));
  // Beyond 1 the result is undefined, and the operand comes back.
  if (size > 0) return roundInexact(state, toExact(x));
  if (size === 0) return roundInexact(state, x.negative ? exact(-1n, -1) : UNITY);
  return roundInexact(state, exp2MinusOne(toExact(x)));
}

export function yLog2X(state: FpuState, y: Extended, x: Extended): Extended {
  if (isTrueZero(x)) {
    if (isTrueZero(y)) return state.invalid();
    return isInfinite(y) ? infinity(!y.negative) : zeroDivide(state, !y.negative);
  }
  return x.negative ? state.invalid() : timesLog2(state, y, x, toExact(x), false);
}

export function yLog2XPlusOne(state: FpuState, y: Extended, x: Extended): Extended {
  const argument = sum(toExact(x), UNITY);
  return argument.mantissa <= 0n ? state.invalid() : timesLog2(state, y, x, argument, x.negative);
}

function timesLog2(state: FpuState, y: Extended, x: Extended, argument: Exact, zeroIsNegative: boolean): Extended {
  const side = compareWithOne(argument);
  const anyZero = isTrueZero(y) || side === 0;
  const anyInfinite = isInfinite(y) || isInfinite(x);
  if (anyZero && anyInfinite) return state.invalid();
  checkDenormal(state, x, y);
  const logIsNegative = side === 0 ? zeroIsNegative : side < 0;
  if (anyZero || anyInfinite) return (anyZero ? zero : infinity)(y.negative !== logIsNegative);
  return roundInexact(state, product(toExact(y), log2(argument)));
}

/** The angle of the point (x, y). */
export function partialArctangent(state: FpuState, y: Extended, x: Extended): Extended {
  checkDenormal(state, x, y);
  const firstQuadrant = firstQuadrantAngle(y, x);
  const angle = x.negative ? difference(PI, firstQuadrant) : firstQuadrant;
  return angle.mantissa === 0n ? zero(y.negative) : roundInexact(state, y.negative ? negate(angle) : angle);
}

function firstQuadrantAngle(y: Extended, x: Extended): Exact {
  const halfPi = scale(PI, -1);
  if (isInfinite(y)) return isInfinite(x) ? scale(PI, -2) : halfPi;
  if (isTrueZero(y) || isInfinite(x)) return exact(0n);
  if (isTrueZero(x)) return halfPi;
  const slope = absolute(quotient(toExact(y), toExact(x)));
  return compareWithOne(slope) <= 0 ? arctangent(slope) : difference(halfPi, arctangent(quotient(UNITY, slope)));
}

/** The 80387 leaves a larger angle for the program to reduce. */
export function isAngleInRange(angle: Extended): boolean {
  return isTrueZero(angle) || leadingPower(toExact(angle)) <= MAX_ANGLE_POWER;
}

/** The sine of the angle plus some quarter turns. */
function turnedSine(angle: Exact, quarterTurns: bigint): Exact {
  const { units } = roundToUnits(quotient(angle, REDUCING_HALF_PI), 0, 'nearest');
  const turns = angle.mantissa < 0n ? -units : units;
  const rest = difference(angle, product(exact(turns), REDUCING_HALF_PI));
  const quadrant = turns + quarterTurns;
  const value = quadrant & 1n ? cosine(rest) : sine(rest);
  return quadrant & 2n ? negate(value) : value;
}

export function sineOf(state: FpuState, angle: Extended): Extended {
  return isTrueZero(angle) ? angle : roundInexact(state, turnedSine(toExact(angle), 0n));
}

export function cosineOf(state: FpuState, angle: Extended): Extended {
  return isTrueZero(angle) ? ONE : roundInexact(state, turnedSine(toExact(angle), 1n));
}

export function tangentOf(state: FpuState, angle: Extended): Extended {
  if (isTrueZero(angle)) return angle;
  return roundInexact(state, quotient(turnedSine(toExact(angle), 0n), turnedSine(toExact(angle), 1n)));
}
