import { type Instruction, Repeat } from '../../decode/instruction.ts';
import type { StringMnemonic } from '../../decode/mnemonics.ts';
import { NO_REPETITION } from '../../decode/repetition.ts';
import { ConditionCode } from '../../interpreter/status-flags.ts';
import { Flag, Reg, Seg, Shared } from '../../state/registers.ts';
import { Mode } from '../context.ts';
import { add, and, isZero, notEqual, select, sub, type Value } from '../wasm/operators.ts';
import { subtraction } from './arithmetic.ts';
import { type Elements, moveInBulk } from './bulk-move.ts';
import { type Emitter, type Emitters, storeShared } from './emitter.ts';
import { Access, Intent } from './memory.ts';
import type { Writer } from './writer.ts';

type MemoryStringMnemonic = Exclude<StringMnemonic, 'ins' | 'outs'>;

/** Does the work for one element, but for moving the pointers. */
type Element = (w: Writer, instruction: Instruction) => void;

function atSi(w: Writer, { segment, addressSize, size }: Instruction, mayUseBus: boolean = false): Access {
  return new Access(w, segment, w.f.register(Reg.SI, addressSize), size, Intent.Read, mayUseBus);
}

function atDi(w: Writer, { addressSize, size }: Instruction, use: Intent): Access {
  return new Access(w, Seg.ES, w.f.register(Reg.DI, addressSize), size, use);
}

function advance({ f }: Writer, { addressSize, size }: Instruction, pointers: readonly Reg[]): void {
  const delta = f.hold(select(and(f.flags.control, Flag.DF), -size, size));
  for (const pointer of pointers) f.setRegister(pointer, addressSize, add(f.register(pointer), delta));
}

function goesOn({ f }: Writer, { mnemonic, repeat, addressSize }: Instruction): Value {
  const hasMore = notEqual(f.register(Reg.CX, addressSize), 0);
  if (mnemonic !== 'cmps' && mnemonic !== 'scas') return hasMore;
  const isEqual = f.flags.holds(ConditionCode.Equal);
  return and(hasMore, repeat === Repeat.WhileEqual ? isEqual : isZero(isEqual));
}

/** A repeated instruction is a block of its own that jumps to itself, so the slice can end between elements. */
function repeatable(mnemonic: MemoryStringMnemonic, pointers: readonly Reg[], element: Element): Emitter {
  return (w, instruction) => {
    const { single, perElement, overhead } = w.model.clocks.strings[mnemonic];
    const { f } = w;
    const { repeat, addressSize } = instruction;
    if (repeat === Repeat.None) {
      w.chargeAlways(single);
      element(w, instruction);
      advance(w, instruction, pointers);
      return;
    }
    f.when(f.register(Reg.CX, addressSize), () => {
      w.charge(perElement, perElement);
      element(w, instruction);
      advance(w, instruction, pointers);
      f.setRegister(Reg.CX, addressSize, sub(f.register(Reg.CX), 1));
      f.when(goesOn(w, instruction), () => w.repeat());
    });
    f.emit(storeShared(Shared.Repetition, NO_REPETITION));
    w.chargeAlways(overhead);
  };
}

function move(w: Writer, instruction: Instruction, elements: Elements): void {
  if (instruction.repeat !== Repeat.None) moveInBulk(w, instruction, elements);
  elements.target.write(elements.source?.read() ?? w.f.register(Reg.AX), elements.source?.isOnBus);
}

export const STRING_EMITTERS: Emitters<MemoryStringMnemonic> = {
  movs: repeatable('movs', [Reg.SI, Reg.DI], (w, instruction) => {
    // The board may flush the TLB during the read, and with paging the write could then fault.
    const mayReadBus = w.mayUseBus && !(w.mode & (Mode.Descriptors | Mode.Virtual8086));
    move(w, instruction, { source: atSi(w, instruction, mayReadBus), target: atDi(w, instruction, Intent.Write) });
  }),

  stos: repeatable('stos', [Reg.DI], (w, instruction) => {
    move(w, instruction, { source: undefined, target: atDi(w, instruction, Intent.Write) });
  }),

  lods: repeatable('lods', [Reg.SI], (w, instruction) => {
    w.f.setRegister(Reg.AX, instruction.size, atSi(w, instruction).read());
  }),

  cmps: repeatable('cmps', [Reg.SI, Reg.DI], (w, instruction) => {
    subtraction(w.f, atSi(w, instruction).read(), atDi(w, instruction, Intent.Read).read(), instruction.size);
  }),

  scas: repeatable('scas', [Reg.DI], (w, instruction) => {
    const { size } = instruction;
    subtraction(w.f, w.f.hold(w.f.register(Reg.AX, size)), atDi(w, instruction, Intent.Read).read(), size);
  }),
};
