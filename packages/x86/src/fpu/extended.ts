import { type Exact, exact } from './exact.ts';

/** What a register holds: the fields of the 80-bit extended real. */
export interface Extended {
  readonly negative: boolean;
  readonly biasedExponent: number;
  readonly significand: bigint;
}

/** `unsupported` is what only the 80287 took: unnormals, pseudo-infinities and pseudo-NaNs. */
export type Kind = 'zero' | 'denormal' | 'normal' | 'infinity' | 'quiet-nan' | 'signaling-nan' | 'unsupported';

export const BIAS = 16383;
export const SPECIAL_EXPONENT = 0x7fff;
export const INTEGER_BIT = 1n << 63n;
export const QUIET_BIT = 1n << 62n;

export const ONE: Extended = { negative: false, biasedExponent: BIAS, significand: INTEGER_BIT };
/** The answer to an invalid operation. */
export const INDEFINITE: Extended = {
  negative: true,
  biasedExponent: SPECIAL_EXPONENT,
  significand: INTEGER_BIT | QUIET_BIT,
};

export function zero(negative: boolean): Extended {
  return { negative, biasedExponent: 0, significand: 0n };
}

export function infinity(negative: boolean): Extended {
  return { negative, biasedExponent: SPECIAL_EXPONENT, significand: INTEGER_BIT };
}

export function withSign(value: Extended, negative: boolean): Extended {
  return { negative, biasedExponent: value.biasedExponent, significand: value.significand };
}

export function classOf({ biasedExponent, significand }: Extended): Kind {
  if (biasedExponent === 0) return significand === 0n ? 'zero' : 'denormal';
  if (significand < INTEGER_BIT) return 'unsupported';
  if (biasedExponent !== SPECIAL_EXPONENT) return 'normal';
  if (significand === INTEGER_BIT) return 'infinity';
  return significand & QUIET_BIT ? 'quiet-nan' : 'signaling-nan';
}

export function isTrueZero(value: Extended): boolean {
  return value.biasedExponent === 0 && value.significand === 0n;
}

export function isInfinite(value: Extended): boolean {
  return value.biasedExponent === SPECIAL_EXPONENT && value.significand === INTEGER_BIT;
}

export function isDenormal(value: Extended): boolean {
  return value.biasedExponent === 0 && value.significand !== 0n;
}

export function isNan(value: Extended): boolean {
  return value.biasedExponent === SPECIAL_EXPONENT && value.significand > INTEGER_BIT;
}

/** An infinity comes out larger than every finite number, which is all that comparing needs. */
export function toExact({ negative, biasedExponent, significand }: Extended): Exact {
  return exact(negative ? -significand : significand, Math.max(biasedExponent, 1) - BIAS - 63);
}
