import { type Instruction, Operand } from '../../decode/instruction.ts';
import type { JumpMnemonic } from '../../decode/mnemonics.ts';
import { ConditionCode } from '../../interpreter/status-flags.ts';
import { Reg } from '../../state/registers.ts';
import { Mode } from '../context.ts';
import { above, add, and, isZero, notEqual, or, sub, truncate, type Value } from '../wasm/operators.ts';
import type { Emitter, Emitters } from './emitter.ts';
import { Intent } from './memory.ts';
import { emitDestination, emitMoveStack, emitPush, stackSlot } from './operands.ts';
import type { Writer } from './writer.ts';

export function nextOffset({ mode, nextAddress }: Writer): Value {
  return mode & Mode.FarAddresses ? and(nextAddress, 0xffff) : nextAddress;
}

/** Checks the offset, and gives its address. */
function targetAt(w: Writer, offset: Value): Value {
  w.bailIf(above(offset, w.codeLimit));
  return w.mode & Mode.FarAddresses ? or(offset, and(w.address, ~0xffff)) : offset;
}

function targetOf(w: Writer, instruction: Instruction): Value {
  if (instruction.destination !== Operand.Relative) return targetAt(w, emitDestination(w, instruction));
  return targetAt(w, w.f.hold(truncate(add(nextOffset(w), w.immediate), instruction.wordSize)));
}

/** `condition` is written after the check of the target, so it may change state. */
function conditional(condition: (w: Writer, instruction: Instruction) => Value): Emitter {
  return (w, instruction) => {
    const target = targetOf(w, instruction);
    w.f.when(condition(w, instruction), () => w.jump(target, w.model.clocks.takenJump));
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
  jmp: (w, instruction) => w.jump(targetOf(w, instruction)),

  call: (w, instruction) => {
    const target = targetOf(w, instruction);
    emitPush(w, instruction.wordSize, nextOffset(w));
    w.jump(target);
  },

  ret: (w, { wordSize }) => {
    const target = targetAt(w, stackSlot(w, 0, wordSize, Intent.Read).read());
    emitMoveStack(w, add(w.immediate, wordSize));
    w.jump(target);
  },
};
