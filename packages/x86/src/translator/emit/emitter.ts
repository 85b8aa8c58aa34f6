import type { Instruction } from '../../decode/instruction.ts';
import type { Mnemonic } from '../../decode/mnemonics.ts';
import { type Seg, type SegmentWord, segmentWords, type Table } from '../../state/registers.ts';
import type { Model } from '../../state/timing.ts';
import type { Context } from '../context.ts';
import type { Step } from '../region.ts';
import { type Code, load, store, type Value } from '../wasm/operators.ts';
import type { LocalFrame } from './frame.ts';

/** What the code for one instruction is written with. */
export interface Writer {
  readonly f: LocalFrame;
  readonly context: Context;
  readonly model: Model;
  readonly markDistance: number;
  readonly step: Step;
  /** The most that the block can cost. The budget is above it when the block starts. */
  readonly blockClocks: Value;

  /** Hands the instruction to the interpreter if the condition holds. Nothing but the time may have changed yet. */
  bailIf(condition: Value): void;
  /** `most` bounds a charge that is not constant. */
  charge(clocks: Value, most: number): void;
  /** Bails unless the slice has room for this much more than the block and the instruction have allowed for. */
  requireClocks(clocks: number): void;
  /** Adds to the instruction's own clocks. Not for use under a condition. */
  chargeAlways(clocks: number): void;
  /** Makes the budget exact, for a call out. Not for use under a condition. */
  settle(): void;
  /** The target must lie within the code segment. */
  jump(address: number, extraClocks?: number): void;
  jumpIndirect(address: Value): void;
  /** After a load of CS in protected mode. */
  jumpToOtherContext(address: Value): void;
  /** Returns to the processor's loop, with the instruction done. */
  leave(): void;
}

/** Writes code that does exactly what the interpreter's handler does. */
export type Emitter = (w: Writer, instruction: Instruction) => void;

export type Emitters<Family extends Mnemonic> = Readonly<Record<Family, Emitter>>;

/** Reads a word of the processor's state in memory. */
export function loadShared(word: number): Value {
  return load(4, 4 * word);
}

export function storeShared(word: number, value: Value): Code {
  return store(4, 4 * word, value);
}

export function segmentField(segment: Seg | Table, field: SegmentWord): Value {
  return loadShared(segmentWords(segment) + field);
}
