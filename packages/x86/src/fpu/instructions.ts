// The 80387's opcode map. Clock counts are about the middle of each range in Intel's tables.
import type { Escape } from '../interpreter/escape.ts';
import {
  differenceOf,
  divide,
  extract,
  type FpuBinary,
  multiply,
  remainder,
  root,
  roundToInteger,
  scaleBy,
  sumOf,
} from './arithmetic.ts';
import { compareExtended, examine } from './compare.ts';
import { loadEnvironment, restore, save, storeEnvironment } from './environment.ts';
import { ONE, withSign, zero } from './extended.ts';
import {
  DOUBLE_REAL,
  EXTENDED_REAL,
  type Format,
  LONG_INTEGER,
  PACKED_DECIMAL,
  SHORT_INTEGER,
  SINGLE_REAL,
  WORD_INTEGER,
} from './formats.ts';
import { C2, type Rounding } from './state.ts';
import {
  binary,
  changeTop,
  exchange,
  type FpuSource,
  type FpuStep,
  fromRegister,
  indexOf,
  loadMemory,
  loadStep,
  memory,
  pair,
  storeMemory,
  storeRegister,
  thenPop,
  trigonometric,
  unary,
} from './steps.ts';
import {
  CONSTANTS,
  cosineOf,
  partialArctangent,
  roundConstant,
  sineOf,
  tangentOf,
  twoToTheXMinusOne,
  yLog2X,
  yLog2XPlusOne,
} from './transcendental.ts';

export interface FpuOperation {
  readonly step: FpuStep;
  readonly clocks: number;
  /** A control instruction leaves the exception pointers and C1 alone. */
  readonly isControl: boolean;
}

const OPERATIONS: Map<number, FpuOperation> = new Map();
export const REGISTER_FORM = 0xc0;

export function findOperation(opcode: number, modrm: number): FpuOperation | undefined {
  return OPERATIONS.get((opcode << 8) | (modrm < REGISTER_FORM ? modrm & 0x38 : modrm));
}

/** False for FNSTENV, FNSTCW, FNSAVE, FNSTSW, FNCLEX, FNINIT and their like, which a handler of errors needs. */
export function waitsForErrors(opcode: number, modrm: number): boolean {
  if (modrm < REGISTER_FORM) return (opcode !== 0xd9 && opcode !== 0xdd) || (modrm & 0x30) !== 0x30;
  return (opcode !== 0xdb && opcode !== 0xdf) || (modrm & 0xf8) !== 0xe0;
}

/** By the opcode's low three bits, then by ModRM's reg field. An environment, here 0, goes by the operand size. */
const ALIGNMENTS: readonly string[] = [
  '44444444',
  '44440202',
  '44444444',
  '44448888',
  '88888888',
  '88880002',
  '22222222',
  '22228888',
];

/** What the address of the memory operand must be a multiple of, to pass the 486's alignment check. */
export function alignmentOf({ opcode, modrm, is32Bit }: Escape): number {
  if (modrm >= REGISTER_FORM) return 1;
  return Number(ALIGNMENTS[opcode & 7][(modrm >> 3) & 7]) || (is32Bit ? 4 : 2);
}

/** `code` is the opcode and the ModRM byte, which for a memory form holds the reg field alone. */
function define(code: number, clocks: number, step: FpuStep, isControl: boolean = false): void {
  OPERATIONS.set(code, { step, clocks, isControl });
}

function defineMemory(opcode: number, reg: number, clocks: number, step: FpuStep, isControl: boolean = false): void {
  define((opcode << 8) | (reg << 3), clocks, step, isControl);
}

/** For each ST(i), from each of the first codes. All but the first code are aliases that Intel left undocumented. */
function defineRegisters(firstCodes: readonly number[], clocks: number, step: FpuStep): void {
  for (const code of firstCodes) for (let index = 0; index < 8; index++) define(code + index, clocks, step);
}

function reversed(operation: FpuBinary): FpuBinary {
  return (state, a, b) => operation(state, b, a);
}

function comparing(source: FpuSource, acceptsQuietNan: boolean = false): FpuStep {
  return (state, instruction) => compareExtended(state, source(state, instruction), acceptsQuietNan);
}

function defineArithmetic(): void {
  const formats: [opcode: number, Format][] = [
    [0xd8, SINGLE_REAL],
    [0xda, SHORT_INTEGER],
    [0xdc, DOUBLE_REAL],
    [0xde, WORD_INTEGER],
  ];
  const operations: [reg: number, clocks: number, FpuBinary][] = [
    [0, 27, sumOf],
    [1, 45, multiply],
    [4, 30, differenceOf],
    [5, 30, reversed(differenceOf)],
    [6, 88, divide],
    [7, 88, reversed(divide)],
  ];
  for (const [reg, clocks, operation] of operations) {
    for (const [opcode, format] of formats) {
      defineMemory(opcode, reg, clocks + format.clocks, binary(operation, memory(format), 0));
    }
    // The reg field orders ST and ST(i) in the same way, whichever of them takes the result.
    const intoOther = binary(reversed(operation), fromRegister(0));
    defineRegisters([0xd8c0 + reg * 8], clocks, binary(operation, fromRegister(), 0));
    defineRegisters([0xdcc0 + reg * 8], clocks + 3, intoOther);
    defineRegisters([0xdec0 + reg * 8], clocks + 3, thenPop(intoOther));
  }
  for (const [opcode, format] of formats) {
    defineMemory(opcode, 2, 18 + format.clocks, comparing(memory(format)));
    defineMemory(opcode, 3, 18 + format.clocks, thenPop(comparing(memory(format))));
  }
}

function defineComparisons(): void {
  defineRegisters([0xd8d0, 0xdcd0], 24, comparing(fromRegister())); // FCOM
  defineRegisters([0xd8d8, 0xdcd8, 0xded0], 26, thenPop(comparing(fromRegister()))); // FCOMP
  defineRegisters([0xdde0], 24, comparing(fromRegister(), true)); // FUCOM
  defineRegisters([0xdde8], 26, thenPop(comparing(fromRegister(), true))); // FUCOMP
  define(0xded9, 26, thenPop(thenPop(comparing(fromRegister(1))))); // FCOMPP
  define(0xdae9, 26, thenPop(thenPop(comparing(fromRegister(1), true)))); // FUCOMPP
  const positiveZero: FpuSource = () => zero(false);
  define(0xd9e4, 28, comparing(positiveZero)); // FTST
  define(0xd9e5, 34, examine); // FXAM
}

function defineTransfers(): void {
  const formats: [opcode: number, Format, load: number, store: number | undefined, storeAndPop: number][] = [
    [0xd9, SINGLE_REAL, 0, 2, 3],
    [0xdd, DOUBLE_REAL, 0, 2, 3],
    [0xdb, EXTENDED_REAL, 5, undefined, 7],
    [0xdf, WORD_INTEGER, 0, 2, 3],
    [0xdb, SHORT_INTEGER, 0, 2, 3],
    [0xdf, LONG_INTEGER, 5, undefined, 7],
    [0xdf, PACKED_DECIMAL, 4, undefined, 6],
  ];
  for (const [opcode, format, loadReg, storeReg, popReg] of formats) {
    defineMemory(opcode, loadReg, 12 + format.clocks, loadMemory(format));
    defineMemory(opcode, popReg, 32 + format.clocks, thenPop(storeMemory(format)));
    if (storeReg !== undefined) defineMemory(opcode, storeReg, 32 + format.clocks, storeMemory(format));
  }

  const free: FpuStep = (state, instruction) => state.free(indexOf(instruction));
  defineRegisters([0xd9c0], 14, loadStep(fromRegister())); // FLD
  defineRegisters([0xddd0], 11, storeRegister); // FST
  defineRegisters([0xddd8, 0xd9d8, 0xdfd0, 0xdfd8], 12, thenPop(storeRegister)); // FSTP
  defineRegisters([0xd9c8, 0xddc8, 0xdfc8], 18, exchange); // FXCH
  defineRegisters([0xddc0], 18, free); // FFREE
  defineRegisters([0xdfc0], 18, thenPop(free));
  define(0xd9f6, 22, (state) => state.rotate(-1)); // FDECSTP
  define(0xd9f7, 21, (state) => state.rotate(1)); // FINCSTP
  for (const [index, constant] of CONSTANTS.entries()) {
    const source: FpuSource = (state) => roundConstant(state, constant);
    define(0xd9e8 + index, 35, loadStep(source));
  }
}

function partialRemainder(rounding: Rounding): FpuStep {
  const step = binary((state, a, b) => remainder(state, a, b, rounding), fromRegister(1), 0);
  return (state, instruction) => {
    // A loop that waits for C2 must end on a NaN too.
    state.setConditions(C2, 0);
    step(state, instruction);
  };
}

function defineFunctions(): void {
  const sineAndCosine = pair((state, angle) => [sineOf(state, angle), cosineOf(state, angle)]);
  const tangentAndOne = pair((state, angle) => [tangentOf(state, angle), ONE]);
  const changeSign = changeTop((a) => withSign(a, !a.negative));
  const clearSign = changeTop((a) => withSign(a, false));
  define(0xd9e0, 24, changeSign); // FCHS
  define(0xd9e1, 22, clearSign); // FABS
  define(0xd9f0, 340, unary(twoToTheXMinusOne)); // F2XM1
  define(0xd9f1, 330, thenPop(binary(yLog2X, fromRegister(0), 1))); // FYL2X
  define(0xd9f2, 340, trigonometric(tangentAndOne, true)); // FPTAN
  define(0xd9f3, 400, thenPop(binary(partialArctangent, fromRegister(0), 1))); // FPATAN
  define(0xd9f4, 73, pair(extract)); // FXTRACT
  define(0xd9f5, 140, partialRemainder('nearest')); // FPREM1
  define(0xd9f8, 115, partialRemainder('chop')); // FPREM
  define(0xd9f9, 400, thenPop(binary(yLog2XPlusOne, fromRegister(0), 1))); // FYL2XP1
  define(0xd9fa, 125, unary(root)); // FSQRT
  define(0xd9fb, 500, trigonometric(sineAndCosine, true)); // FSINCOS
  define(0xd9fc, 73, unary(roundToInteger)); // FRNDINT
  define(0xd9fd, 76, binary(scaleBy, fromRegister(1), 0)); // FSCALE
  define(0xd9fe, 450, trigonometric(unary(sineOf), false)); // FSIN
  define(0xd9ff, 450, trigonometric(unary(cosineOf), false)); // FCOS
}

function defineControl(): void {
  const loadControlWord: FpuStep = (state, instruction) => {
    state.controlWord = instruction.read(0, 2);
  };
  defineMemory(0xd9, 4, 71, loadEnvironment, true); // FLDENV
  defineMemory(0xd9, 5, 19, loadControlWord, true); // FLDCW
  defineMemory(0xd9, 6, 103, storeEnvironment, true); // FSTENV
  defineMemory(0xd9, 7, 15, (state, instruction) => instruction.write(0, 2, state.controlWord), true); // FSTCW
  defineMemory(0xdd, 4, 308, restore, true); // FRSTOR
  defineMemory(0xdd, 6, 375, save, true); // FSAVE
  defineMemory(0xdd, 7, 15, (state, instruction) => instruction.write(0, 2, state.statusWord), true); // FSTSW
  define(0xdfe0, 13, (state, instruction) => instruction.setAx(state.statusWord), true); // FSTSW AX
  define(0xdbe2, 11, (state) => state.clearExceptions(), true); // FCLEX
  define(0xdbe3, 33, (state) => state.initialise(), true); // FINIT
  // FNOP; then the 8087's FENI and FDISI and the 80287's FSETPM, which the 80387 ignores.
  for (const code of [0xd9d0, 0xdbe0, 0xdbe1, 0xdbe4]) define(code, 12, () => {}, true);
}

defineArithmetic();
defineComparisons();
defineTransfers();
defineFunctions();
defineControl();
