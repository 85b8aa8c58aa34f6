/** The WebAssembly operators that the translator uses, each with its opcode. Comparisons give 0 or 1. */
import type { AccessSize } from '../../pins.ts';
import { maskOf } from '../../state/registers.ts';

/** WebAssembly as a string with a character for each byte, since the engine joins strings without copying them. */
export type Code = string;

/** A 32-bit integer: a constant, or code that leaves one on the stack. Code runs where it is used, not where made. */
export type Value = number | Code;

export const bytes: (...values: number[]) => Code = String.fromCharCode;

export function unsignedLeb(value: number): Code {
  return value >>> 7 === 0 ? bytes(value) : bytes((value & 0x7f) | 0x80) + unsignedLeb(value >>> 7);
}

function signedLeb(value: number): Code {
  const isLast = value >> 6 === value >> 31;
  return isLast ? bytes(value & 0x7f) : bytes((value & 0x7f) | 0x80) + signedLeb(value >> 7);
}

type Unary = (value: Value) => Value;
export type Binary = (a: Value, b: Value) => Value;

const I32_CONST: Code = bytes(0x41);
const I64_CONST: Code = bytes(0x42);
const SELECT: Code = bytes(0x1b);
const LOADS: Readonly<Record<AccessSize | 8, number>> = { 1: 0x2d, 2: 0x2f, 4: 0x28, 8: 0x29 };
const STORES: Readonly<Record<AccessSize | 8, number>> = { 1: 0x3a, 2: 0x3b, 4: 0x36, 8: 0x37 };
const UNALIGNED = 0;

export function code(value: Value): Code {
  return typeof value === 'number' ? I32_CONST + signedLeb(value) : value;
}

function unary(opcode: number): Unary {
  return (value) => code(value) + bytes(opcode);
}

/** Two constants are folded, and a right operand that is `neutral` is dropped. */
function binary(opcode: number, fold?: (a: number, b: number) => number, neutral?: number): Binary {
  return (a, b) => {
    if (b === neutral) return a;
    return fold && typeof a === 'number' && typeof b === 'number' ? fold(a, b) | 0 : code(a) + code(b) + bytes(opcode);
  };
}

export const isZero: Unary = unary(0x45);
export const equal: Binary = binary(0x46);
export const notEqual: Binary = binary(0x47, (a, b) => Number((a | 0) !== (b | 0)));
export const less: Binary = binary(0x48);
export const below: Binary = binary(0x49);
export const above: Binary = binary(0x4b, (a, b) => Number(a >>> 0 > b >>> 0));
export const atMost: Binary = binary(0x4c);
export const notBelow: Binary = binary(0x4f);
export const leadingZeros: Unary = unary(0x67);
export const trailingZeros: Unary = unary(0x68);
export const countOnes: Unary = unary(0x69);
export const add: Binary = binary(0x6a, (a, b) => a + b, 0);
export const sub: Binary = binary(0x6b, (a, b) => a - b, 0);
export const mul: Binary = binary(0x6c, Math.imul, 1);
export const divUnsigned: Binary = binary(0x6e);
export const and: Binary = binary(0x71, (a, b) => a & b, -1);
export const or: Binary = binary(0x72, (a, b) => a | b, 0);
export const xor: Binary = binary(0x73, (a, b) => a ^ b, 0);
export const shl: Binary = binary(0x74, (a, b) => a << b, 0);
export const sar: Binary = binary(0x75, (a, b) => a >> b, 0);
export const shr: Binary = binary(0x76, (a, b) => a >>> b, 0);

/** Operators on 64-bit integers, which come only from `widen` or a load and end in `narrow` or a store. */
export const wide: Readonly<Record<'notEqual' | 'above' | 'add' | 'mul' | 'or' | 'xor' | 'shl' | 'shr', Binary>> = {
  notEqual: binary(0x52),
  above: binary(0x56),
  add: binary(0x7c),
  mul: binary(0x7e),
  or: binary(0x84),
  xor: binary(0x85),
  shl: binary(0x86),
  shr: binary(0x88),
};

export const narrow: Unary = unary(0xa7);

export function widen(value: Value, isSigned: boolean = false): Value {
  if (typeof value === 'number' && (isSigned || value >= 0)) return I64_CONST + signedLeb(value);
  return code(value) + bytes(isSigned ? 0xac : 0xad);
}

export function wideQuotient(a: Value, b: Value, isSigned: boolean): Value {
  return code(a) + code(b) + bytes(isSigned ? 0x7f : 0x80);
}

export function truncate(value: Value, size: AccessSize): Value {
  return and(value, maskOf(size));
}

export function extendSign(value: Value, size: AccessSize): Value {
  return size === 4 ? value : code(value) + bytes(size === 1 ? 0xc0 : 0xc1);
}

/** Moves an operand's top bit to bit 31. */
export function atTop(value: Value, size: AccessSize): Value {
  return shl(value, 32 - 8 * size);
}

export function topBit(value: Value, size: AccessSize): Value {
  return shr(atTop(value, size), 31);
}

export function select(condition: Value, ifTrue: Value, ifFalse: Value): Value {
  return code(ifTrue) + code(ifFalse) + code(condition) + SELECT;
}

export function load(size: AccessSize | 8, address: Value, offset: number = 0): Code {
  return code(address) + bytes(LOADS[size], UNALIGNED) + unsignedLeb(offset);
}

export function store(size: AccessSize | 8, address: Value, value: Value, offset: number = 0): Code {
  return code(address) + code(value) + bytes(STORES[size], UNALIGNED) + unsignedLeb(offset);
}
