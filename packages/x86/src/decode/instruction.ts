import type { AccessSize } from '../pins.ts';
import { Reg, Seg, type WordSize } from '../state/registers.ts';
import type { Mnemonic } from './mnemonics.ts';

/** Where an operand is, if not in a register: those are 0 to 7. */
export enum Operand {
  Memory = 8,
  Immediate = 9,
  /** The immediate, counted from the end of the instruction. */
  Relative = 10,
  None = 11,
}

export enum Repeat {
  None = 0,
  WhileNotEqual = 0xf2,
  WhileEqual = 0xf3,
}

export const MAX_INSTRUCTION_LENGTH = 15;

/** A decoded instruction. It does not depend on its address. */
export class Instruction {
  mnemonic: Mnemonic = 'invalid';
  /** The last opcode byte. */
  opcode: number = 0;
  modrm: number = 0;
  length: number = 0;
  /** Without wait states, and without what depends on the operands' values. */
  clocks: number = 0;
  repeat: Repeat = Repeat.None;

  /** What the code segment and the 66h prefix select. */
  wordSize: WordSize = 2;
  /** The size of the destination: `wordSize`, unless the opcode says otherwise. */
  size: AccessSize = 2;
  sourceSize: AccessSize = 2;
  /** The operands in Intel's order. Each is a register's number or an `Operand`. */
  destination: number = Operand.None;
  source: number = Operand.None;
  third: number = Operand.None;
  immediate: number = 0;
  /** The bytes that the immediate takes at the end of the instruction, before any sign extension. */
  immediateBytes: 0 | AccessSize = 0;
  /** The selector of a far pointer, or ENTER's level. */
  secondImmediate: number = 0;

  addressSize: WordSize = 2;
  segment: Seg = Seg.DS;
  base: Reg = Reg.None;
  index: Reg = Reg.None;
  /** The power of two that multiplies the index. */
  scale: number = 0;
  displacement: number = 0;
  displacementBytes: 0 | AccessSize = 0;
}
