/**
 * The 386's one-byte map. Clocks are Intel's real-mode figures, taking 2 for the "m" that a jump spends on decoding
 * its target, and a middling figure for a multiplication. A string instruction's clocks are in state/models.ts.
 */
import type { BinaryMnemonic, ShiftMnemonic } from './mnemonics.ts';
import { type Cell, from, type Opcode, op, opcodeMap, times } from './opcode.ts';

const BINARY: readonly BinaryMnemonic[] = ['add', 'or', 'adc', 'sbb', 'and', 'sub', 'xor', 'cmp'];
const SHIFTS: readonly ShiftMnemonic[] = ['rol', 'ror', 'rcl', 'rcr', 'shl', 'shr', 'shl', 'sar'];

function intoModrm(mnemonic: BinaryMnemonic, forms: string): Opcode {
  return op(mnemonic, forms, 2, mnemonic === 'cmp' ? 5 : 7);
}

function binaryRow(mnemonic: BinaryMnemonic, row: number): Record<number, Cell> {
  return from(
    8 * row,
    intoModrm(mnemonic, 'Eb Gb'),
    intoModrm(mnemonic, 'Ev Gv'),
    op(mnemonic, 'Gb Eb', 2, 6),
    op(mnemonic, 'Gv Ev', 2, 6),
    op(mnemonic, 'AL Ib', 2),
    op(mnemonic, 'eAX Iv', 2),
  );
}

function binaryGroup(forms: string): Opcode[] {
  return BINARY.map((mnemonic) => intoModrm(mnemonic, forms));
}

function shiftGroup(forms: string): Opcode[] {
  return SHIFTS.map((name) => (name === 'rcl' || name === 'rcr' ? op(name, forms, 9, 10) : op(name, forms, 3, 7)));
}

function unaryGroup(size: 'b' | 'v', multiplyClocks: number, divideClocks: number): Opcode[] {
  const operand = `E${size}`;
  return [
    ...times(2, op('test', `${operand} I${size}`, 2, 5)),
    op('not', operand, 2, 6),
    op('neg', operand, 2, 6),
    op('mul', operand, multiplyClocks, multiplyClocks + 3),
    op('imul', operand, multiplyClocks, multiplyClocks + 3),
    op('div', operand, divideClocks, divideClocks + 3),
    op('idiv', operand, divideClocks + 5, divideClocks + 8),
  ];
}

export const ONE_BYTE_OPCODES: readonly Cell[] = opcodeMap(
  ...BINARY.map(binaryRow),
  from(0x06, op('pushSegment', 'ES', 2), op('popSegment', 'ES', 7)),
  from(0x0e, op('pushSegment', 'CS', 2)),
  from(0x16, op('pushSegment', 'SS', 2), op('popSegment', 'SS', 7)),
  from(0x1e, op('pushSegment', 'DS', 2), op('popSegment', 'DS', 7)),
  from(0x27, op('daa', '', 4)),
  from(0x2f, op('das', '', 4)),
  from(0x37, op('aaa', '', 4)),
  from(0x3f, op('aas', '', 4)),
  from(0x40, ...times(8, op('inc', 'Zv', 2)), ...times(8, op('dec', 'Zv', 2))),
  from(0x50, ...times(8, op('push', 'Zv', 2)), ...times(8, op('pop', 'Zv', 4))),
  from(0x60, op('pusha', '', 18), op('popa', '', 24), op('bound', 'Gv Mv', 10), op('arpl', 'Ew Gw', 20, 21)),
  from(0x68, op('push', 'Iv', 2), op('imulShort', 'Gv Ev Iv', 16, 19)),
  from(0x6a, op('push', 'Sv', 2), op('imulShort', 'Gv Ev Sv', 12, 15)),
  from(0x6c, op('ins', 'AL', 0), op('ins', 'eAX', 0), op('outs', 'AL', 0), op('outs', 'eAX', 0)),
  from(0x70, ...times(16, op('jcc', 'Jb', 3))),
  from(0x80, binaryGroup('Eb Ib'), binaryGroup('Ev Iv'), binaryGroup('Eb Ib'), binaryGroup('Ev Sv')),
  from(
    0x84,
    op('test', 'Eb Gb', 2, 5),
    op('test', 'Ev Gv', 2, 5),
    op('xchg', 'Eb Gb', 3, 5),
    op('xchg', 'Ev Gv', 3, 5),
  ),
  from(0x88, op('mov', 'Eb Gb', 2), op('mov', 'Ev Gv', 2), op('mov', 'Gb Eb', 2, 4), op('mov', 'Gv Ev', 2, 4)),
  from(0x8c, times(6, op('movFromSegment', 'Ev Gw', 2)), op('lea', 'Gv Mv', 2)),
  from(0x8e, [op('movToSegment', 'Gw Ew', 2, 5), undefined, ...times(4, op('movToSegment', 'Gw Ew', 2, 5))]),
  from(0x8f, [op('pop', 'Ev', 4, 5)], op('nop', '', 3), ...times(7, op('xchg', 'Zv eAX', 3))),
  from(0x98, op('cbw', '', 3), op('cwd', '', 2), op('callFar', 'Iv Kw', 19), op('wait', '', 6)),
  from(0x9c, op('pushf', '', 4), op('popf', '', 5), op('sahf', '', 3), op('lahf', '', 2)),
  from(0xa0, op('mov', 'AL Ob', 4), op('mov', 'eAX Ov', 4), op('mov', 'Ob AL', 2), op('mov', 'Ov eAX', 2)),
  from(0xa4, op('movs', 'AL', 0), op('movs', 'eAX', 0), op('cmps', 'AL', 0), op('cmps', 'eAX', 0)),
  from(0xa8, op('test', 'AL Ib', 2), op('test', 'eAX Iv', 2), op('stos', 'AL', 0), op('stos', 'eAX', 0)),
  from(0xac, op('lods', 'AL', 0), op('lods', 'eAX', 0), op('scas', 'AL', 0), op('scas', 'eAX', 0)),
  from(0xb0, ...times(8, op('mov', 'Zb Ib', 2)), ...times(8, op('mov', 'Zv Iv', 2))),
  from(0xc0, shiftGroup('Eb Ib'), shiftGroup('Ev Ib'), op('ret', 'Iw', 12), op('ret', '', 12)),
  from(0xc4, op('loadFarPointer', 'Gv Mv ES', 7), op('loadFarPointer', 'Gv Mv DS', 7)),
  from(0xc6, [op('mov', 'Eb Ib', 2)], [op('mov', 'Ev Iv', 2)], op('enter', 'Iw Kb', 10), op('leave', '', 4)),
  from(0xca, op('retFar', 'Iw', 20), op('retFar', '', 20)),
  from(0xcc, op('int3', '', 0), op('int', 'Ib', 4), op('into', '', 3), op('iret', '', 22)),
  from(0xd0, shiftGroup('Eb 1'), shiftGroup('Ev 1'), shiftGroup('Eb CL'), shiftGroup('Ev CL')),
  from(0xd4, op('aam', 'Ib', 17), op('aad', 'Ib', 19), op('salc', '', 3), op('xlat', '', 5)),
  from(0xd8, ...times(8, op('esc', 'Ev', 0))),
  from(0xe0, op('loopne', 'Jb', 7), op('loope', 'Jb', 7), op('loop', 'Jb', 7), op('jcxz', 'Jb', 5)),
  from(0xe4, op('in', 'AL Ib', 12), op('in', 'eAX Ib', 12), op('out', 'Ib AL', 10), op('out', 'Ib eAX', 10)),
  from(0xe8, op('call', 'Jv', 9), op('jmp', 'Jv', 9), op('jmpFar', 'Iv Kw', 14), op('jmp', 'Jb', 9)),
  from(0xec, op('in', 'AL DX', 13), op('in', 'eAX DX', 13), op('out', 'DX AL', 11), op('out', 'DX eAX', 11)),
  from(0xf1, op('int1', '', 0)),
  from(0xf4, op('hlt', '', 5), op('cmc', '', 2), unaryGroup('b', 12, 14), unaryGroup('v', 18, 22)),
  from(0xf8, op('clc', '', 2), op('stc', '', 2), op('cli', '', 3), op('sti', '', 3)),
  from(0xfc, op('cld', '', 2), op('std', '', 2), [op('inc', 'Eb', 2, 6), op('dec', 'Eb', 2, 6)]),
  from(0xff, [
    op('inc', 'Ev', 2, 6),
    op('dec', 'Ev', 2, 6),
    op('call', 'Ev', 9, 12),
    op('callFar', 'Mv', 24),
    op('jmp', 'Ev', 9, 12),
    op('jmpFar', 'Mv', 19),
    op('push', 'Ev', 2, 5),
  ]),
);
