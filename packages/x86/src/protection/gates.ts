import { Right } from '../memory/tlb.ts';
import { type Core, push } from '../state/core.ts';
import { generalProtection, selectorFault, Vector } from '../state/fault.ts';
import { maskOf, Reg, Seg, type WordSize } from '../state/registers.ts';
import { Segment } from '../state/segment.ts';
import { type Descriptor, requireDescriptor, TYPE_386 } from './descriptor.ts';
import { enterCode, loadChecked, requireWithin, stackDescriptor } from './segment-loads.ts';

/** The code that a call, interrupt or trap gate leads to. It is never less privileged than the caller. */
export function gateTarget(cpu: Core, gate: Descriptor): Descriptor {
  cpu.charge(cpu.model.clocks.gate);
  const code = requireDescriptor(cpu, gate.gateSelector);
  if (!code.isCode || code.dpl > cpu.cpl) throw generalProtection(code.selector);
  code.requirePresent();
  return code;
}

export function raisesPrivilege(cpu: Core, code: Descriptor): boolean {
  return !code.isConforming && code.dpl < cpu.cpl;
}

/** Pushes `frame` and enters the gate's code, at the caller's privilege level. */
export function passGate(cpu: Core, gate: Descriptor, code: Descriptor, frame: readonly number[]): void {
  for (const value of frame) push(cpu, gate.wordSize, value);
  enterCode(cpu, code, gate.gateOffset, cpu.cpl);
}

/** The stack that the TSS names for an inner privilege level. It becomes SS:ESP only once nothing can fault. */
export class InnerStack {
  private readonly descriptor: Descriptor;
  private readonly pointer: number;

  constructor(
    private readonly cpu: Core,
    level: number,
  ) {
    const { tr, mmu } = cpu;
    const size: WordSize = tr.attributes & TYPE_386 ? 4 : 2;
    const offset = size * (2 * level + 1);
    if (offset + size + 1 > tr.limit) throw selectorFault(Vector.InvalidTss, tr.selector);
    this.pointer = mmu.read((tr.base + offset) | 0, size, Right.Read);
    const selector = mmu.read((tr.base + offset + size) | 0, 2, Right.Read);
    this.descriptor = stackDescriptor(cpu, selector, level, Vector.InvalidTss);
  }

  /** Pushes `frame` here and enters the gate's code at its own privilege level. */
  passGate(gate: Descriptor, code: Descriptor, frame: readonly number[]): void {
    const { cpu, descriptor } = this;
    const size = gate.wordSize;
    const stack = new Segment(selectorFault(Vector.StackFault, descriptor.selector));
    descriptor.loadInto(stack);
    const mask = maskOf(stack.is32Bit ? 4 : 2);
    const addresses = frame.map((_, index) => stack.addressToWrite((this.pointer - size * (index + 1)) & mask, size));
    requireWithin(code.limit, gate.gateOffset);
    for (const [index, value] of frame.entries()) cpu.mmu.write(addresses[index], size, value, Right.Write);

    cpu.charge(cpu.model.clocks.stackSwitch);
    loadChecked(cpu, Seg.SS, descriptor);
    cpu.registers[Reg.SP] = (this.pointer & ~mask) | ((this.pointer - size * frame.length) & mask);
    enterCode(cpu, code, gate.gateOffset, code.dpl);
  }
}
