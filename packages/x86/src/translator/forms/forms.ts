/** A form is an instruction without its registers, constants and length: all of it that decides what code it needs. */
import { Decoder } from '../../decode/decoder.ts';
import { Instruction, Operand, Repeat } from '../../decode/instruction.ts';
import type { Mnemonic } from '../../decode/mnemonics.ts';
import { ONE_BYTE_OPCODES } from '../../decode/one-byte-opcodes.ts';
import { hasEmitter, repeats } from '../coverage.ts';

/** Where the bytes of an instruction's record hold the rest. */
export enum Field {
  /** The first eight bytes of the instruction, and the last four. */
  Head = 0,
  Tail = 8,
  /** Or the repetition, for a string instruction that repeats. */
  Immediate = 12,
  /** Or the second immediate, since no instruction has both. */
  Displacement = 16,
  Form = 20,
  Length = 22,
  /** The bits of `Head` that lie beyond the instruction. */
  SpareBits = 23,
  Clocks = 24,
  /** The length, or 0 for an instruction that repeats. */
  FetchedBytes = 25,
  Scale = 26,
  /** These five are the offsets of registers in memory. */
  Destination = 27,
  Source = 28,
  Base = 29,
  Index = 30,
  Segment = 31,
}

export interface Form {
  readonly id: number;
  /** Where it would name a register or segment that the record holds, it has the negative of that `Field`. */
  readonly template: Instruction;
}

/** The form of every instruction that is the interpreter's alone. */
export const NO_FORM = 0;

const DESTINATION_IS_SEGMENT: readonly Mnemonic[] = ['movToSegment', 'pushSegment', 'popSegment'];
const CONDITION_MASK = 0xf;
const MODRM_OF_REGISTER = 0xc0;
const TWO_BYTE_ESCAPE = 0x0f;
/** MOVZX, MOVSX and IMUL, which compilers for 32-bit code use. */
const COMMON_TWO_BYTE_OPCODES: readonly number[] = [0xb6, 0xb7, 0xbe, 0xbf, 0xaf];
/** These take much code, or are seldom used. */
const RARE: readonly Mnemonic[] = ['daa', 'das', 'aaa', 'aas', 'aam', 'aad', 'salc', 'idiv', 'loope', 'loopne'];
const RARE_IN_MEMORY: readonly Mnemonic[] = ['rol', 'ror', 'rcl', 'rcr', 'shl', 'shr', 'sar', 'neg', 'not', 'xchg'];

/** By ID. There are under two thousand, and they are the same for every processor. */
const forms: Form[] = [{ id: NO_FORM, template: new Instruction() }];
const formsByShape: Map<Mnemonic, Map<number, Form>> = new Map();

export function formWithId(id: number): Form {
  return forms[id];
}

export function formOf(instruction: Instruction): Form {
  if (!hasEmitter(instruction)) return forms[NO_FORM];
  const { mnemonic, wordSize, addressSize, sourceSize, third } = instruction;
  const destination = DESTINATION_IS_SEGMENT.includes(mnemonic)
    ? instruction.destination
    : placeOf(instruction.destination, Field.Destination);
  const source = mnemonic === 'movFromSegment' ? instruction.source : placeOf(instruction.source, Field.Source);
  const size = destination === Operand.Relative ? wordSize : instruction.size;
  const repeat = repeats(instruction) ? instruction.repeat : Repeat.None;
  const opcode = mnemonic === 'jcc' || mnemonic === 'setcc' ? instruction.opcode & CONDITION_MASK : 0;

  const sizes = (size >> 1) | ((sourceSize >> 1) << 2) | ((wordSize >> 2) << 4) | ((addressSize >> 2) << 5);
  const places = (Math.max(destination + 1, 0) << 8) | (Math.max(source + 1, 0) << 4) | third;
  const shape = sizes | ((repeat & 3) << 6) | (opcode << 8) | (places << 12);
  const known = formsByShape.get(mnemonic)?.get(shape);
  return known ?? addForm(shape, { ...instruction, destination, source, size, repeat, opcode });
}

/** The forms of which most programs mostly consist. None has a prefix but REP. */
export function commonForms(is32Bit: boolean): Form[] {
  const encodings = ONE_BYTE_OPCODES.flatMap((cell, opcode) => {
    if (cell === undefined) return [];
    if (Array.isArray(cell)) return cell.flatMap((_, member) => withEitherOperand([opcode], member));
    return cell.hasModrm ? withEitherOperand([opcode], 0) : [[opcode], ...repeated(opcode)];
  });
  if (is32Bit) encodings.push(...COMMON_TWO_BYTE_OPCODES.flatMap((op) => withEitherOperand([TWO_BYTE_ESCAPE, op], 0)));
  const instruction = new Instruction();
  let encoding: readonly number[] = [];
  const decoder = new Decoder((index) => encoding[index] ?? 0);
  return encodings.flatMap((bytes) => {
    encoding = bytes;
    decoder.decode(0, is32Bit, instruction);
    return isRare(instruction) ? [] : [formOf(instruction)];
  });
}

function isRare({ mnemonic, destination }: Instruction): boolean {
  return RARE.includes(mnemonic) || (destination === Operand.Memory && RARE_IN_MEMORY.includes(mnemonic));
}

function repeated(opcode: number): number[][] {
  return [Repeat.WhileEqual, Repeat.WhileNotEqual].map((prefix) => [prefix, opcode]);
}

function withEitherOperand(opcode: readonly number[], regField: number): number[][] {
  return [0, MODRM_OF_REGISTER].map((mod) => [...opcode, mod | (regField << 3)]);
}

function placeOf(place: number, field: Field): number {
  return place < Operand.Memory ? -field : place;
}

function addForm(shape: number, fixed: Instruction): Form {
  const template = Object.assign(new Instruction(), fixed, {
    base: -Field.Base,
    index: -Field.Index,
    segment: -Field.Segment,
  });
  const form = { id: forms.length, template };
  forms.push(form);
  formsByShape.set(fixed.mnemonic, (formsByShape.get(fixed.mnemonic) ?? new Map<number, Form>()).set(shape, form));
  return form;
}
