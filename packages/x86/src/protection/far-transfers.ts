import { type Core, push, stackOffset } from '../state/core.ts';
import { generalProtection, Vector } from '../state/fault.ts';
import { Reg, type WordSize } from '../state/registers.ts';
import { type Descriptor, requireDescriptor, SystemType } from './descriptor.ts';
import { gateTarget, InnerStack, passGate, raisesPrivilege } from './gates.ts';
import { enterCode, enterRealCode, requireWithin, taskDescriptor } from './segment-loads.ts';
import { Linkage, switchTask } from './tasks.ts';

export function jumpFar(cpu: Core, selector: number, offset: number): void {
  if (!cpu.usesDescriptors) {
    enterRealCode(cpu, selector, offset);
    return;
  }
  const target = reachableTarget(cpu, selector);
  if (target.isCode) {
    enterCode(cpu, target, offset, cpu.cpl);
  } else if (target.isCallGate) {
    const code = gateTarget(cpu, target);
    if (raisesPrivilege(cpu, code)) throw generalProtection(code.selector);
    passGate(cpu, target, code, []);
  } else {
    enterTask(cpu, target, Linkage.Jump);
  }
}

export function callFar(cpu: Core, selector: number, offset: number, size: WordSize): void {
  if (!cpu.usesDescriptors) {
    requireWithin(cpu.cs.limit, offset);
    pushReturnAddress(cpu, size);
    enterRealCode(cpu, selector, offset);
    return;
  }
  const target = reachableTarget(cpu, selector);
  if (target.isCode) {
    pushReturnAddress(cpu, size);
    enterCode(cpu, target, offset, cpu.cpl);
  } else if (target.isCallGate) {
    callThroughGate(cpu, target);
  } else {
    enterTask(cpu, target, Linkage.Call);
  }
}

function pushReturnAddress(cpu: Core, size: WordSize): void {
  push(cpu, size, cpu.cs.selector);
  push(cpu, size, cpu.eip);
}

/** Code, a call gate, a task gate or an available task, which the program has the privilege to use. */
function reachableTarget(cpu: Core, selector: number): Descriptor {
  const target = requireDescriptor(cpu, selector);
  if (!isReachable(target, cpu.cpl)) throw generalProtection(selector);
  target.requirePresent();
  return target;
}

function isReachable(target: Descriptor, cpl: number): boolean {
  if (target.isConforming) return target.dpl <= cpl;
  if (target.isCode) return target.dpl === cpl && target.rpl <= cpl;
  const isTask = target.systemType === SystemType.TaskGate || target.isEitherSize(SystemType.AvailableTss);
  return (target.isCallGate || isTask) && target.isVisibleAt(cpl);
}

function enterTask(cpu: Core, target: Descriptor, linkage: Linkage): void {
  const selector = target.isTss ? target.selector : target.gateSelector;
  switchTask(cpu, taskDescriptor(cpu, selector, SystemType.AvailableTss, Vector.GeneralProtection), linkage);
}

function callThroughGate(cpu: Core, gate: Descriptor): void {
  const code = gateTarget(cpu, gate);
  if (!raisesPrivilege(cpu, code)) {
    passGate(cpu, gate, code, [cpu.cs.selector, cpu.eip]);
    return;
  }
  const stack = new InnerStack(cpu, code.dpl);
  const frame = [cpu.ss.selector, cpu.registers[Reg.SP]];
  for (let index = gate.gateParameterCount - 1; index >= 0; index--) {
    frame.push(cpu.read(cpu.ss, stackOffset(cpu, index * gate.wordSize), gate.wordSize));
  }
  stack.passGate(gate, code, [...frame, cpu.cs.selector, cpu.eip]);
}
