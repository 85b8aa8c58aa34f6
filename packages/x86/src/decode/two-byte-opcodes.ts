/** The 386's opcodes that follow 0Fh. What the 486 and later added is missing, and so invalid. */
import { type Cell, from, type Opcode, op, opcodeMap, times } from './opcode.ts';

function controlGroup(opcode: Opcode): Cell {
  return [opcode, undefined, opcode, opcode];
}

function testGroup(opcode: Opcode): Cell {
  return [...new Array<undefined>(6), opcode, opcode];
}

export const TWO_BYTE_OPCODES: readonly Cell[] = opcodeMap(
  from(0x00, [
    op('sldt', 'Ev', 2),
    op('str', 'Ev', 2),
    op('lldt', 'Ew', 20, 24),
    op('ltr', 'Ew', 23, 27),
    op('verr', 'Ew', 10, 11),
    op('verw', 'Ew', 15, 16),
  ]),
  from(0x01, [
    op('sgdt', 'Mv', 9),
    op('sidt', 'Mv', 9),
    op('lgdt', 'Mv', 11),
    op('lidt', 'Mv', 11),
    op('smsw', 'Ev', 2, 3),
    undefined,
    op('lmsw', 'Ew', 10, 13),
  ]),
  from(0x02, op('lar', 'Gv Ew', 15, 16), op('lsl', 'Gv Ew', 20, 21)),
  from(0x06, op('clts', '', 5)),
  // UMOV, which is a plain MOV unless an in-circuit emulator is at work.
  from(0x10, op('mov', 'Eb Gb', 2), op('mov', 'Ev Gv', 2), op('mov', 'Gb Eb', 2, 4), op('mov', 'Gv Ev', 2, 4)),
  from(0x20, controlGroup(op('movFromControl', 'Rd Gd', 6)), op('movFromDebug', 'Rd Gd', 22)),
  from(0x22, controlGroup(op('movToControl', 'Gd Rd', 10)), op('movToDebug', 'Gd Rd', 22)),
  from(0x24, testGroup(op('movFromTest', 'Rd Gd', 12)), undefined, testGroup(op('movToTest', 'Gd Rd', 12))),
  from(0x80, ...times(16, op('jcc', 'Jv', 3)), ...times(16, op('setcc', 'Eb', 4, 5))),
  from(0xa0, op('pushSegment', 'FS', 2), op('popSegment', 'FS', 7)),
  from(0xa3, op('bt', 'Ev Gv', 3, 12), op('shld', 'Ev Gv Ib', 3, 7), op('shld', 'Ev Gv CL', 3, 7)),
  from(0xa8, op('pushSegment', 'GS', 2), op('popSegment', 'GS', 7)),
  from(0xab, op('bts', 'Ev Gv', 6, 13), op('shrd', 'Ev Gv Ib', 3, 7), op('shrd', 'Ev Gv CL', 3, 7)),
  from(0xaf, op('imulShort', 'Gv Ev', 18, 21)),
  from(0xb2, op('loadFarPointer', 'Gv Mv SS', 7), op('btr', 'Ev Gv', 6, 13)),
  from(0xb4, op('loadFarPointer', 'Gv Mv FS', 7), op('loadFarPointer', 'Gv Mv GS', 7)),
  from(0xb6, op('movzx', 'Gv Eb', 3, 6), op('movzx', 'Gv Ew', 3, 6)),
  from(0xba, [
    ...new Array<undefined>(4),
    op('bt', 'Ev Ib', 3, 6),
    op('bts', 'Ev Ib', 6, 8),
    op('btr', 'Ev Ib', 6, 8),
    op('btc', 'Ev Ib', 6, 8),
  ]),
  from(0xbb, op('btc', 'Ev Gv', 6, 13), op('bsf', 'Gv Ev', 10), op('bsr', 'Gv Ev', 10)),
  from(0xbe, op('movsx', 'Gv Eb', 3, 6), op('movsx', 'Gv Ew', 3, 6)),
);
