import type { FlagMnemonic } from '../../decode/mnemonics.ts';
import { AH, Flag, Shared } from '../../state/registers.ts';
import { and, mul, or, type Value, xor } from '../wasm/operators.ts';
import { type Emitters, loadShared } from './emitter.ts';
import { Intent } from './memory.ts';
import { emitMoveStack, emitPush, stackSlot } from './operands.ts';
import type { Writer } from './writer.ts';

const POPPED_CONTROL_FLAGS: number = Flag.IF | Flag.DF | Flag.NT;

/** Checks popped flags, and gives the function that loads them. */
export function prepareFlagsLoad(w: Writer, popped: Value): () => void {
  const { flags } = w.f;
  const upper = w.instruction.wordSize === 4 ? w.model.flags & Flag.AC : 0;
  const mustNotChange = or(mul(loadShared(Shared.Intr), Flag.IF), Flag.TF | Flag.IOPL | upper);
  w.bailIf(and(xor(popped, flags.control), mustNotChange));
  return () => {
    w.f.set(flags.control, or(and(flags.control, ~POPPED_CONTROL_FLAGS), and(popped, POPPED_CONTROL_FLAGS)));
    flags.unpack(popped);
  };
}

// Whatever would let a waiting interrupt in is left to the interpreter. IF may be changed: the mode says so.
export const FLAG_EMITTERS: Emitters<FlagMnemonic> = {
  clc: ({ f }) => f.set(f.flags.carry, 0),
  stc: ({ f }) => f.set(f.flags.carry, 1),
  cmc: ({ f }) => f.set(f.flags.carry, xor(f.flags.carry, 1)),
  cld: ({ f }) => f.set(f.flags.control, and(f.flags.control, ~Flag.DF)),
  std: ({ f }) => f.set(f.flags.control, or(f.flags.control, Flag.DF)),
  cli: ({ f }) => f.set(f.flags.control, and(f.flags.control, ~Flag.IF)),
  lahf: ({ f }) => f.setRegister(AH, 1, f.flags.packed()),
  sahf: ({ f }) => f.flags.unpackLow(f.register(AH, 1)),
  pushf: (w, { wordSize }) => emitPush(w, wordSize, and(w.f.flags.packed(), ~Flag.VM)),

  sti: (w) => {
    w.bailIf(loadShared(Shared.Intr));
    w.f.set(w.f.flags.control, or(w.f.flags.control, Flag.IF));
  },

  popf: (w, { wordSize }) => {
    const loadFlags = prepareFlagsLoad(w, stackSlot(w, 0, wordSize, Intent.Read).read());
    emitMoveStack(w, wordSize);
    loadFlags();
  },
};
