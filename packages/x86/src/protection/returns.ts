import { Right } from '../memory/tlb.ts';
import { type Core, moveStack, pop, stackSize } from '../state/core.ts';
import { Vector } from '../state/fault.ts';
import { Flag, Reg, Seg, type WordSize } from '../state/registers.ts';
import { Attribute, DPL_SHIFT, REAL_MODE_LIMIT } from '../state/segment.ts';
import { SystemType } from './descriptor.ts';
import { changeableFlags, requireVirtual8086Iopl } from './privilege.ts';
import {
  DATA_SEGMENTS,
  enterCode,
  enterRealCode,
  loadChecked,
  requireWithin,
  resumableCode,
  stackDescriptor,
  taskDescriptor,
} from './segment-loads.ts';
import { Linkage, switchTask } from './tasks.ts';

const CONFORMING_CODE: number = Attribute.Code | Attribute.ExpandDown;

function popSelector(cpu: Core, size: WordSize): number {
  return pop(cpu, size) & 0xffff;
}

export function returnFar(cpu: Core, size: WordSize, parameterBytes: number): void {
  const eip = pop(cpu, size);
  resume(cpu, popSelector(cpu, size), eip, size, parameterBytes);
}

export function returnFromInterrupt(cpu: Core, size: WordSize): void {
  cpu.nmiBlocked = false;
  requireVirtual8086Iopl(cpu);
  if (cpu.usesDescriptors && cpu.eflags & Flag.NT) {
    const backLink = cpu.mmu.read(cpu.tr.base, 2, Right.Read);
    switchTask(cpu, taskDescriptor(cpu, backLink, SystemType.BusyTss, Vector.InvalidTss), Linkage.Return);
    return;
  }
  const eip = pop(cpu, size);
  const selector = popSelector(cpu, size);
  const eflags = pop(cpu, size);
  if (eflags & Flag.VM && cpu.usesDescriptors && cpu.cpl === 0) {
    resumeVirtual8086(cpu, selector, eip, eflags);
    return;
  }
  const changeable = changeableFlags(cpu, size) | Flag.RF;
  resume(cpu, selector, eip, size, 0);
  cpu.setFlags(changeable, eflags);
}

function resume(cpu: Core, selector: number, eip: number, size: WordSize, parameterBytes: number): void {
  moveStack(cpu, parameterBytes);
  if (!cpu.usesDescriptors) {
    enterRealCode(cpu, selector, eip);
    return;
  }
  const code = resumableCode(cpu, selector, Vector.GeneralProtection);
  if (code.rpl === cpu.cpl) {
    enterCode(cpu, code, eip, cpu.cpl);
    return;
  }
  const esp = pop(cpu, size);
  const stack = stackDescriptor(cpu, popSelector(cpu, size), code.rpl, Vector.GeneralProtection);
  cpu.charge(cpu.model.clocks.outerReturn);
  enterCode(cpu, code, eip, code.rpl);
  loadChecked(cpu, Seg.SS, stack);
  cpu.set(Reg.SP, stackSize(cpu), esp + parameterBytes);
  dropPrivilegedSegments(cpu);
}

/** An outer level must not inherit a segment that it could not load. */
function dropPrivilegedSegments(cpu: Core): void {
  for (const index of DATA_SEGMENTS) {
    const segment = cpu.segments[index];
    const isConforming = (segment.attributes & CONFORMING_CODE) === CONFORMING_CODE;
    if (!isConforming && ((segment.attributes >> DPL_SHIFT) & 3) < cpu.cpl) segment.loadUnusable(0);
  }
}

function resumeVirtual8086(cpu: Core, codeSelector: number, eip: number, eflags: number): void {
  const esp = pop(cpu, 4);
  const order = [Seg.SS, ...DATA_SEGMENTS];
  const selectors = order.map(() => popSelector(cpu, 4));
  requireWithin(REAL_MODE_LIMIT, eip);
  cpu.charge(cpu.model.clocks.virtual8086Return);
  for (const [position, index] of order.entries()) cpu.segments[index].loadVirtual8086(selectors[position]);
  cpu.cs.loadVirtual8086(codeSelector);
  cpu.setFlags(cpu.model.flags, eflags);
  cpu.registers[Reg.SP] = esp;
  cpu.eip = eip;
  cpu.cpl = 3;
}
