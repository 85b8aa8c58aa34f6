import type { Core } from '../state/core.ts';
import { generalProtection, selectorFault, Vector } from '../state/fault.ts';
import { Seg } from '../state/registers.ts';
import {
  type Descriptor,
  isNull,
  markAccessed,
  RPL_MASK,
  requireDescriptor,
  requireGlobalDescriptor,
  SystemType,
  TSS_BUSY,
  writeAccessByte,
} from './descriptor.ts';

export const DATA_SEGMENTS: readonly Seg[] = [Seg.ES, Seg.DS, Seg.FS, Seg.GS];

/** Loads any segment register but CS. `invalid` is what a bad selector raises: a task switch has its own. */
export function loadSegment(cpu: Core, index: Seg, selector: number, invalid: Vector = Vector.GeneralProtection): void {
  const segment = cpu.segments[index];
  if (cpu.isRealMode) {
    segment.loadReal(selector);
  } else if (cpu.isVirtual8086) {
    segment.loadVirtual8086(selector);
  } else if (index === Seg.SS) {
    loadChecked(cpu, index, stackDescriptor(cpu, selector, cpu.cpl, invalid));
  } else if (isNull(selector)) {
    segment.loadUnusable(selector);
  } else {
    const descriptor = requireDescriptor(cpu, selector, invalid);
    if (!descriptor.isReadable || !descriptor.isVisibleAt(cpu.cpl)) throw selectorFault(invalid, selector);
    descriptor.requirePresent();
    loadChecked(cpu, index, descriptor);
  }
}

export function loadChecked(
  cpu: Core,
  index: Seg,
  descriptor: Descriptor,
  selector: number = descriptor.selector,
): void {
  cpu.charge(cpu.model.clocks.descriptor);
  markAccessed(cpu, descriptor);
  descriptor.loadInto(cpu.segments[index], selector);
}

/** The descriptor of a segment that can be the stack at privilege `level`. */
export function stackDescriptor(cpu: Core, selector: number, level: number, invalid: Vector): Descriptor {
  const descriptor = requireDescriptor(cpu, selector, invalid);
  const fits = descriptor.isWritable && descriptor.rpl === level && descriptor.dpl === level;
  if (!fits) throw selectorFault(invalid, selector);
  descriptor.requirePresent(Vector.StackFault);
  return descriptor;
}

/** The descriptor of code that can run at the level in the selector's RPL, as a return or a task switch asks. */
export function resumableCode(cpu: Core, selector: number, invalid: Vector): Descriptor {
  const code = requireDescriptor(cpu, selector, invalid);
  const fits = code.isConforming ? code.dpl <= code.rpl : code.isCode && code.dpl === code.rpl;
  if (!fits || code.rpl < cpu.cpl) throw selectorFault(invalid, selector);
  code.requirePresent();
  return code;
}

/** Goes on at `eip` in checked code, at privilege `level`. */
export function enterCode(cpu: Core, code: Descriptor, eip: number, level: number): void {
  requireWithin(code.limit, eip);
  loadChecked(cpu, Seg.CS, code, (code.selector & ~RPL_MASK) | level);
  cpu.cpl = level;
  cpu.eip = eip;
}

/** The same in real and virtual-8086 mode. */
export function enterRealCode(cpu: Core, selector: number, eip: number): void {
  requireWithin(cpu.cs.limit, eip);
  cpu.cs.loadReal(selector);
  cpu.eip = eip;
}

export function requireWithin(limit: number, eip: number): void {
  if (eip >>> 0 > limit) throw generalProtection();
}

export function loadLdtr(cpu: Core, selector: number, invalid: Vector, absent: Vector): void {
  if (isNull(selector)) {
    cpu.ldtr.loadUnusable(selector);
    return;
  }
  const descriptor = requireGlobalDescriptor(cpu, selector, invalid);
  if (descriptor.systemType !== SystemType.Ldt) throw selectorFault(invalid, selector);
  descriptor.requirePresent(absent);
  descriptor.loadInto(cpu.ldtr);
}

/** The descriptor of a task that is not busy, or of one that is. */
export function taskDescriptor(cpu: Core, selector: number, type: SystemType, invalid: Vector): Descriptor {
  const descriptor = requireGlobalDescriptor(cpu, selector, invalid);
  if (!descriptor.isEitherSize(type)) throw selectorFault(invalid, selector);
  descriptor.requirePresent();
  return descriptor;
}

export function loadTr(cpu: Core, selector: number): void {
  const descriptor = taskDescriptor(cpu, selector, SystemType.AvailableTss, Vector.GeneralProtection);
  writeAccessByte(cpu, descriptor.address, descriptor.attributes | TSS_BUSY);
  descriptor.loadInto(cpu.tr);
}
