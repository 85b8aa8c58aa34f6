// A running design, whichever engine runs it.

export interface Port {
  readonly name: string;
  readonly direction: 'input' | 'output' | 'inout';
  readonly bits: number;
  /** The design's own number for each bit, from the least significant: 1 to 15 for `[15:1]`. */
  readonly numbers: readonly number[];
}

/** An oscillator on one bit of an input. It starts low. */
export interface Oscillator {
  readonly word: number;
  readonly bit: number;
  readonly halfPeriodPs: number;
}

/**
 * Levels travel in words of up to 32 bits, numbered port by port from the least significant. A word is two numbers,
 * as in Verilog's VPI: a bit of `value` and `unknown` is 0 and 0 for low, 1 and 0 for high, 0 and 1 for floating,
 * and 1 and 1 for X.
 */
export interface Design {
  /** What the design itself drives: `value` at twice the word's number, and `unknown` after it. */
  readonly outputs: Int32Array;
  /** Set by `advance` when it has changed `outputs`. The caller clears it. */
  hasNewOutputs: boolean;
  /** Inputs change together, at the start of the next `advance`. On an inout the design's own drive prevails. */
  setInput(word: number, value: number, unknown: number): void;
  /** Runs to `untilPs`, that moment included, or to an earlier change of an output. Gives the time reached. */
  advance(untilPs: number): number;
  close?(): void;
}

export const WORD_BITS = 32;

export function widthMask(bits: number): number {
  return (-1 >>> (WORD_BITS - bits)) | 0;
}

/** The widths of the words that hold so many bits. */
export function wordWidths(bits: number): number[] {
  return Array.from({ length: Math.ceil(bits / WORD_BITS) }, (_, word) => Math.min(WORD_BITS, bits - word * WORD_BITS));
}

/** The numbers in `[left:right]`, from the right-hand end. */
export function numbersOf(left: number, right: number): number[] {
  return Array.from({ length: Math.abs(left - right) + 1 }, (_, step) => right + step * Math.sign(left - right));
}

/** The number of a port's first word. */
export function firstWordOf(ports: readonly Port[], port: Port): number {
  return ports.slice(0, ports.indexOf(port)).reduce((sum, { bits }) => sum + Math.ceil(bits / WORD_BITS), 0);
}

/** A fault in a design. The message begins with the user's file and line. */
export class DesignError extends Error {
  override readonly name: string = 'DesignError';
}
