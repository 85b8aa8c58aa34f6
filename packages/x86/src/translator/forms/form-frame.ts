import type { AccessSize } from '../../pins.ts';
import { type Seg, type SegmentWord, segmentWords } from '../../state/registers.ts';
import { loadShared, storeShared } from '../emit/emitter.ts';
import { FlagVariables } from '../emit/flag-variables.ts';
import { Frame } from '../emit/frame.ts';
import type { Variable } from '../wasm/function-builder.ts';
import { and, load, or, store, truncate, type Value } from '../wasm/operators.ts';
import type { Field } from './forms.ts';
import { registerOffset } from './records.ts';

/** The form interpreter's function. The registers and flags stay in memory, where a record can name them. */
export class FormFrame extends Frame {
  /** Of the instruction that is running, as `address` is. */
  readonly host: Variable = this.local();
  readonly record: Variable = this.local();
  private readonly sharedWords: Map<Variable, number> = new Map();
  readonly flags: FlagVariables = new FlagVariables(this, (word) => this.inMemory(word));

  field(field: Field, size: AccessSize | 8 = 1): Value {
    return load(size, this.record, field);
  }

  override set(variable: Variable, value: Value): void {
    const word = this.sharedWords.get(variable);
    if (word === undefined) super.set(variable, value);
    else this.emit(storeShared(word, value));
  }

  override segmentField(segment: Seg, field: SegmentWord): Value {
    if (segment >= 0) return super.segmentField(segment, field);
    return load(4, this.field(-segment), 4 * (segmentWords(0) + field));
  }

  register(index: number, size: AccessSize = 4): Value {
    return load(size, this.offsetOf(index, size));
  }

  setRegister(index: number, size: AccessSize, value: Value): void {
    const offset = this.hold(this.offsetOf(index, size));
    // The host stalls if it must load a doubleword of which it has just stored a part, as the next address would.
    if (size === 2) this.emit(store(4, offset, or(and(load(4, offset), ~0xffff), truncate(value, 2))));
    else this.emit(store(size, offset, value));
  }

  private offsetOf(index: number, size: AccessSize): Value {
    return index < 0 ? this.field(-index) : registerOffset(index, size);
  }

  private inMemory(word: number): Variable {
    const variable = loadShared(word);
    this.sharedWords.set(variable, word);
    return variable;
  }
}
