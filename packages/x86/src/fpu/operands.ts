// The checks that come before any arithmetic. Their order is the 80387's priority of exceptions:
// NaNs and unsupported formats, then the operation's own invalid cases and zero divide, then denormals.
import { classOf, type Extended, infinity, isDenormal, isNan, QUIET_BIT } from './extended.ts';
import { DENORMAL, type FpuState, INVALID, ZERO_DIVIDE } from './state.ts';

/** The result, if an operand is not a number. */
export function resultOfNan(state: FpuState, a: Extended, b: Extended = a): Extended | undefined {
  if (classOf(a) === 'unsupported' || classOf(b) === 'unsupported') return state.invalid();
  if (!isNan(a) && !isNan(b)) return undefined;
  if (classOf(a) === 'signaling-nan' || classOf(b) === 'signaling-nan') state.raise(INVALID);

  // Of two NaNs the larger significand wins, and of two equal ones the positive.
  const aIsLarger = a.significand === b.significand ? b.negative : a.significand > b.significand;
  const winner = !isNan(b) || (isNan(a) && aIsLarger) ? a : b;
  return { ...winner, significand: winner.significand | QUIET_BIT };
}

export function checkDenormal(state: FpuState, a: Extended, b: Extended = a): void {
  if (state.operandWasDenormal || isDenormal(a) || isDenormal(b)) state.raise(DENORMAL);
}

export function zeroDivide(state: FpuState, negative: boolean): Extended {
  state.raise(ZERO_DIVIDE);
  return infinity(negative);
}
