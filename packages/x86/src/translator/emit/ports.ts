import type { PortMnemonic } from '../../decode/mnemonics.ts';
import { Shared } from '../../state/registers.ts';
import { Helper } from '../wasm/module.ts';
import type { Value } from '../wasm/operators.ts';
import { type Emitters, loadShared, storeShared } from './emitter.ts';
import { destination, emitDestination, emitSource } from './operands.ts';
import type { Writer } from './writer.ts';

function callOut(w: Writer, helper: Helper, port: Value, size: number, value: Value = 0): Value {
  const { f } = w;
  w.settle();
  f.emit(storeShared(Shared.Address, w.address));
  f.emit(storeShared(Shared.Eflags, f.flags.control));
  f.storeTime();
  const result = f.hold(f.callHelper(helper, [port, size, value]));
  f.loadTime();
  return result;
}

function leaveIfDisturbed(w: Writer): void {
  w.f.when(loadShared(Shared.Disturbed), () => w.leave());
}

export const PORT_EMITTERS: Emitters<PortMnemonic> = {
  in: (w, instruction) => {
    destination(w, instruction).write(callOut(w, Helper.ReadPort, emitSource(w, instruction), instruction.size));
    leaveIfDisturbed(w);
  },

  out: (w, instruction) => {
    callOut(w, Helper.WritePort, emitDestination(w, instruction), instruction.sourceSize, emitSource(w, instruction));
    leaveIfDisturbed(w);
  },
};
