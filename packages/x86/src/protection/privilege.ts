import { Right } from '../memory/tlb.ts';
import type { AccessSize } from '../pins.ts';
import type { Core } from '../state/core.ts';
import { generalProtection, invalidOpcode } from '../state/fault.ts';
import { Flag, type WordSize } from '../state/registers.ts';
import { TYPE_386 } from './descriptor.ts';

const IO_MAP_BASE_OFFSET = 0x66;

const UNPRIVILEGED_FLAGS: number = Flag.Status | Flag.TF | Flag.DF | Flag.NT;

export function requireSupervisor(cpu: Core): void {
  if (cpu.cpl !== 0) throw generalProtection();
}

/** For the instructions that real and virtual-8086 mode do not know. */
export function requireDescriptors(cpu: Core): void {
  if (!cpu.usesDescriptors) throw invalidOpcode();
}

export function requireIopl(cpu: Core): void {
  if (cpu.cpl > cpu.iopl) throw generalProtection();
}

/** For the instructions that are sensitive to IOPL in virtual-8086 mode only. */
export function requireVirtual8086Iopl(cpu: Core): void {
  if (cpu.isVirtual8086) requireIopl(cpu);
}

/** The flags that POPF and IRET may load at the current privilege level. They ignore the rest in silence. */
export function changeableFlags(cpu: Core, size: WordSize): number {
  const upper = size === 4 ? cpu.model.flags & Flag.AC : 0;
  return UNPRIVILEGED_FLAGS | upper | (cpu.cpl === 0 ? Flag.IOPL : 0) | (cpu.cpl <= cpu.iopl ? Flag.IF : 0);
}

/** Virtual-8086 mode consults the bitmap whatever IOPL is. */
export function needsPortBitmap(cpu: Core): boolean {
  return cpu.cpl > cpu.iopl || cpu.isVirtual8086;
}

export function requirePortAccess(cpu: Core, port: number, size: AccessSize): void {
  if (!needsPortBitmap(cpu)) return;
  cpu.charge(cpu.model.clocks.portBitmap);
  if (!(cpu.tr.attributes & TYPE_386)) throw generalProtection();
  const bitmap = readTaskWord(cpu, IO_MAP_BASE_OFFSET);
  const denied = readTaskWord(cpu, bitmap + (port >> 3)) >> (port & 7);
  if (denied & ((1 << size) - 1)) throw generalProtection();
}

function readTaskWord(cpu: Core, offset: number): number {
  if (offset + 1 > cpu.tr.limit) throw generalProtection();
  return cpu.mmu.read((cpu.tr.base + offset) | 0, 2, Right.Read);
}
