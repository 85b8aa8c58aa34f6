import type { Instruction } from '../decode/instruction.ts';
import type { Context } from './context.ts';

/** A linear page, with what the TLB must hold for it. */
export interface MappedPage {
  readonly page: number;
  readonly mapping: number;
}

/** An instruction at its address, as `Context` defines that. */
export interface Step {
  readonly address: number;
  readonly nextAddress: number;
  /** Where a relative jump leads. A repeated instruction jumps to itself. */
  readonly target: number | undefined;
  readonly instruction: Instruction;
  readonly isTranslated: boolean;
  /** The host address of its first byte. */
  readonly host: number;
  readonly physicalAddress: number;
  /** The page or two that it lies in. */
  readonly pages: readonly MappedPage[];
  /** The host addresses of the bytes that are built into the translation. */
  readonly sources: readonly number[];
  /** The program keeps changing the displacement or the immediate, so the translation reads them as it runs. */
  readonly hasLiveConstants: boolean;
  /** It has been seen to reach memory on the bus, so the translation calls out for that. */
  readonly usesBus: boolean;
}

/** Instructions in a row. Control enters only at the first, and may leave at any. Only the last may be untranslated. */
export type Block = readonly Step[];

/** The code that becomes one WebAssembly function. The blocks are in the order of their addresses. */
export interface CodeRegion {
  readonly context: Context;
  /** It takes in code that other regions hold too. */
  readonly isMerged: boolean;
  readonly blocks: readonly Block[];
}

/** Why a region or the form interpreter has returned. */
export enum Exit {
  /** Control went somewhere else, where there may be another region. */
  Left = 0,
  /** The form interpreter has come to code that has a region, or deserves one. */
  ReachedHotCode = 1,
  /** A link is taken so often that its two ends belong in one region. */
  LeftByBusyLink = 2,
  /** An access through the board has ended the slice, raised an interrupt or changed memory. */
  Disturbed = 3,
  /** The next instruction is the interpreter's, unless the slice is over. */
  InterpretOne = 4,
  /** The same, since the form interpreter has no code for its form yet. */
  LacksForm = 5,
  /** The form interpreter should go on until the next jump. */
  Interpret = 6,
  /** The same, in its function for rare forms. */
  RareForm = 7,
}

/** The form interpreter's parameter. */
export enum Start {
  /** It runs the first instruction even if that is hot. */
  Anywhere = 0,
  AtJump = 1,
}
