import { type Instruction, Operand } from '../decode/instruction.ts';
import type { BitMnemonic } from '../decode/mnemonics.ts';
import type { Core } from '../state/core.ts';
import { Flag, signExtend, signOf } from '../state/registers.ts';
import { effectiveAddress, type Handler, type Handlers, readSource, writeDestination } from './operands.ts';
import { rotateLeft } from './shifts.ts';
import { conditionHolds } from './status-flags.ts';

type Change = (value: number, mask: number) => number;

/** A bit number in a register is signed, and reaches beyond the operand in memory. */
function wordOffset(cpu: Core, instruction: Instruction): number {
  const { size, source } = instruction;
  const bytes = source === Operand.Immediate ? 0 : signExtend(cpu.get(source, size), size) >> 3;
  return effectiveAddress(cpu, instruction, bytes & -size);
}

function bitTest(change?: Change): Handler {
  return (cpu, instruction) => {
    const { size, destination } = instruction;
    const bit = readSource(cpu, instruction) & (8 * size - 1);
    const mask = 1 << bit;
    let value: number;
    if (destination === Operand.Memory) {
      const segment = cpu.segments[instruction.segment];
      const offset = wordOffset(cpu, instruction);
      if (change) cpu.checkWrite(segment, offset, size);
      value = cpu.read(segment, offset, size);
      if (change) cpu.write(segment, offset, size, change(value, mask));
    } else {
      value = cpu.get(destination, size);
      if (change) cpu.set(destination, size, change(value, mask));
    }
    // The 386 finds the bit by rotating it down, which leaves its mark on OF.
    const rotated = rotateLeft(value, -bit, size);
    cpu.setFlags(Flag.CF | Flag.OF, (rotated & 1) | (signOf(rotated ^ (rotated << 1), size) * Flag.OF));
  };
}

function bitScan(isForward: boolean): Handler {
  return (cpu, instruction) => {
    const value = readSource(cpu, instruction);
    cpu.setFlags(Flag.ZF, value === 0 ? -1 : 0);
    if (value === 0) return;
    const bit = 31 - Math.clz32(isForward ? value & -value : value);
    const { scannedBit } = cpu.model.clocks;
    cpu.charge(isForward ? scannedBit[0] * bit : scannedBit[1] * (8 * instruction.size - 1 - bit));
    writeDestination(cpu, instruction, bit);
  };
}

export const BIT_HANDLERS: Handlers<BitMnemonic> = {
  bt: bitTest(),
  bts: bitTest((value, mask) => value | mask),
  btr: bitTest((value, mask) => value & ~mask),
  btc: bitTest((value, mask) => value ^ mask),
  bsf: bitScan(true),
  bsr: bitScan(false),
  setcc: (cpu, instruction) => {
    writeDestination(cpu, instruction, conditionHolds(cpu.eflags, instruction.opcode) ? 1 : 0);
  },
};
