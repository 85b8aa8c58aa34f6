import type { PortMnemonic } from '../../decode/mnemonics.ts';
import { Shared } from '../../state/registers.ts';
import type { Value } from '../wasm/operators.ts';
import { type Emitters, loadShared, storeShared, type Writer } from './emitter.ts';
import { destination, emitDestination, emitSource } from './operands.ts';

/** The functions that a region imports. */
enum Helper {
  ReadPort = 0,
  WritePort = 1,
}

function callOut(w: Writer, helper: Helper, parameters: readonly Value[]): Value {
  const { f } = w;
  w.settle();
  f.emit(storeShared(Shared.Address, w.step.address));
  f.emit(storeShared(Shared.Eflags, f.flags.control));
  f.storeTime();
  const result = f.hold(f.call(helper, parameters));
  f.loadTime();
  return result;
}

function leaveIfDisturbed(w: Writer): void {
  w.f.when(loadShared(Shared.Disturbed), () => w.leave());
}

export const PORT_EMITTERS: Emitters<PortMnemonic> = {
  in: (w, instruction) => {
    destination(w, instruction).write(callOut(w, Helper.ReadPort, [emitSource(w, instruction), instruction.size]));
    leaveIfDisturbed(w);
  },

  out: (w, instruction) => {
    callOut(w, Helper.WritePort, [emitDestination(w, instruction), instruction.sourceSize, emitSource(w, instruction)]);
    leaveIfDisturbed(w);
  },
};
