/** Where the captured chips differ from a 386DX. Each rule looks only at the test, never at our result. */
import { type Encoding, encodingOf, OPERAND_SIZE_PREFIX } from './encoding.ts';
import { is286, type MooFile, type Vector } from './moo.ts';

interface Difference {
  readonly reason: string;
  applies(vector: Vector, encoding: Encoding): boolean;
}

const LOCK = 0xf0;
const LONGEST_ON_286 = 10;
const SEGMENT_OVERRUN = 13;

const SS_PREFIX = 0x36;
const SEGMENT_PREFIXES: readonly number[] = [0x26, 0x2e, SS_PREFIX, 0x3e];
const STRING_OPCODES: readonly number[] = [0x6c, 0x6e, 0xa4, 0xa6, 0xaa, 0xac, 0xae];
const POPPING_OPCODES: readonly number[] = [0x07, 0x17, 0x1f, 0x61, 0x9d, 0xc2, 0xc3, 0xca, 0xcb, 0xcf];
const POP_TO_MEMORY = 0x8f;
const PUSHA = 0x60;
const ENTER = 0xc8;
const LEAVE = 0xc9;
const IN_IMMEDIATE = 0xe4;
const PORT_READS: readonly number[] = [0x6c, IN_IMMEDIATE, 0xec];
const REMAP_PORTS: readonly number[] = [0x22, 0x23];

const DIFFERENCES_OF_286: readonly Difference[] = [
  {
    reason: 'LOCK on an instruction that cannot be locked: a 386 raises exception 6',
    applies: (_, encoding) => encoding.prefixes.includes(LOCK) && !isLockable(encoding),
  },
  {
    reason: 'an instruction of more than 10 bytes: a 386 allows 15',
    applies: ({ exception }, encoding) => exception !== undefined && fullLength(encoding) > LONGEST_ON_286,
  },
  {
    reason: 'a word that runs past the end of the stack segment: a 386 raises exception 12, not 13',
    applies: (vector, encoding) =>
      vector.exception === SEGMENT_OVERRUN && (addressesStackSegment(encoding) || overrunsStack(vector, encoding)),
  },
  {
    reason: 'a string instruction that faults: a 286 has already moved SI, DI and CX, while a 386 can restart it',
    applies: ({ exception }, { opcode }) => exception === SEGMENT_OVERRUN && STRING_OPCODES.includes(opcode & ~1),
  },
  {
    reason: 'POP to memory that faults: a 286 has already moved SP, while a 386 can restart it',
    applies: ({ exception }, { opcode }) => exception === SEGMENT_OVERRUN && opcode === POP_TO_MEMORY,
  },
  {
    reason: 'a move to or from FS or GS, which a 286 lacks',
    applies: (_, { opcode, reg }) => (opcode === 0x8c || opcode === 0x8e) && (reg === 4 || reg === 5),
  },
];

const DIFFERENCES_OF_386EX: readonly Difference[] = [
  {
    reason: 'a read of port 22h or 23h, which a 386EX answers from a register of its own',
    applies: (vector, encoding) => portsRead(vector, encoding).some((port) => REMAP_PORTS.includes(port)),
  },
];

/** Why the test does not hold for a 386DX, if it does not. */
export function differenceFor(file: MooFile, vector: Vector): string | undefined {
  const encoding = encodingOf(vector.bytes);
  return (is286(file) ? DIFFERENCES_OF_286 : DIFFERENCES_OF_386EX).find((difference) =>
    difference.applies(vector, encoding),
  )?.reason;
}

/** A test's bytes stop at the ModRM of an invalid MOV, but a 286 counts the displacement and immediate first. */
function fullLength({ prefixes, opcode, modrm, length }: Encoding): number {
  if (opcode !== 0xc6 && opcode !== 0xc7) return length;
  const isDirect = (modrm & 0xc7) === 6;
  const displacementBytes = isDirect ? 2 : (modrm >> 6) % 3;
  return prefixes.length + 2 + displacementBytes + (opcode === 0xc6 ? 1 : 2);
}

function portsRead({ before }: Vector, { prefixes, opcode, modrm: immediate }: Encoding): number[] {
  if (!PORT_READS.includes(opcode & ~1)) return [];
  const first = (opcode & ~1) === IN_IMMEDIATE ? immediate : (before.registers.edx ?? 0) & 0xffff;
  const wordBytes = prefixes.includes(OPERAND_SIZE_PREFIX) ? 4 : 2;
  return Array.from({ length: opcode & 1 ? wordBytes : 1 }, (_, byte) => first + byte);
}

function isLockable({ opcode, modrm, reg }: Encoding): boolean {
  if (modrm >= 0xc0) return false;
  if (opcode < 0x38) return (opcode & 7) < 2;
  if (opcode >= 0x80 && opcode <= 0x83) return reg !== 7;
  if (opcode === 0xf6 || opcode === 0xf7) return reg === 2 || reg === 3;
  if (opcode === 0xfe || opcode === 0xff) return reg < 2;
  return opcode === 0x86 || opcode === 0x87;
}

/** For an instruction whose memory operand faulted. */
function addressesStackSegment({ prefixes, opcode, modrm }: Encoding): boolean {
  const override = prefixes.findLast((prefix) => SEGMENT_PREFIXES.includes(prefix));
  if (override !== undefined) return override === SS_PREFIX;
  const hasModrm = opcode < 0xa0 || opcode > 0xaf;
  const rm = modrm & 7;
  return hasModrm && (rm === 2 || rm === 3 || (rm === 6 && modrm >= 0x40));
}

/** Only an odd pointer can meet offset FFFFh. */
function overrunsStack({ before }: Vector, { opcode }: Encoding): boolean {
  const { esp = 0, ebp = 0 } = before.registers;
  if (opcode === ENTER || opcode === LEAVE) return ((esp | ebp) & 1) === 1;
  const usesStack = opcode === PUSHA || POPPING_OPCODES.includes(opcode) || opcode >> 3 === 0x58 >> 3;
  return usesStack && (esp & 1) === 1 && (esp < 16 || esp > 0xfff0);
}
