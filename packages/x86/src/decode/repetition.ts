/**
 * A repeated string instruction, packed into one word. The processor decodes such an instruction once and keeps it until
 * it ends or an interrupt comes, so it runs to its end even if it overwrites itself.
 */
import { Seg } from '../state/registers.ts';
import { Prefix, SEGMENT_PREFIXES } from './decoder.ts';
import type { Instruction } from './instruction.ts';

export const NO_REPETITION = 0;

const REPEAT_SHIFT = 8;
const LENGTH_SHIFT = 16;
const SEGMENT_SHIFT = 20;
const OPERAND_32 = 1 << 24;
const ADDRESS_32 = 1 << 25;

export function repetitionOf({ opcode, repeat, length, segment, wordSize, addressSize }: Instruction): number {
  const sizes = (wordSize === 4 ? OPERAND_32 : 0) | (addressSize === 4 ? ADDRESS_32 : 0);
  return opcode | (repeat << REPEAT_SHIFT) | (length << LENGTH_SHIFT) | (segment << SEGMENT_SHIFT) | sizes;
}

/** Bytes that decode to the same instruction, of the same length. */
export function encodeRepetition(repetition: number, is32Bit: boolean): number[] {
  const segment = (repetition >> SEGMENT_SHIFT) & 7;
  const isUsual = (size: number): boolean => ((repetition & size) !== 0) === is32Bit;
  const bytes = [
    ...(segment === Seg.DS ? [] : [SEGMENT_PREFIXES[segment]]),
    ...(isUsual(OPERAND_32) ? [] : [Prefix.OperandSize]),
    ...(isUsual(ADDRESS_32) ? [] : [Prefix.AddressSize]),
    repetition & 0xff,
  ];
  const length = (repetition >> LENGTH_SHIFT) & 0xf;
  return [...new Array(length - bytes.length).fill((repetition >> REPEAT_SHIFT) & 0xff), ...bytes];
}
