import { type Instruction, Operand } from '../../decode/instruction.ts';
import type { BitMnemonic } from '../../decode/mnemonics.ts';
import {
  and,
  type Binary,
  extendSign,
  leadingZeros,
  mul,
  or,
  sar,
  shl,
  sub,
  trailingZeros,
  type Value,
  xor,
} from '../wasm/operators.ts';
import type { Emitter, Emitters } from './emitter.ts';
import { Access, Intent } from './memory.ts';
import { destination, emitAddress, emitSource, operand, type WritableOperand } from './operands.ts';
import { emitRotateLeft, movedRight } from './shifts.ts';
import type { Writer } from './writer.ts';

function wordWithBit(w: Writer, instruction: Instruction, bitNumber: Value, use: Intent): WritableOperand {
  const { size, segment, source } = instruction;
  const reachesBeyond = instruction.destination === Operand.Memory && source !== Operand.Immediate;
  if (!reachesBeyond) return operand(w, instruction, instruction.destination, size, use);
  const delta = and(sar(extendSign(bitNumber, size), 3), -size);
  return new Access(w, segment, emitAddress(w, instruction, delta), size, use);
}

function bitTest(change?: Binary): Emitter {
  return (w, instruction) => {
    const { size } = instruction;
    const bitNumber = emitSource(w, instruction);
    const word = wordWithBit(w, instruction, bitNumber, change ? Intent.Write : Intent.Read);
    const value = word.read();
    const rotated = w.f.hold(emitRotateLeft(value, sub(0, bitNumber), size));
    movedRight(w.f, rotated, and(rotated, 1), size);
    if (change) word.write(change(value, shl(1, and(bitNumber, 8 * size - 1))));
  };
}

function bitScan(isForward: boolean): Emitter {
  return (w, instruction) => {
    const { f } = w;
    const topBit = 8 * instruction.size - 1;
    const clocksPerBit = w.model.clocks.scannedBit[isForward ? 0 : 1];
    const value = emitSource(w, instruction);
    f.set(f.flags.zero, value);
    f.when(value, () => {
      const bit = f.hold(isForward ? trailingZeros(value) : sub(31, leadingZeros(value)));
      w.charge(mul(isForward ? bit : sub(topBit, bit), clocksPerBit), topBit * clocksPerBit);
      destination(w, instruction).write(bit);
    });
  };
}

export const BIT_EMITTERS: Emitters<BitMnemonic> = {
  bt: bitTest(),
  bts: bitTest(or),
  btr: bitTest((value, mask) => and(value, xor(mask, -1))),
  btc: bitTest(xor),
  bsf: bitScan(true),
  bsr: bitScan(false),
  setcc: (w, instruction) => destination(w, instruction).write(w.f.flags.holds(instruction.opcode)),
};
