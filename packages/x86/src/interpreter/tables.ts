import type { Instruction } from '../decode/instruction.ts';
import type { TableMnemonic } from '../decode/mnemonics.ts';
import { requireDescriptors, requireSupervisor } from '../protection/privilege.ts';
import { loadLdtr, loadTr } from '../protection/segment-loads.ts';
import type { Core } from '../state/core.ts';
import { Vector } from '../state/fault.ts';
import type { Segment } from '../state/segment.ts';
import { effectiveAddress, type Handlers, readDestination, readMemory, storeWord } from './operands.ts';

const BASE_OF_286 = 0xff_ffff;
const LIMIT_AND_BASE_BYTES = 6;

function loadTable(cpu: Core, instruction: Instruction, table: Segment): void {
  requireSupervisor(cpu);
  const limit = readMemory(cpu, instruction, 2);
  table.loadTable(readMemory(cpu, instruction, 4, 2) & (instruction.wordSize === 2 ? BASE_OF_286 : -1), limit);
}

function storeTable(cpu: Core, instruction: Instruction, table: Segment): void {
  const segment = cpu.segments[instruction.segment];
  const offset = effectiveAddress(cpu, instruction);
  cpu.checkWrite(segment, offset, LIMIT_AND_BASE_BYTES, 2);
  cpu.aligned(segment.base + offset + 2, 4);
  cpu.write(segment, offset, 2, table.limit);
  cpu.write(segment, offset + 2, 4, table.base);
}

function privilegedSelector(cpu: Core, instruction: Instruction): number {
  requireDescriptors(cpu);
  requireSupervisor(cpu);
  return readDestination(cpu, instruction);
}

export const TABLE_HANDLERS: Handlers<TableMnemonic> = {
  lgdt: (cpu, instruction) => loadTable(cpu, instruction, cpu.gdtr),
  lidt: (cpu, instruction) => loadTable(cpu, instruction, cpu.idtr),
  sgdt: (cpu, instruction) => storeTable(cpu, instruction, cpu.gdtr),
  sidt: (cpu, instruction) => storeTable(cpu, instruction, cpu.idtr),
  ltr: (cpu, instruction) => loadTr(cpu, privilegedSelector(cpu, instruction)),

  lldt: (cpu, instruction) => {
    loadLdtr(cpu, privilegedSelector(cpu, instruction), Vector.GeneralProtection, Vector.SegmentNotPresent);
  },

  sldt: (cpu, instruction) => {
    requireDescriptors(cpu);
    storeWord(cpu, instruction, cpu.ldtr.selector);
  },

  str: (cpu, instruction) => {
    requireDescriptors(cpu);
    storeWord(cpu, instruction, cpu.tr.selector);
  },
};
