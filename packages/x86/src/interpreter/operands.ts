import { type Instruction, Operand } from '../decode/instruction.ts';
import type { Mnemonic } from '../decode/mnemonics.ts';
import type { AccessSize } from '../pins.ts';
import type { Core } from '../state/core.ts';
import { maskOf } from '../state/registers.ts';

/** Carries out one instruction, or throws its `ProcessorFault`. */
export type Handler = (cpu: Core, instruction: Instruction) => void;

export type Handlers<Family extends Mnemonic> = Readonly<Record<Family, Handler>>;

/** The offset of the memory operand, or of a part that lies `delta` bytes into it. */
export function effectiveAddress(cpu: Core, instruction: Instruction, delta: number = 0): number {
  const { base, index, scale, displacement, addressSize } = instruction;
  return (cpu.registers[base] + (cpu.registers[index] << scale) + displacement + delta) & maskOf(addressSize);
}

export function readMemory(cpu: Core, instruction: Instruction, size: AccessSize, delta: number = 0): number {
  return cpu.read(cpu.segments[instruction.segment], effectiveAddress(cpu, instruction, delta), size);
}

export function readOperand(cpu: Core, instruction: Instruction, place: number, size: AccessSize): number {
  if (place < Operand.Memory) return cpu.get(place, size);
  return place === Operand.Memory ? readMemory(cpu, instruction, size) : instruction.immediate;
}

export function readSource(cpu: Core, instruction: Instruction): number {
  return readOperand(cpu, instruction, instruction.source, instruction.sourceSize);
}

export function readDestination(cpu: Core, instruction: Instruction): number {
  return readOperand(cpu, instruction, instruction.destination, instruction.size);
}

/** Reads a destination that will be written back. That write cannot fault, so the flags may change before it. */
export function readForUpdate(cpu: Core, instruction: Instruction): number {
  if (instruction.destination === Operand.Memory) {
    cpu.checkWrite(cpu.segments[instruction.segment], effectiveAddress(cpu, instruction), instruction.size);
  }
  return readDestination(cpu, instruction);
}

export function writeDestination(
  cpu: Core,
  instruction: Instruction,
  value: number,
  size: AccessSize = instruction.size,
): void {
  if (instruction.destination < Operand.Memory) cpu.set(instruction.destination, size, value);
  else cpu.write(cpu.segments[instruction.segment], effectiveAddress(cpu, instruction), size, value);
}

/** A selector or the machine status word fills a register, but only 16 bits of memory. */
export function storeWord(cpu: Core, instruction: Instruction, value: number): void {
  writeDestination(cpu, instruction, value, instruction.destination === Operand.Memory ? 2 : instruction.size);
}

/** The selector that follows the offset of a far pointer in memory. */
export function readFarSelector(cpu: Core, instruction: Instruction): number {
  return readMemory(cpu, instruction, 2, instruction.wordSize);
}
