import { type Encoding, encodingOf, OPERAND_SIZE_PREFIX } from './encoding.ts';
import type { Vector } from './moo.ts';

const CF = 0x001;
const PF = 0x004;
const AF = 0x010;
const ZF = 0x040;
const SF = 0x080;
const OF = 0x800;

const AFTER_LOGIC: number = AF;
const AFTER_MULTIPLY = SF | ZF | AF | PF;
const AFTER_DIVIDE = OF | SF | ZF | AF | PF | CF;
const AFTER_BIT_TEST = OF | SF | ZF | AF | PF;

const FIRST_SHIFT = 4;
const SAR = 7;
const LOGIC_OPERATIONS: readonly number[] = [1, 4, 6];
const UNARY_GROUP: readonly number[] = [AF, AF, 0, 0, AFTER_MULTIPLY, AFTER_MULTIPLY, AFTER_DIVIDE, AFTER_DIVIDE];

const BY_OPCODE: readonly (readonly [opcodes: readonly number[], flags: number])[] = [
  [[0x27, 0x2f], OF],
  [[0x37, 0x3f], OF | SF | ZF | PF],
  [[0xd4, 0xd5], OF | AF | CF],
  [[0x84, 0x85, 0xa8, 0xa9], AFTER_LOGIC],
  [[0x69, 0x6b, 0x0faf], AFTER_MULTIPLY],
  [[0x0fa3, 0x0fab, 0x0fb3, 0x0fba, 0x0fbb], AFTER_BIT_TEST],
  [[0x0fbc, 0x0fbd], OF | SF | AF | PF | CF],
];

/** The flags that Intel's manual leaves undefined. They are the same on the 286 and the 386. */
export function undefinedFlags(vector: Vector): number {
  const encoding = encodingOf(vector.bytes);
  const { opcode, reg } = encoding;
  if (opcode < 0x40 && (opcode & 7) < 6) return LOGIC_OPERATIONS.includes(opcode >> 3) ? AFTER_LOGIC : 0;
  if (opcode >= 0x80 && opcode <= 0x83) return LOGIC_OPERATIONS.includes(reg) ? AFTER_LOGIC : 0;
  if (opcode === 0xf6 || opcode === 0xf7) return UNARY_GROUP[reg];
  if (opcode === 0xd0 || opcode === 0xd1) return afterShift(encoding, 1);
  if ([0xc0, 0xc1, 0x0fa4, 0x0fac].includes(opcode)) return afterShift(encoding, vector.bytes[encoding.length - 1]);
  if ([0xd2, 0xd3, 0x0fa5, 0x0fad].includes(opcode)) return afterShift(encoding, vector.before.registers.ecx ?? 0);
  return BY_OPCODE.find(([opcodes]) => opcodes.includes(opcode))?.[1] ?? 0;
}

/** OF is defined only for a count of 1, and CF only while some of the operand is left. */
function afterShift({ opcode, reg, prefixes }: Encoding, unmaskedCount: number): number {
  const count = unmaskedCount & 31;
  if (count === 0) return 0;
  const isDouble = opcode > 0xff;
  const overflow = count > 1 ? OF : 0;
  if (!isDouble && reg < FIRST_SHIFT) return overflow;
  const wordBits = prefixes.includes(OPERAND_SIZE_PREFIX) ? 32 : 16;
  const bits = isDouble || opcode & 1 ? wordBits : 8;
  return overflow | AF | (count >= bits && (isDouble || reg !== SAR) ? CF : 0);
}
