import type { Instruction } from '../../decode/instruction.ts';
import type { Mnemonic } from '../../decode/mnemonics.ts';
import { type Seg, type SegmentWord, segmentWords, type Table } from '../../state/registers.ts';
import { type Code, load, store, type Value } from '../wasm/operators.ts';
import type { Writer } from './writer.ts';

/** Writes code that does exactly what the interpreter's handler does. */
export type Emitter = (w: Writer, instruction: Instruction) => void;

export type Emitters<Family extends Mnemonic> = Readonly<Record<Family, Emitter>>;

/** Reads a word of the processor's state in memory. */
export function loadShared(word: number): Code {
  return load(4, 4 * word);
}

export function storeShared(word: number, value: Value): Code {
  return store(4, 4 * word, value);
}

export function segmentField(segment: Seg | Table, field: SegmentWord): Value {
  return loadShared(segmentWords(segment) + field);
}
