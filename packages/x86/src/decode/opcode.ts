import type { AccessSize } from '../pins.ts';
import { Reg, Seg } from '../state/registers.ts';
import type { Mnemonic } from './mnemonics.ts';

/** How an operand is encoded. The letters are those of Intel's opcode map. */
export enum Addressing {
  /** E: ModRM names a register or memory. */
  RegisterOrMemory,
  /** M: ModRM must name memory. */
  Memory,
  /** R: ModRM names a register, whatever its mod field says. */
  Register,
  /** G: the reg field, which for some opcodes numbers a segment, control, debug or test register. */
  RegField,
  /** Z: the opcode's low three bits. */
  InOpcode,
  /** I */
  Immediate,
  /** S: a byte, sign-extended to the destination's size. */
  SignedByte,
  /** J */
  Relative,
  /** O: an offset with no ModRM. */
  Offset,
  /** K: follows another immediate. */
  SecondImmediate,
  FixedRegister,
  One,
}

export interface OperandForm {
  readonly encoding: Addressing;
  /** From b, w or d. Undefined for v, the instruction's word size. */
  readonly size: AccessSize | undefined;
  readonly register: number;
}

/** One cell of the opcode map. */
export interface Opcode {
  readonly mnemonic: Mnemonic;
  readonly destination: OperandForm | undefined;
  readonly source: OperandForm | undefined;
  readonly third: OperandForm | undefined;
  readonly hasModrm: boolean;
  readonly ignoresMod: boolean;
  readonly registerClocks: number;
  readonly memoryClocks: number;
}

/** An opcode, or a group of eight that ModRM's reg field chooses from. A gap is an invalid opcode. */
export type Cell = Opcode | (Opcode | undefined)[] | undefined;

export interface InstructionSet {
  readonly oneByte: readonly Cell[];
  /** What follows 0Fh. */
  readonly twoByte: readonly Cell[];
  /** With a scale but no index, the 386 scales the base. */
  readonly scalesLoneBase: boolean;
}

const ENCODINGS: Readonly<Record<string, Addressing>> = {
  E: Addressing.RegisterOrMemory,
  M: Addressing.Memory,
  R: Addressing.Register,
  G: Addressing.RegField,
  Z: Addressing.InOpcode,
  I: Addressing.Immediate,
  S: Addressing.SignedByte,
  J: Addressing.Relative,
  O: Addressing.Offset,
  K: Addressing.SecondImmediate,
};

const SIZES: Readonly<Record<string, AccessSize>> = { b: 1, w: 2, d: 4 };

const NAMED: Readonly<Record<string, OperandForm>> = {
  AL: fixed(Reg.AX, 1),
  CL: fixed(Reg.CX, 1),
  DX: fixed(Reg.DX, 2),
  eAX: fixed(Reg.AX),
  ES: fixed(Seg.ES),
  CS: fixed(Seg.CS),
  SS: fixed(Seg.SS),
  DS: fixed(Seg.DS),
  FS: fixed(Seg.FS),
  GS: fixed(Seg.GS),
  1: { encoding: Addressing.One, size: 1, register: 0 },
};

function fixed(register: number, size?: AccessSize): OperandForm {
  return { encoding: Addressing.FixedRegister, size, register };
}

function parseOperand(text: string): OperandForm {
  return NAMED[text] ?? { encoding: ENCODINGS[text[0]], size: SIZES[text[1]], register: 0 };
}

/** For instance `op('add', 'Eb Gb', 2, 7)`: 2 clocks with a register, 7 with memory. */
export function op(mnemonic: Mnemonic, forms: string, registerClocks: number, memoryClocks?: number): Opcode {
  const operands = forms === '' ? [] : forms.split(' ').map(parseOperand);
  return {
    mnemonic,
    destination: operands[0],
    source: operands[1],
    third: operands[2],
    hasModrm: operands.some(({ encoding }) => encoding <= Addressing.RegField),
    ignoresMod: operands.some(({ encoding }) => encoding === Addressing.Register),
    registerClocks,
    memoryClocks: memoryClocks ?? registerClocks,
  };
}

/** Cells for consecutive opcodes. */
export function from(first: number, ...cells: Cell[]): Record<number, Cell> {
  return Object.fromEntries(cells.map((cell, index) => [first + index, cell]));
}

export function times(count: number, opcode: Opcode): Opcode[] {
  return Array.from({ length: count }, () => opcode);
}

export function opcodeMap(...parts: Record<number, Cell>[]): readonly Cell[] {
  return Object.assign(new Array<Cell>(256).fill(undefined), ...parts);
}
