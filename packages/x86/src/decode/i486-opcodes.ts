/** The 80486's opcode maps: the 386's, with six more instructions, three more test registers and its own clocks. */
import type { Mnemonic } from './mnemonics.ts';
import { ONE_BYTE_OPCODES } from './one-byte-opcodes.ts';
import { Addressing, type Cell, from, type InstructionSet, type Opcode, op, opcodeMap, times } from './opcode.ts';
import { TWO_BYTE_OPCODES } from './two-byte-opcodes.ts';

/** With a register and, if that differs, with memory. */
type Clocks = readonly [register: number, memory?: number];
type Row = [mnemonics: readonly Mnemonic[], clocks: Clocks | ((opcode: Opcode) => Clocks)];

const isByte = ({ destination }: Opcode): boolean => destination?.size === 1;
const isByImmediate = ({ source, third }: Opcode): boolean => (third ?? source)?.encoding === Addressing.Immediate;

/**
 * Intel's real-mode figures for a cache hit, with a middling one for a multiplication. Those that depend on the operands
 * or the mode are completed by `ClockCounts`. What is missing takes as long as on the 386.
 */
const ROWS: readonly Row[] = [
  [
    ['add', 'or', 'adc', 'sbb', 'and', 'sub', 'xor'],
    ({ destination }) => [1, destination?.encoding === Addressing.RegField ? 2 : 3],
  ],
  [
    ['inc', 'dec', 'neg', 'not'],
    [1, 3],
  ],
  [
    ['cmp', 'test'],
    [1, 2],
  ],
  [['mul', 'imul', 'imulShort'], (opcode) => [isByte(opcode) ? 15 : 20]],
  [['div'], (opcode) => [isByte(opcode) ? 16 : 24]],
  [['idiv'], (opcode) => (isByte(opcode) ? [19, 20] : [27, 28])],
  [['rol', 'ror', 'shl', 'shr', 'sar'], (opcode) => [isByImmediate(opcode) ? 2 : 3, 4]],
  [['rcl', 'rcr'], ({ source }) => (source?.encoding === Addressing.One ? [3, 4] : [8, 9])],
  [['shld', 'shrd'], (opcode) => (isByImmediate(opcode) ? [2, 3] : [3, 4])],
  [['bt'], (opcode) => [3, isByImmediate(opcode) ? 3 : 8]],
  [
    ['bsf', 'bsr'],
    [6, 7],
  ],
  [['mov', 'lea', 'nop', 'jcc', 'wait'], [1]],
  [['daa', 'das', 'sahf'], [2]],
  [['aaa', 'aas', 'movzx', 'movsx', 'cwd', 'lahf'], [3]],
  [['movToSegment', 'movFromSegment', 'pushSegment', 'popSegment'], [3]],
  [['setcc', 'xlat', 'hlt', 'movFromControl', 'movToTest', 'movFromTest'], [4]],
  [['leave', 'cli', 'sti', 'ret', 'loop'], [5]],
  [['loadFarPointer', 'jcxz'], [6]],
  [['loope', 'loopne', 'bound', 'clts'], [7]],
  [['popa', 'popf', 'arpl'], [9]],
  [['sgdt', 'sidt', 'lsl', 'movToDebug', 'movFromDebug'], [10]],
  [['pusha', 'lldt', 'lar', 'verr', 'verw'], [11]],
  [['retFar', 'lmsw'], [13]],
  [['aad', 'enter', 'in'], [14]],
  [['aam', 'iret'], [15]],
  [['out', 'movToControl'], [16]],
  [['ltr'], [20]],
  [
    ['sldt', 'str'],
    [2, 3],
  ],
  [['push'], [1, 4]],
  [['pop'], [1, 6]],
  [['jmp', 'call'], ({ hasModrm }) => [hasModrm ? 5 : 3]],
  [['jmpFar'], [17, 13]],
  [['callFar'], [18, 17]],
];

function retimed(opcode: Opcode | undefined): Opcode | undefined {
  const row = opcode && ROWS.find(([mnemonics]) => mnemonics.includes(opcode.mnemonic));
  if (!row) return opcode;
  const [registerClocks, memoryClocks = registerClocks] = typeof row[1] === 'function' ? row[1](opcode) : row[1];
  return { ...opcode, registerClocks, memoryClocks };
}

function retimedMap(map: readonly Cell[]): Cell[] {
  return map.map((cell) => (Array.isArray(cell) ? cell.map(retimed) : retimed(cell)));
}

function testGroup(opcode: Opcode): Cell {
  return [...new Array<undefined>(3), ...times(5, opcode)];
}

export const I486_OPCODES: InstructionSet = {
  oneByte: retimedMap(ONE_BYTE_OPCODES),
  twoByte: retimedMap(
    opcodeMap(
      TWO_BYTE_OPCODES,
      from(0x01, [...(TWO_BYTE_OPCODES[0x01] as Opcode[]), op('invlpg', 'Mb', 12)]),
      from(0x08, op('invd', '', 4), op('wbinvd', '', 5)),
      from(0x24, testGroup(op('movFromTest', 'Rd Gd', 4)), undefined, testGroup(op('movToTest', 'Gd Rd', 4))),
      from(0xb0, op('cmpxchg', 'Eb Gb', 6, 7), op('cmpxchg', 'Ev Gv', 6, 7)),
      from(0xc0, op('xadd', 'Eb Gb', 3, 4), op('xadd', 'Ev Gv', 3, 4)),
      from(0xc8, ...times(8, op('bswap', 'Zv', 1))),
    ),
  ),
  scalesLoneBase: false,
};
