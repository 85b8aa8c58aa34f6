import { I486_OPCODES } from '../decode/i486-opcodes.ts';
import type { StringMnemonic } from '../decode/mnemonics.ts';
import { ONE_BYTE_OPCODES } from '../decode/one-byte-opcodes.ts';
import type { InstructionSet } from '../decode/opcode.ts';
import { TWO_BYTE_OPCODES } from '../decode/two-byte-opcodes.ts';
import type { ProcessorModel } from '../pins.ts';
import { Cr0, Flag } from './registers.ts';

interface StringTiming {
  readonly single: number;
  readonly perElement: number;
  /** Charged at the end, so that stopping between elements does not change the total. */
  readonly overhead: number;
}

/** What an instruction adds to the clocks of its opcode, for its operands or for the mode. */
interface ClockCounts {
  readonly takenJump: number;
  /** For each bit that BSF, and BSR, passes over. */
  readonly scannedBit: readonly [forward: number, reverse: number];
  /** For each nesting level of ENTER. */
  readonly frameLevel: number;
  readonly strings: Readonly<Record<StringMnemonic, StringTiming>>;
  readonly interrupt: number;
  readonly descriptor: number;
  readonly gate: number;
  readonly stackSwitch: number;
  readonly outerReturn: number;
  readonly virtual8086Return: number;
  readonly portBitmap: number;
  readonly taskSwitch: number;
}

/** What sets one member of the family apart. */
export interface Model {
  /** DX after reset: component and stepping. */
  readonly signature: number;
  readonly addressMask: number;
  readonly busBytes: 2 | 4;
  readonly opcodes: InstructionSet;
  readonly clocks: ClockCounts;
  /** The bits of EFLAGS and of CR0 that software can change. */
  readonly flags: number;
  readonly cr0Bits: number;
  readonly firstTestRegister: number;
  /** The wait states of an instruction's fetch pass while it runs, and are not added to its clocks. */
  readonly overlapsFetch: boolean;
  /** The floating-point unit and a cache are on the chip. */
  readonly isIntegrated: boolean;
}

const I386DX: Model = {
  signature: 0x0308,
  addressMask: -1,
  busBytes: 4,
  opcodes: { oneByte: ONE_BYTE_OPCODES, twoByte: TWO_BYTE_OPCODES, scalesLoneBase: true },
  clocks: {
    takenJump: 6,
    scannedBit: [3, 3],
    frameLevel: 4,
    strings: {
      movs: { single: 7, perElement: 4, overhead: 7 },
      cmps: { single: 10, perElement: 9, overhead: 5 },
      stos: { single: 4, perElement: 5, overhead: 5 },
      lods: { single: 5, perElement: 6, overhead: 5 },
      scas: { single: 7, perElement: 8, overhead: 5 },
      ins: { single: 15, perElement: 6, overhead: 13 },
      outs: { single: 14, perElement: 5, overhead: 12 },
    },
    interrupt: 33,
    descriptor: 15,
    gate: 10,
    stackSwitch: 25,
    outerReturn: 20,
    virtual8086Return: 38,
    portBitmap: 14,
    taskSwitch: 200,
  },
  flags: Flag.Of386,
  cr0Bits: Cr0.Of386,
  firstTestRegister: 6,
  overlapsFetch: false,
  isIntegrated: false,
};

const I486DX: Model = {
  signature: 0x0404,
  addressMask: -1,
  busBytes: 4,
  opcodes: I486_OPCODES,
  clocks: {
    takenJump: 2,
    scannedBit: [1, 3],
    frameLevel: 3,
    strings: {
      movs: { single: 7, perElement: 3, overhead: 12 },
      cmps: { single: 8, perElement: 7, overhead: 7 },
      stos: { single: 5, perElement: 4, overhead: 7 },
      lods: { single: 5, perElement: 4, overhead: 7 },
      scas: { single: 6, perElement: 5, overhead: 7 },
      ins: { single: 17, perElement: 8, overhead: 16 },
      outs: { single: 17, perElement: 5, overhead: 17 },
    },
    interrupt: 26,
    descriptor: 6,
    gate: 8,
    stackSwitch: 21,
    outerReturn: 10,
    virtual8086Return: 21,
    portBitmap: 15,
    taskSwitch: 160,
  },
  flags: Flag.Of386 | Flag.AC,
  cr0Bits: Cr0.Of486,
  firstTestRegister: 3,
  overlapsFetch: true,
  isIntegrated: true,
};

export const MODELS: Readonly<Record<ProcessorModel, Model>> = {
  '386DX': I386DX,
  '386SX': { ...I386DX, signature: 0x2308, addressMask: 0xff_ffff, busBytes: 2 },
  '486DX': I486DX,
};
