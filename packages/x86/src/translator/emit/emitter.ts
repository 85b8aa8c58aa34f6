import type { Instruction } from '../../decode/instruction.ts';
import type { Mnemonic } from '../../decode/mnemonics.ts';
import { type Seg, type SegmentWord, segmentWords, type Table } from '../../state/registers.ts';
import { type Code, load, store, type Value } from '../wasm/operators.ts';
import type { BlockWriter } from './block-writer.ts';

/** What the code for one instruction is written with. */
export type Writer = BlockWriter;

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
