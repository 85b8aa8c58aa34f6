import type { SegmentMnemonic } from '../decode/mnemonics.ts';
import { loadSegment } from '../protection/segment-loads.ts';
import { type Core, moveStack, Shadow, stackOffset, stackSize } from '../state/core.ts';
import { Reg, Seg } from '../state/registers.ts';
import { type Handlers, readFarSelector, readSource, storeWord, writeDestination } from './operands.ts';

/** The instruction after a load of SS is expected to load the stack pointer, so nothing may come between them. */
function loadAndShield(cpu: Core, segment: Seg, selector: number): void {
  loadSegment(cpu, segment, selector);
  if (segment === Seg.SS) cpu.shadow = Shadow.Everything;
}

// Whatever the operand size, the 386 moves only the 16 bits of a selector to or from the stack.
export const SEGMENT_HANDLERS: Handlers<SegmentMnemonic> = {
  movToSegment: (cpu, instruction) => loadAndShield(cpu, instruction.destination, readSource(cpu, instruction)),
  movFromSegment: (cpu, instruction) => storeWord(cpu, instruction, cpu.segments[instruction.source].selector),

  pushSegment: (cpu, { destination, wordSize }) => {
    cpu.write(cpu.ss, stackOffset(cpu, -wordSize), 2, cpu.segments[destination].selector);
    moveStack(cpu, -wordSize);
  },

  popSegment: (cpu, { destination, wordSize }) => {
    const pointerSize = stackSize(cpu);
    loadAndShield(cpu, destination, cpu.read(cpu.ss, stackOffset(cpu, 0), 2));
    cpu.set(Reg.SP, pointerSize, cpu.registers[Reg.SP] + wordSize);
  },

  loadFarPointer: (cpu, instruction) => {
    const offset = readSource(cpu, instruction);
    loadSegment(cpu, instruction.third, readFarSelector(cpu, instruction));
    writeDestination(cpu, instruction, offset);
  },
};
