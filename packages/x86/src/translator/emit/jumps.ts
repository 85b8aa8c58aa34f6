import { type Instruction, Operand } from '../../decode/instruction.ts';
import type { JumpMnemonic } from '../../decode/mnemonics.ts';
import { relativeTarget, TAKEN_CLOCKS } from '../../interpreter/jumps.ts';
import { ConditionCode } from '../../interpreter/status-flags.ts';
import { Reg } from '../../state/registers.ts';
import { offsetOf, segmentPartOf } from '../context.ts';
import { above, and, isZero, notEqual, or, sub, type Value } from '../wasm/operators.ts';
import type { Emitter, Emitters, Writer } from './emitter.ts';
import { Intent } from './memory.ts';
import { emitDestination, emitMoveStack, emitPush, stackSlot } from './operands.ts';

export function nextOffset({ context, step }: Writer): number {
  return offsetOf(context, step.nextAddress);
}

/** These two check the offset, and give its address. */
function computedTarget(w: Writer, offset: Value): Value {
  w.bailIf(above(offset, w.context.codeLimit));
  return or(offset, segmentPartOf(w.context, w.step.address));
}

function directTarget(w: Writer, instruction: Instruction): number {
  const offset = relativeTarget(instruction, nextOffset(w));
  if (offset >>> 0 > w.context.codeLimit >>> 0) w.bailIf(1);
  return offset | segmentPartOf(w.context, w.step.address);
}

/** Checks the target, and gives the function that goes there. */
function prepareJump(w: Writer, instruction: Instruction): () => void {
  if (instruction.destination === Operand.Relative) {
    const target = directTarget(w, instruction);
    return () => w.jump(target);
  }
  const target = computedTarget(w, emitDestination(w, instruction));
  return () => w.jumpIndirect(target);
}

/** `condition` is written after the check of the target, so it may change state. */
function conditional(condition: (w: Writer, instruction: Instruction) => Value): Emitter {
  return (w, instruction) => {
    const target = directTarget(w, instruction);
    w.f.when(condition(w, instruction), () => w.jump(target, TAKEN_CLOCKS));
  };
}

function countDown({ f }: Writer, { addressSize }: Instruction): Value {
  const count = f.hold(f.register(Reg.CX, addressSize));
  f.setRegister(Reg.CX, addressSize, sub(count, 1));
  return notEqual(count, 1);
}

export const JUMP_EMITTERS: Emitters<JumpMnemonic> = {
  jcc: conditional(({ f }, { opcode }) => f.flags.holds(opcode)),
  jcxz: conditional(({ f }, { addressSize }) => isZero(f.register(Reg.CX, addressSize))),
  loop: conditional(countDown),
  loope: conditional((w, instruction) => and(countDown(w, instruction), w.f.flags.holds(ConditionCode.Equal))),
  loopne: conditional((w, instruction) => and(countDown(w, instruction), isZero(w.f.flags.holds(ConditionCode.Equal)))),
  jmp: (w, instruction) => prepareJump(w, instruction)(),

  call: (w, instruction) => {
    const jump = prepareJump(w, instruction);
    emitPush(w, instruction.wordSize, nextOffset(w));
    jump();
  },

  ret: (w, { wordSize, immediate: parameterBytes }) => {
    const target = computedTarget(w, stackSlot(w, 0, wordSize, Intent.Read).read());
    emitMoveStack(w, wordSize + parameterBytes);
    w.jumpIndirect(target);
  },
};
