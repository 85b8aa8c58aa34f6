import type { StackMnemonic } from '../../decode/mnemonics.ts';
import { Reg } from '../../state/registers.ts';
import { sub } from '../wasm/operators.ts';
import type { Emitters } from './emitter.ts';
import { Intent } from './memory.ts';
import { destination, emitDestination, emitMoveStack, emitPush, knownStackSize, stackSlot } from './operands.ts';

const REGISTERS: readonly Reg[] = [Reg.AX, Reg.CX, Reg.DX, Reg.BX, Reg.SP, Reg.BP, Reg.SI, Reg.DI];

export const STACK_EMITTERS: Emitters<StackMnemonic> = {
  push: (w, instruction) => emitPush(w, instruction.wordSize, emitDestination(w, instruction)),

  pop: (w, instruction) => {
    const { wordSize } = instruction;
    const value = stackSlot(w, 0, wordSize, Intent.Read).read();
    const target = destination(w, instruction);
    emitMoveStack(w, wordSize);
    target.write(value);
  },

  pusha: (w, { wordSize }) => {
    const slots = REGISTERS.map((register) => stackSlot(w, -wordSize * (register + 1), wordSize, Intent.Write));
    for (const register of REGISTERS) slots[register].write(w.f.register(register));
    emitMoveStack(w, -wordSize * REGISTERS.length);
  },

  popa: (w, { wordSize }) => {
    const values = REGISTERS.map((register) =>
      stackSlot(w, wordSize * (Reg.DI - register), wordSize, Intent.Read).read(),
    );
    emitMoveStack(w, wordSize * REGISTERS.length);
    const pointer = w.f.hold(w.f.register(Reg.SP));
    for (const register of REGISTERS) w.f.setRegister(register, wordSize, values[register]);
    w.f.setRegister(Reg.SP, knownStackSize(w), pointer);
  },

  // For level 0 only.
  enter: (w, { wordSize }) => {
    const localBytes = w.immediate;
    stackSlot(w, sub(-wordSize, localBytes), wordSize, Intent.Write);
    emitPush(w, wordSize, w.f.register(Reg.BP));
    w.f.setRegister(Reg.BP, wordSize, w.f.register(Reg.SP));
    w.f.setRegister(Reg.SP, knownStackSize(w), sub(w.f.register(Reg.SP), localBytes));
  },

  leave: (w, { wordSize }) => {
    const outerFrame = stackSlot(w, 0, wordSize, Intent.Read, Reg.BP).read();
    emitMoveStack(w, wordSize, Reg.BP);
    w.f.setRegister(Reg.BP, wordSize, outerFrame);
  },
};
