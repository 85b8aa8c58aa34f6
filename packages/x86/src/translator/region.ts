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

/** Why translated code has returned. */
export enum Exit {
  /** Control went somewhere else, where there may be more translated code. */
  Left = 0,
  /** The same, by a link that is taken so often that its two ends belong in one region. */
  LeftByBusyLink = 1,
  /** A port access has ended the slice, raised an interrupt or changed memory. */
  Disturbed = 2,
  /** The next instruction is the interpreter's; after it, translated code may go on. */
  InterpretOne = 3,
  /** The interpreter should go on until the next jump or block. */
  Interpret = 4,
}
