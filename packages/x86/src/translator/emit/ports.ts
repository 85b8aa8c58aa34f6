import type { PortMnemonic } from '../../decode/mnemonics.ts';
import { Helper } from '../wasm/module.ts';
import type { Emitters } from './emitter.ts';
import { destination, emitDestination, emitSource } from './operands.ts';

export const PORT_EMITTERS: Emitters<PortMnemonic> = {
  in: (w, instruction) => {
    destination(w, instruction).write(w.callOut(Helper.ReadPort, emitSource(w, instruction), instruction.size));
  },

  out: (w, instruction) => {
    w.callOut(Helper.WritePort, emitDestination(w, instruction), instruction.sourceSize, emitSource(w, instruction));
  },
};
