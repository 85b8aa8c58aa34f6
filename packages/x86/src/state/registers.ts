import type { AccessSize } from '../pins.ts';

/** The general registers, numbered as instructions number them. With a size of one byte, 4 to 7 are AH to BH. */
export enum Reg {
  AX = 0,
  CX = 1,
  DX = 2,
  BX = 3,
  SP = 4,
  BP = 5,
  SI = 6,
  DI = 7,
  /** Always reads zero: the base or index of an address that has none. */
  None = 8,
}

export const AH = 4;

export enum Seg {
  ES = 0,
  CS = 1,
  SS = 2,
  DS = 3,
  FS = 4,
  GS = 5,
}

/** GDTR and LDTR lie after the segment registers. */
export enum Table {
  Gdt = 6,
  Ldt = 7,
}

export enum Flag {
  CF = 0x0001,
  AlwaysSet = 0x0002,
  PF = 0x0004,
  AF = 0x0010,
  ZF = 0x0040,
  SF = 0x0080,
  TF = 0x0100,
  IF = 0x0200,
  DF = 0x0400,
  OF = 0x0800,
  IOPL = 0x3000,
  NT = 0x4000,
  RF = 0x1_0000,
  VM = 0x2_0000,
  AC = 0x4_0000,
  /** What SAHF loads. */
  LowStatus = CF | PF | AF | ZF | SF,
  Status = LowStatus | OF,
  /** No model has the ID flag. */
  Of386 = Status | TF | IF | DF | IOPL | NT | RF | VM,
}

export const IOPL_SHIFT = 12;

export enum Cr0 {
  PE = 0x01,
  MP = 0x02,
  EM = 0x04,
  TS = 0x08,
  ET = 0x10,
  NE = 0x20,
  WP = 1 << 16,
  AM = 1 << 18,
  NW = 1 << 29,
  CD = 1 << 30,
  PG = 1 << 31,
  Of386 = PE | MP | EM | TS | ET | PG,
  /** Its ET is always set. */
  Of486 = PE | MP | EM | TS | NE | WP | AM | NW | CD | PG,
}

/** Where translated code finds the state, in 32-bit words from the start of memory. The registers come first. */
export enum Shared {
  /** Of the next instruction, in the translator's form. */
  Address = 9,
  Eflags = 10,
  Budget = 11,
  /** The INTR pin. */
  Intr = 12,
  /** Set by a port access that changed something which translated code takes for granted. */
  Disturbed = 13,
  /** The translator's context. */
  Mode = 14,
  CodeBase = 15,
  CodeLimit = 16,
  /** The five status flags' words of `FlagVariables`, between regions. */
  StatusFlags = 17,
  /** The bus cycles that were left out, and that the board has yet to hear of. */
  SkippedCycles = 22,
  /** The word of code that the bus gave last, and the address of the byte that follows the last one taken from it. */
  FetchedWord = 23,
  NextFetch = 24,
  /** For the form interpreter: its target, the count at which code is hot, and the form that it last lacked. */
  InterpreterTarget = 25,
  HotCount = 26,
  MissingForm = 27,
  /** All ones while misaligned operands fault, else zero. */
  ChecksAlignment = 28,
  /** The repeated string instruction that is between two elements, if any. */
  Repetition = 29,
  Segments = 32,
  Words = 96,
}

/** The words of one segment register, from `segmentWords`. */
export enum SegmentWord {
  Selector = 0,
  Base = 1,
  Lowest = 2,
  /** How many bytes can be read from the lowest offset up. All ones stands for 4 GB too. */
  ReadBytes = 3,
  WriteBytes = 4,
  Limit = 5,
  Attributes = 6,
  Count = 8,
}

export function segmentWords(segment: Seg | Table): number {
  return Shared.Segments + segment * SegmentWord.Count;
}

// Inside the processor a byte or word is unsigned and a doubleword is a signed 32-bit integer, which keeps
// every value out of the heap.

export type WordSize = 2 | 4;

export function maskOf(size: AccessSize): number {
  return (-1 >>> (32 - 8 * size)) | 0;
}

export function signExtend(value: number, size: AccessSize): number {
  const unused = 32 - 8 * size;
  return (value << unused) >> unused;
}

/** The top bit, as 0 or 1. */
export function signOf(value: number, size: AccessSize): number {
  return (value >>> (8 * size - 1)) & 1;
}
