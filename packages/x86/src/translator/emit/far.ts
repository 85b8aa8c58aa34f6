/** Far transfers. Those of real and virtual-8086 mode have 16-bit operands, and an address includes its selector. */
import { type Instruction, Operand } from '../../decode/instruction.ts';
import { REAL_VECTOR_BYTES } from '../../protection/interrupts.ts';
import { Flag, Seg, SegmentWord } from '../../state/registers.ts';
import { Mode } from '../context.ts';
import { add, and, mul, or, shl, shr, type Value } from '../wasm/operators.ts';
import { loadCodeDescriptor } from './descriptors.ts';
import { type Emitters, segmentField } from './emitter.ts';
import { prepareFlagsLoad } from './flags.ts';
import { nextOffset } from './jumps.ts';
import { Access, Intent } from './memory.ts';
import { emitDestination, emitFarSelector, emitMoveStack, stackSlot } from './operands.ts';
import { emitSegmentLoad } from './segments.ts';
import type { Writer } from './writer.ts';

interface Pointer {
  readonly offset: Value;
  readonly selector: Value;
}

interface StackChange {
  readonly pushed?: readonly Value[];
  /** Makes it a return. */
  readonly releasedBytes?: Value;
}

function operandPointer(w: Writer, instruction: Instruction): Pointer {
  const offset = emitDestination(w, instruction);
  const isInMemory = instruction.destination === Operand.Memory;
  return { offset, selector: isInMemory ? emitFarSelector(w, instruction) : w.secondImmediate };
}

function returnAddress(w: Writer): Value[] {
  return [w.f.hold(segmentField(Seg.CS, SegmentWord.Selector)), nextOffset(w)];
}

function peek(w: Writer, index: number): Value {
  const { wordSize } = w.instruction;
  return stackSlot(w, wordSize * index, wordSize, Intent.Read).read();
}

function peekReturnAddress(w: Writer): Pointer {
  return { offset: peek(w, 0), selector: and(peek(w, 1), 0xffff) };
}

/** Changes the stack and CS, and gives the function that jumps. No check may follow. */
function enter(w: Writer, { selector, offset }: Pointer, { pushed = [], releasedBytes }: StackChange): () => void {
  const { wordSize } = w.instruction;
  const usesDescriptors = w.mode & Mode.Descriptors;
  const slots = pushed.map((_, index) => stackSlot(w, -wordSize * (index + 1), wordSize, Intent.Write));
  if (usesDescriptors) loadCodeDescriptor(w, selector, offset, releasedBytes !== undefined);
  else emitSegmentLoad(w, Seg.CS, selector);
  for (const [index, value] of pushed.entries()) slots[index].write(value);
  emitMoveStack(w, releasedBytes ?? -wordSize * pushed.length);

  if (usesDescriptors) return () => w.jumpToOtherContext(offset);
  return () => w.jump(or(shl(selector, 16), offset));
}

export const FAR_EMITTERS: Emitters<'jmpFar' | 'callFar' | 'retFar' | 'int' | 'iret'> = {
  jmpFar: (w, instruction) => enter(w, operandPointer(w, instruction), {})(),
  callFar: (w, instruction) => enter(w, operandPointer(w, instruction), { pushed: returnAddress(w) })(),

  retFar: (w, { wordSize }) => {
    enter(w, peekReturnAddress(w), { releasedBytes: add(w.immediate, 2 * wordSize) })();
  },

  int: (w) => {
    const { flags } = w.f;
    const handler = new Access(w, 'system', mul(w.immediate, REAL_VECTOR_BYTES), 4, Intent.Read).read();
    const target = { selector: shr(handler, 16), offset: and(handler, 0xffff) };
    const jump = enter(w, target, { pushed: [flags.packed(), ...returnAddress(w)] });
    w.f.set(flags.control, and(flags.control, ~(Flag.IF | Flag.AC)));
    w.chargeAlways(w.model.clocks.interrupt);
    jump();
  },

  iret: (w, { wordSize }) => {
    const target = peekReturnAddress(w);
    const loadFlags = prepareFlagsLoad(w, peek(w, 2));
    const jump = enter(w, target, { releasedBytes: 3 * wordSize });
    loadFlags();
    jump();
  },
};
