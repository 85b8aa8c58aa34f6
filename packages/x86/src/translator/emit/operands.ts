import { type Instruction, Operand } from '../../decode/instruction.ts';
import type { AccessSize } from '../../pins.ts';
import { Reg, Seg, type WordSize } from '../../state/registers.ts';
import { Mode } from '../context.ts';
import { add, shl, truncate, type Value } from '../wasm/operators.ts';
import { Access, Intent } from './memory.ts';
import type { Writer } from './writer.ts';

/** A register or checked memory. What `read` gives keeps its value. */
export interface WritableOperand {
  read(): Value;
  write(value: Value): void;
}

export function emitAddress(w: Writer, { base, index, addressSize }: Instruction, delta: Value = 0): Value {
  const registers = add(w.f.register(base), shl(w.f.register(index), w.scale));
  return truncate(add(registers, add(delta, w.displacement)), addressSize);
}

export function readImmediate(w: Writer, size: AccessSize): Value {
  return truncate(w.immediate, size);
}

export function operand(
  w: Writer,
  instruction: Instruction,
  place: number,
  size: AccessSize,
  use: Intent,
): WritableOperand {
  if (place === Operand.Memory) return new Access(w, instruction.segment, emitAddress(w, instruction), size, use);
  return {
    read: () => (place === Operand.Immediate ? readImmediate(w, size) : w.f.hold(w.f.register(place, size))),
    write: (value) => w.f.setRegister(place, size, value),
  };
}

export function destination(w: Writer, instruction: Instruction, size: AccessSize = instruction.size): WritableOperand {
  return operand(w, instruction, instruction.destination, size, Intent.Write);
}

export function emitDestination(w: Writer, instruction: Instruction): Value {
  return operand(w, instruction, instruction.destination, instruction.size, Intent.Read).read();
}

export function emitSource(w: Writer, instruction: Instruction): Value {
  return operand(w, instruction, instruction.source, instruction.sourceSize, Intent.Read).read();
}

export function emitFarSelector(w: Writer, instruction: Instruction): Value {
  return new Access(w, instruction.segment, emitAddress(w, instruction, instruction.wordSize), 2, Intent.Read).read();
}

export function knownStackSize({ mode }: Writer): WordSize {
  return mode & Mode.Stack32 ? 4 : 2;
}

/** The bytes that lie `delta` from the top of the stack, or from where `pointer` points. */
export function stackSlot(w: Writer, delta: Value, size: AccessSize, use: Intent, pointer: Reg = Reg.SP): Access {
  return new Access(w, Seg.SS, truncate(add(w.f.register(pointer), delta), knownStackSize(w)), size, use);
}

export function emitMoveStack(w: Writer, delta: Value, from: Reg = Reg.SP): void {
  w.f.setRegister(Reg.SP, knownStackSize(w), add(w.f.register(from), delta));
}

export function emitPush(w: Writer, size: WordSize, value: Value): void {
  stackSlot(w, -size, size, Intent.Write).write(value);
  emitMoveStack(w, -size);
}
