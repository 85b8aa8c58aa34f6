import { Operand } from '../../decode/instruction.ts';
import type { SegmentMnemonic } from '../../decode/mnemonics.ts';
import { type Seg, SegmentWord, segmentWords } from '../../state/registers.ts';
import { Mode } from '../context.ts';
import { isZero, shl, type Value } from '../wasm/operators.ts';
import { loadDataDescriptor } from './descriptors.ts';
import { type Emitters, segmentField, storeShared } from './emitter.ts';
import { Intent } from './memory.ts';
import { destination, emitFarSelector, emitMoveStack, emitSource, stackSlot } from './operands.ts';
import type { Writer } from './writer.ts';

/**
 * No check may follow. A load of SS needs no shadow here: the writers see to it that the slice outlasts the instruction,
 * so no interrupt can arrive before the next.
 */
export function emitSegmentLoad(w: Writer, segment: Seg, selector: Value): void {
  if (w.mode & Mode.Descriptors) {
    loadDataDescriptor(w, segment, selector);
    return;
  }
  // A segment that protected mode left unusable needs more than a new base.
  w.bailIf(isZero(segmentField(segment, SegmentWord.WriteBytes)));
  w.f.emit(storeShared(segmentWords(segment) + SegmentWord.Selector, selector));
  w.f.emit(storeShared(segmentWords(segment) + SegmentWord.Base, shl(selector, 4)));
}

export const SEGMENT_EMITTERS: Emitters<SegmentMnemonic> = {
  movToSegment: (w, instruction) => emitSegmentLoad(w, instruction.destination, emitSource(w, instruction)),

  movFromSegment: (w, instruction) => {
    const size = instruction.destination === Operand.Memory ? 2 : instruction.size;
    destination(w, instruction, size).write(segmentField(instruction.source, SegmentWord.Selector));
  },

  pushSegment: (w, { destination: segment, wordSize }) => {
    stackSlot(w, -wordSize, 2, Intent.Write).write(segmentField(segment, SegmentWord.Selector));
    emitMoveStack(w, -wordSize);
  },

  popSegment: (w, { destination: segment, wordSize }) => {
    emitSegmentLoad(w, segment, stackSlot(w, 0, 2, Intent.Read).read());
    emitMoveStack(w, wordSize);
  },

  loadFarPointer: (w, instruction) => {
    const offset = emitSource(w, instruction);
    emitSegmentLoad(w, instruction.third, emitFarSelector(w, instruction));
    destination(w, instruction).write(offset);
  },
};
