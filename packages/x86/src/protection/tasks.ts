import { Right } from '../memory/tlb.ts';
import type { AccessSize } from '../pins.ts';
import type { Core } from '../state/core.ts';
import { Dr6, Dr7 } from '../state/debug-registers.ts';
import { selectorFault, Vector } from '../state/fault.ts';
import { Cr0, Flag, Reg, Seg, type WordSize } from '../state/registers.ts';
import {
  ACCESS_BYTE_OFFSET,
  DESCRIPTOR_BYTES,
  type Descriptor,
  RPL_MASK,
  TSS_BUSY,
  TYPE_386,
  writeAccessByte,
} from './descriptor.ts';
import { DATA_SEGMENTS, loadChecked, loadLdtr, loadSegment, requireWithin, resumableCode } from './segment-loads.ts';

export enum Linkage {
  Jump,
  /** CALL or an interrupt: the new task is nested in the old. */
  Call,
  Return,
}

/** A task state segment holds EIP, the flags, the registers, the selectors and the LDT in a row. */
interface TssLayout {
  readonly wordSize: WordSize;
  readonly stateOffset: number;
  readonly segmentCount: number;
  readonly minimumLimit: number;
}

interface TaskState {
  readonly eip: number;
  readonly eflags: number;
  readonly registers: readonly number[];
  readonly selectors: readonly number[];
  readonly ldt: number;
  readonly cr3: number | undefined;
  readonly trapsOnEntry: boolean;
}

const TSS_286: TssLayout = { wordSize: 2, stateOffset: 0x0e, segmentCount: 4, minimumLimit: 0x2b };
const TSS_386: TssLayout = { wordSize: 4, stateOffset: 0x20, segmentCount: 6, minimumLimit: 0x67 };
const CR3_OFFSET = 0x1c;
const TRAP_OFFSET = 0x64;
const REGISTER_COUNT = 8;

function layoutOf({ attributes }: { readonly attributes: number }): TssLayout {
  return attributes & TYPE_386 ? TSS_386 : TSS_286;
}

/** Switches to the checked task `next`. `eflags` is what the old task keeps. */
export function switchTask(cpu: Core, next: Descriptor, linkage: Linkage, eflags: number = cpu.eflags): void {
  if (next.limit < layoutOf(next).minimumLimit) throw selectorFault(Vector.InvalidTss, next.selector);
  cpu.charge(cpu.model.clocks.taskSwitch);
  // Any page fault on either segment must come before the first change.
  cpu.mmu.checkWrite(cpu.tr.base, layoutOf(cpu.tr).minimumLimit + 1, Right.Write);
  const state = readState(cpu, next);
  saveState(cpu, linkage === Linkage.Return ? eflags & ~Flag.NT : eflags);

  if (linkage === Linkage.Call) cpu.mmu.write(next.base, 2, cpu.tr.selector, Right.Write);
  else releaseCurrentTask(cpu);
  if (linkage !== Linkage.Return) writeAccessByte(cpu, next.address, next.attributes | TSS_BUSY);
  next.loadInto(cpu.tr);
  cpu.cr0 |= Cr0.TS;
  cpu.debug.dr7 &= ~Dr7.LocalEnables;

  loadRegisters(cpu, state);
  if (linkage === Linkage.Call) cpu.eflags |= Flag.NT;
  // What goes wrong from here on is the new task's fault.
  cpu.commit();
  loadDescriptors(cpu, state);
  if (state.trapsOnEntry) cpu.debug.traps |= Dr6.BT;
}

function releaseCurrentTask(cpu: Core): void {
  const address = cpu.gdtr.base + (cpu.tr.selector & -DESCRIPTOR_BYTES);
  writeAccessByte(cpu, address, cpu.mmu.read((address + ACCESS_BYTE_OFFSET) | 0, 1, Right.Read) & ~TSS_BUSY);
}

function saveState(cpu: Core, eflags: number): void {
  const { wordSize, stateOffset, segmentCount } = layoutOf(cpu.tr);
  let offset = stateOffset;
  const save = (value: number, size: AccessSize): void => {
    cpu.mmu.write((cpu.tr.base + offset) | 0, size, value, Right.Write);
    offset += wordSize;
  };
  for (const value of [cpu.eip, eflags, ...cpu.registers.subarray(0, REGISTER_COUNT)]) save(value, wordSize);
  for (const segment of cpu.segments.slice(0, segmentCount)) save(segment.selector, 2);
}

function readState(cpu: Core, task: Descriptor): TaskState {
  const { wordSize, stateOffset, segmentCount } = layoutOf(task);
  const read = (offset: number, size: AccessSize): number => cpu.mmu.read((task.base + offset) | 0, size, Right.Read);
  let field = 0;
  const next = (size: AccessSize): number => read(stateOffset + wordSize * field++, size);
  // A 286 task finds ones in the upper halves of the registers.
  const filler = wordSize === 2 ? ~0xffff : 0;
  return {
    eip: next(wordSize),
    eflags: next(wordSize),
    registers: Array.from({ length: REGISTER_COUNT }, () => next(wordSize) | filler),
    selectors: cpu.segments.map((_, index) => (index < segmentCount ? next(2) : 0)),
    ldt: next(2),
    cr3: wordSize === 4 ? read(CR3_OFFSET, 4) : undefined,
    trapsOnEntry: wordSize === 4 && (read(TRAP_OFFSET, 2) & 1) !== 0,
  };
}

function loadRegisters(cpu: Core, state: TaskState): void {
  if (state.cr3 !== undefined && cpu.cr0 & Cr0.PG) cpu.mmu.setCr3(state.cr3);
  cpu.eip = state.eip;
  cpu.setFlags(cpu.model.flags, state.eflags);
  cpu.registers.set(state.registers, Reg.AX);
  cpu.ldtr.loadUnusable(state.ldt);
  for (const [index, segment] of cpu.segments.entries()) {
    if (cpu.isVirtual8086) segment.loadVirtual8086(state.selectors[index]);
    else segment.loadUnusable(state.selectors[index]);
  }
  cpu.cpl = cpu.isVirtual8086 ? 3 : state.selectors[Seg.CS] & RPL_MASK;
}

function loadDescriptors(cpu: Core, { ldt, selectors }: TaskState): void {
  loadLdtr(cpu, ldt, Vector.InvalidTss, Vector.InvalidTss);
  if (!cpu.isVirtual8086) {
    loadSegment(cpu, Seg.SS, selectors[Seg.SS], Vector.InvalidTss);
    loadChecked(cpu, Seg.CS, resumableCode(cpu, selectors[Seg.CS], Vector.InvalidTss));
    for (const index of DATA_SEGMENTS) loadSegment(cpu, index, selectors[index], Vector.InvalidTss);
  }
  requireWithin(cpu.cs.limit, cpu.eip);
}
