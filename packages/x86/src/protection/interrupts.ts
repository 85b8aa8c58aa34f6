import { Right } from '../memory/tlb.ts';
import { type Core, push } from '../state/core.ts';
import { generalProtection, ProcessorFault, Vector } from '../state/fault.ts';
import { Flag, Reg } from '../state/registers.ts';
import { Attribute } from '../state/segment.ts';
import { DESCRIPTOR_BYTES, type Descriptor, readDescriptorAt, SystemType } from './descriptor.ts';
import { gateTarget, InnerStack, passGate, raisesPrivilege } from './gates.ts';
import { DATA_SEGMENTS, taskDescriptor } from './segment-loads.ts';
import { Linkage, switchTask } from './tasks.ts';

export enum Cause {
  /** INT n, INT 3 or INTO, which need the privilege to use the gate. */
  Software,
  /** INTR, NMI or a debug trap. */
  External,
  /** The instruction will run again, so its instruction breakpoint must not. */
  Fault,
}

export const REAL_VECTOR_BYTES = 4;

const ERROR_CODE_IDT = 2;

/** Enters the handler for `vector`, to return to the present EIP. Throws the fault that prevents it, if any. */
export function enterInterrupt(cpu: Core, vector: number, cause: Cause, errorCode?: number): void {
  cpu.charge(cpu.model.clocks.interrupt);
  cpu.debug.traps = 0;
  cpu.debug.probe?.interrupt(vector);
  if (cpu.isRealMode) {
    enterRealHandler(cpu, vector);
    return;
  }
  const gate = readGate(cpu, vector, cause);
  const eflags = cause === Cause.Fault ? cpu.eflags | Flag.RF : cpu.eflags;
  if (gate.systemType === SystemType.TaskGate) {
    const task = taskDescriptor(cpu, gate.gateSelector, SystemType.AvailableTss, Vector.GeneralProtection);
    switchTask(cpu, task, Linkage.Call, eflags);
    if (errorCode !== undefined) push(cpu, task.wordSize, errorCode);
    return;
  }
  const frame = [eflags, cpu.cs.selector, cpu.eip];
  if (errorCode !== undefined) frame.push(errorCode);
  enterThroughGate(cpu, gate, frame);
}

function enterRealHandler(cpu: Core, vector: number): void {
  const offset = vector * REAL_VECTOR_BYTES;
  if (offset + REAL_VECTOR_BYTES - 1 > cpu.idtr.limit) throw new ProcessorFault(Vector.DoubleFault);
  const pointer = cpu.mmu.read((cpu.idtr.base + offset) | 0, 4, Right.Read);
  push(cpu, 2, cpu.eflags);
  push(cpu, 2, cpu.cs.selector);
  push(cpu, 2, cpu.eip);
  cpu.cs.loadReal(pointer >>> 16);
  cpu.eip = pointer & 0xffff;
  cpu.eflags &= ~(Flag.IF | Flag.TF | Flag.RF | Flag.AC);
}

function readGate(cpu: Core, vector: number, cause: Cause): Descriptor {
  const offset = vector * DESCRIPTOR_BYTES;
  const errorCode = offset | ERROR_CODE_IDT;
  if (offset + DESCRIPTOR_BYTES - 1 > cpu.idtr.limit) throw new ProcessorFault(Vector.GeneralProtection, errorCode);
  const gate = readDescriptorAt(cpu, cpu.idtr.base + offset, 0);
  const isGate =
    gate.systemType === SystemType.TaskGate ||
    gate.isEitherSize(SystemType.InterruptGate) ||
    gate.isEitherSize(SystemType.TrapGate);
  if (!isGate || (cause === Cause.Software && gate.dpl < cpu.cpl))
    throw new ProcessorFault(Vector.GeneralProtection, errorCode);
  if (!gate.has(Attribute.Present)) throw new ProcessorFault(Vector.SegmentNotPresent, errorCode);
  return gate;
}

function enterThroughGate(cpu: Core, gate: Descriptor, frame: readonly number[]): void {
  const code = gateTarget(cpu, gate);
  const outerStack = [cpu.ss.selector, cpu.registers[Reg.SP]];
  if (cpu.isVirtual8086) {
    if (code.isConforming || code.dpl !== 0) throw generalProtection(code.selector);
    const selectors = DATA_SEGMENTS.map((index) => cpu.segments[index].selector).reverse();
    new InnerStack(cpu, 0).passGate(gate, code, [...selectors, ...outerStack, ...frame]);
    for (const index of DATA_SEGMENTS) cpu.segments[index].loadUnusable(0);
  } else if (raisesPrivilege(cpu, code)) {
    new InnerStack(cpu, code.dpl).passGate(gate, code, [...outerStack, ...frame]);
  } else {
    passGate(cpu, gate, code, frame);
  }
  cpu.eflags &= ~(Flag.TF | Flag.NT | Flag.RF | Flag.VM);
  if (gate.isEitherSize(SystemType.InterruptGate)) cpu.eflags &= ~Flag.IF;
}
