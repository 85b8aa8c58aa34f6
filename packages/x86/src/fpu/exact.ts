/** A number without a range: `mantissa` times two to the `exponent`. The mantissa carries the sign. */
export interface Exact {
  readonly mantissa: bigint;
  readonly exponent: number;
}

/** Bits kept of a quotient or a root: enough that one more rounding, to 64, comes out as if it were the only one. */
export const WORKING_BITS = 160;

/** Making a bigint costs as much as working with one, so those that the basic operations need are made once. */
const TABLE_BITS = 512;
const SMALL: readonly bigint[] = Array.from({ length: TABLE_BITS }, (_, value) => BigInt(value));
const POWERS: readonly bigint[] = SMALL.map((power) => 1n << power);

const DOUBLE: DataView = new DataView(new ArrayBuffer(8));
const DOUBLE_BIAS = 1023;

export function big(value: number): bigint {
  return value >= 0 && value < TABLE_BITS ? SMALL[value] : BigInt(value);
}

export function twoToThe(power: number): bigint {
  return power < TABLE_BITS ? POWERS[power] : 1n << BigInt(power);
}

export function exact(mantissa: bigint, exponent: number = 0): Exact {
  return { mantissa, exponent };
}

export function magnitude(value: bigint): bigint {
  return value < 0n ? -value : value;
}

export function bitLength(value: bigint): number {
  const size = magnitude(value);
  if (size >= POWERS[TABLE_BITS - 1]) return size.toString(2).length;
  DOUBLE.setFloat64(0, Number(size));
  const power = Math.max((DOUBLE.getUint16(0) >> 4) - DOUBLE_BIAS, 0);
  // The conversion may have rounded up to the next power of two.
  return size < POWERS[power] ? power : power + 1;
}

/** The power of two of the leading bit. */
export function leadingPower({ mantissa, exponent }: Exact): number {
  return exponent + bitLength(mantissa) - 1;
}

/** The mantissa for another exponent. Bits that fall off round down. */
export function mantissaAt(value: Exact, exponent: number): bigint {
  return value.exponent === exponent ? value.mantissa : value.mantissa << big(value.exponent - exponent);
}

export function negate({ mantissa, exponent }: Exact): Exact {
  return exact(-mantissa, exponent);
}

export function absolute({ mantissa, exponent }: Exact): Exact {
  return exact(magnitude(mantissa), exponent);
}

export function scale({ mantissa, exponent }: Exact, power: number): Exact {
  return exact(mantissa, exponent + power);
}

export function sum(a: Exact, b: Exact): Exact {
  if (a.mantissa === 0n) return b;
  if (b.mantissa === 0n) return a;
  const exponent = Math.min(a.exponent, b.exponent);
  return exact(mantissaAt(a, exponent) + mantissaAt(b, exponent), exponent);
}

export function difference(a: Exact, b: Exact): Exact {
  return sum(a, negate(b));
}

export function product(a: Exact, b: Exact): Exact {
  return exact(a.mantissa * b.mantissa, a.exponent + b.exponent);
}

export function quotient(a: Exact, b: Exact, bits: number = WORKING_BITS): Exact {
  const shift = Math.max(0, bits + bitLength(b.mantissa) - bitLength(a.mantissa));
  const dividend = a.mantissa << big(shift);
  const whole = dividend / b.mantissa;
  return withStickyBit(whole, a.exponent - shift - b.exponent, whole * b.mantissa !== dividend);
}

export function squareRoot({ mantissa, exponent }: Exact): Exact {
  const shift = 2 * WORKING_BITS + (exponent & 1);
  const square = mantissa << BigInt(shift);
  let root = rootFromAbove(square);
  while (root * root > square) root = (root + square / root) >> 1n;
  return withStickyBit(root, (exponent - shift) / 2, root * root !== square);
}

/** The host's square root gives the first 50 bits, which saves most of Newton's steps. */
function rootFromAbove(square: bigint): bigint {
  const halfShift = Math.max((bitLength(square) - 100) >> 1, 0);
  return BigInt(Math.ceil(Math.sqrt(Number(square >> big(2 * halfShift)))) + 2) << big(halfShift);
}

/** One more low bit says that something was cut off, which is all that rounding needs to know. */
function withStickyBit(mantissa: bigint, exponent: number, cut: boolean): Exact {
  return cut ? exact((mantissa << 1n) + (mantissa < 0n ? -1n : 1n), exponent - 1) : exact(mantissa, exponent);
}
