// The seven data types in memory.

import type { Escape } from '../interpreter/escape.ts';
import { big, exact, magnitude, mantissaAt } from './exact.ts';
import { BIAS, classOf, type Extended, INTEGER_BIT, isTrueZero, SPECIAL_EXPONENT, toExact } from './extended.ts';
import { resultOfNan } from './operands.ts';
import { fromExact, noteRounding, roundForMemory, roundToUnits } from './rounding.ts';
import type { FpuState } from './state.ts';

export interface Format {
  readonly bytes: number;
  /** About what converting costs. */
  readonly clocks: number;
  /** Always exact. A signaling NaN stays one, so that the instruction can see it. */
  decode(bits: bigint, state: FpuState): Extended;
  encode(value: Extended, state: FpuState): bigint;
}

const SIGN_OF_80_BITS = 1n << 79n;

export const EXTENDED_REAL: Format = {
  bytes: 10,
  clocks: 30,
  decode: (bits) => ({
    negative: bits >= SIGN_OF_80_BITS,
    biasedExponent: Number(bits >> 64n) & SPECIAL_EXPONENT,
    significand: BigInt.asUintN(64, bits),
  }),
  encode: ({ negative, biasedExponent, significand }) =>
    (negative ? SIGN_OF_80_BITS : 0n) | (BigInt(biasedExponent) << 64n) | significand,
};

function real(bytes: number, fractionBits: number, clocks: number): Format {
  const signBit = 1n << BigInt(bytes * 8 - 1);
  const hiddenBit = 1n << BigInt(fractionBits);
  const fractionMask = hiddenBit - 1n;
  const specialExponent = Number(signBit / hiddenBit) - 1;
  const bias = specialExponent >> 1;
  const padding = BigInt(63 - fractionBits);

  function decode(bits: bigint, state: FpuState): Extended {
    const negative = bits >= signBit;
    const exponent = Number(bits >> big(fractionBits)) & specialExponent;
    const fraction = bits & fractionMask;
    state.operandWasDenormal = exponent === 0 && fraction !== 0n;
    if (exponent === 0) return fromExact(exact(fraction, 1 - bias - fractionBits), negative);
    const biasedExponent = exponent === specialExponent ? SPECIAL_EXPONENT : exponent - bias + BIAS;
    return { negative, biasedExponent, significand: INTEGER_BIT | (fraction << padding) };
  }

  /** All but the sign, of a value that fits. */
  function pack(value: Extended): bigint {
    if (isTrueZero(value)) return 0n;
    const exponent = value.biasedExponent === SPECIAL_EXPONENT ? specialExponent : value.biasedExponent - BIAS + bias;
    if (exponent < 1) return magnitude(mantissaAt(toExact(value), 1 - bias - fractionBits));
    return (BigInt(exponent) << big(fractionBits)) | ((value.significand >> padding) & fractionMask);
  }

  function encode(value: Extended, state: FpuState): bigint {
    const needsRounding = classOf(value) === 'normal' || classOf(value) === 'denormal';
    const stored = needsRounding
      ? roundForMemory(state, toExact(value), { bits: fractionBits + 1, maxPower: bias })
      : (resultOfNan(state, value) ?? value);
    return (stored.negative ? signBit : 0n) | pack(stored);
  }

  return { bytes, clocks, decode, encode };
}

/** The size of the value as a whole number up to `limit`; otherwise an invalid operation, and nothing. */
function toWhole(state: FpuState, value: Extended, limit: bigint): bigint | undefined {
  const isNumber = value.biasedExponent !== SPECIAL_EXPONENT && classOf(value) !== 'unsupported';
  const rounded = isNumber ? roundToUnits(toExact(value), 0, state.rounding) : undefined;
  if (!rounded || rounded.units > limit) {
    state.invalid();
    return undefined;
  }
  noteRounding(state, rounded);
  return rounded.units;
}

function integer(bytes: number): Format {
  const width = bytes * 8;
  const indefinite = 1n << BigInt(width - 1);
  return {
    bytes,
    clocks: 50,
    decode: (bits) => fromExact(exact(BigInt.asIntN(width, bits))),
    encode(value: Extended, state: FpuState): bigint {
      const size = toWhole(state, value, value.negative ? indefinite : indefinite - 1n);
      return size === undefined ? indefinite : BigInt.asUintN(width, value.negative ? -size : size);
    },
  };
}

const DECIMAL_DIGITS = 18n;
const DECIMAL_INDEFINITE = 0xffffc0n << 56n;

export const PACKED_DECIMAL: Format = {
  bytes: 10,
  clocks: 380,
  decode(bits: bigint): Extended {
    let size = 0n;
    for (let digit = DECIMAL_DIGITS - 1n; digit >= 0n; digit--) size = size * 10n + ((bits >> (digit * 4n)) & 15n);
    return fromExact(exact(size), bits >= SIGN_OF_80_BITS);
  },
  encode(value: Extended, state: FpuState): bigint {
    const size = toWhole(state, value, 10n ** DECIMAL_DIGITS - 1n);
    return size === undefined ? DECIMAL_INDEFINITE : (value.negative ? SIGN_OF_80_BITS : 0n) | BigInt(`0x${size}`);
  },
};

export const SINGLE_REAL: Format = real(4, 23, 8);
export const DOUBLE_REAL: Format = real(8, 52, 14);
export const WORD_INTEGER: Format = integer(2);
export const SHORT_INTEGER: Format = integer(4);
export const LONG_INTEGER: Format = integer(8);

/** Reads an even number of bytes of the memory operand, in the transfers of up to 32 bits that the 80386 makes. */
export function readBits(instruction: Escape, start: number, bytes: number): bigint {
  let bits = 0n;
  for (let done = 0; done < bytes; done += 4) {
    bits |= BigInt(instruction.read(start + done, bytes - done < 4 ? 2 : 4)) << big(done * 8);
  }
  return bits;
}

export function writeBits(instruction: Escape, start: number, bytes: number, bits: bigint): void {
  for (let done = 0; done < bytes; done += 4) {
    const size = bytes - done < 4 ? 2 : 4;
    instruction.write(start + done, size, Number(BigInt.asUintN(size * 8, bits >> big(done * 8))));
  }
}
