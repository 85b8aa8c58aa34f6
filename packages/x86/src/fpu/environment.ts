// FSTENV, FLDENV, FSAVE and FRSTOR. The environment is seven fields of 16 or 32 bits.
import type { Escape } from '../interpreter/escape.ts';
import { classOf, type Kind } from './extended.ts';
import { EXTENDED_REAL, readBits, writeBits } from './formats.ts';
import type { FpuPointer, FpuState } from './state.ts';

const FIELD_COUNT = 7;
const OPCODE_BITS = 0x7ff;
const RESERVED_HALF = 0xffff0000;
const STACK: readonly number[] = [0, 1, 2, 3, 4, 5, 6, 7];

const TAGS: Partial<Record<Kind, number>> = { normal: 0, zero: 1 };
const TAG_SPECIAL = 2;
const TAG_EMPTY = 3;

function fieldBytes(instruction: Escape): 2 | 4 {
  return instruction.is32Bit ? 4 : 2;
}

function registerOffset(instruction: Escape, index: number): number {
  return FIELD_COUNT * fieldBytes(instruction) + index * EXTENDED_REAL.bytes;
}

function tagWord({ registers, occupied }: FpuState): number {
  return registers.reduce((word, value, register) => {
    const tag = occupied & (1 << register) ? (TAGS[classOf(value)] ?? TAG_SPECIAL) : TAG_EMPTY;
    return word | (tag << (register * 2));
  }, 0);
}

/** Protected mode keeps offset and selector. Real mode keeps the linear address, its high bits from bit 12 on. */
function pointerFields(instruction: Escape, { selector, offset }: FpuPointer, opcode: number): number[] {
  if (instruction.isProtectedMode) return [offset, selector | (opcode << 16)];
  const linear = selector * 16 + offset;
  return [linear | RESERVED_HALF, ((linear >>> 16) << 12) | opcode];
}

function toPointer(instruction: Escape, low: number, high: number): FpuPointer {
  if (instruction.isProtectedMode) return { selector: high & 0xffff, offset: low };
  return { selector: 0, offset: (low & 0xffff) + ((high >>> 12) & 0xffff) * 0x10000 };
}

export function storeEnvironment(state: FpuState, instruction: Escape): void {
  const size = fieldBytes(instruction);
  instruction.checkWrite(FIELD_COUNT * size);
  const fields = [
    ...[state.controlWord, state.statusWord, tagWord(state)].map((word) => word | RESERVED_HALF),
    ...pointerFields(instruction, state.instruction, state.opcode),
    ...pointerFields(instruction, state.operand, 0),
  ];
  for (const [index, field] of fields.entries()) {
    instruction.write(index * size, size, size === 2 ? field & 0xffff : field >>> 0);
  }
  state.maskAll();
}

export function loadEnvironment(state: FpuState, instruction: Escape): void {
  const size = fieldBytes(instruction);
  const [control, status, tags, codeLow, codeHigh, operandLow, operandHigh] = Array.from(
    { length: FIELD_COUNT },
    (_, index) => instruction.read(index * size, size),
  );
  state.controlWord = control;
  state.statusWord = status;
  state.occupied = STACK.reduce((bits, n) => (((tags >> (n * 2)) & 3) === TAG_EMPTY ? bits : bits | (1 << n)), 0);
  state.opcode = (instruction.isProtectedMode ? codeHigh >> 16 : codeHigh) & OPCODE_BITS;
  Object.assign(state.instruction, toPointer(instruction, codeLow, codeHigh));
  Object.assign(state.operand, toPointer(instruction, operandLow, operandHigh));
}

export function save(state: FpuState, instruction: Escape): void {
  instruction.checkWrite(registerOffset(instruction, STACK.length));
  storeEnvironment(state, instruction);
  for (const index of STACK) {
    const bits = EXTENDED_REAL.encode(state.peek(index), state);
    writeBits(instruction, registerOffset(instruction, index), EXTENDED_REAL.bytes, bits);
  }
  state.initialise();
}

export function restore(state: FpuState, instruction: Escape): void {
  const images = STACK.map((index) => readBits(instruction, registerOffset(instruction, index), EXTENDED_REAL.bytes));
  loadEnvironment(state, instruction);
  for (const index of STACK) state.registers[state.physical(index)] = EXTENDED_REAL.decode(images[index], state);
}
