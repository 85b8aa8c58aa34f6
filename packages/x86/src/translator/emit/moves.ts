import type { MoveMnemonic } from '../../decode/mnemonics.ts';
import { Reg } from '../../state/registers.ts';
import { add, and, atTop, extendSign, or, sar, shl, shr, sub, truncate } from '../wasm/operators.ts';
import type { Emitters } from './emitter.ts';
import { Access, Intent } from './memory.ts';
import { destination, emitAddress, emitSource } from './operands.ts';

export const MOVE_EMITTERS: Emitters<MoveMnemonic> = {
  nop: () => {},
  mov: (w, instruction) => destination(w, instruction).write(emitSource(w, instruction)),
  movzx: (w, instruction) => destination(w, instruction).write(emitSource(w, instruction)),
  lea: (w, instruction) => destination(w, instruction).write(emitAddress(w, instruction)),
  cbw: ({ f }, { size }) => f.setRegister(Reg.AX, size, extendSign(f.register(Reg.AX), size === 2 ? 1 : 2)),
  cwd: ({ f }, { size }) => f.setRegister(Reg.DX, size, sar(atTop(f.register(Reg.AX), size), 31)),
  salc: ({ f }) => f.setRegister(Reg.AX, 1, sub(0, f.flags.carry)),

  movsx: (w, instruction) => {
    destination(w, instruction).write(extendSign(emitSource(w, instruction), instruction.sourceSize));
  },

  xchg: (w, instruction) => {
    const target = destination(w, instruction);
    const value = target.read();
    target.write(emitSource(w, instruction));
    w.f.setRegister(instruction.source, instruction.size, value);
  },

  bswap: (w, instruction) => {
    const target = destination(w, instruction);
    const value = target.read();
    const middle = or(shl(and(value, 0xff00), 8), and(shr(value, 8), 0xff00));
    target.write(or(or(shl(value, 24), shr(value, 24)), middle));
  },

  xlat: (w, { segment, addressSize }) => {
    const offset = truncate(add(w.f.register(Reg.BX), w.f.register(Reg.AX, 1)), addressSize);
    w.f.setRegister(Reg.AX, 1, new Access(w, segment, offset, 1, Intent.Read).read());
  },
};
