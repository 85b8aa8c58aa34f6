import { type Instruction, Operand } from '../decode/instruction.ts';
import type { EscapeMnemonic } from '../decode/mnemonics.ts';
import { waitsForErrors } from '../fpu/instructions.ts';
import { type Core, RunState } from '../state/core.ts';
import { invalidOpcode, ProcessorFault, Vector } from '../state/fault.ts';
import { Cr0, Reg } from '../state/registers.ts';
import type { Segment } from '../state/segment.ts';
import { effectiveAddress, type Handlers } from './operands.ts';

/** The time that the 386 spends on an instruction that no coprocessor answers. */
const UNANSWERED_CLOCKS = 10;

/**
 * One ESC instruction, as the 80386 hands it to its coprocessor. Keep no reference to it.
 *
 * `read`, `write` and `checkWrite` throw when the operand faults. Let that pass, and change no state before the last
 * call that may throw, so that the instruction can be restarted.
 */
export class Escape {
  /** D8h to DFh. */
  readonly opcode: number;
  /** Below C0h, the instruction has a memory operand. */
  readonly modrm: number;
  /** Picks the 32-bit layout of the environment. */
  readonly is32Bit: boolean;
  /** False in real and virtual-8086 mode, whose environment holds linear addresses. */
  readonly isProtectedMode: boolean;
  /** Where the instruction starts, prefixes included. */
  readonly codeSelector: number;
  readonly codeOffset: number;
  /** Where the memory operand is, if there is one. */
  readonly operandSelector: number;
  readonly operandOffset: number;
  private readonly segment: Segment;

  constructor(
    private readonly cpu: Core,
    instruction: Instruction,
  ) {
    this.segment = cpu.segments[instruction.segment];
    this.opcode = instruction.opcode;
    this.modrm = instruction.modrm;
    this.is32Bit = instruction.wordSize === 4;
    this.isProtectedMode = cpu.usesDescriptors;
    this.codeSelector = cpu.cs.selector;
    this.codeOffset = cpu.restartEip >>> 0;
    this.operandSelector = this.segment.selector;
    this.operandOffset = effectiveAddress(cpu, instruction) >>> 0;
  }

  /** Reads `size` bytes, `offset` bytes into the memory operand. The value is unsigned. */
  read(offset: number, size: 2 | 4): number {
    const linear = this.segment.addressToRead(this.operandOffset + offset, size);
    return this.cpu.mmu.read(linear, size) >>> 0;
  }

  write(offset: number, size: 2 | 4, value: number): void {
    this.cpu.mmu.write(this.segment.addressToWrite(this.operandOffset + offset, size), size, value | 0);
  }

  /** Faults unless the first `length` bytes of the operand can be written. Call it before the first `write`. */
  checkWrite(length: number): void {
    this.cpu.checkWrite(this.segment, this.operandOffset, length, 1);
  }

  /** The 486's alignment check, which is made once for the whole operand. */
  checkAlignment(bytes: number): void {
    this.cpu.aligned(this.segment.base + this.operandOffset, bytes);
  }

  /** For FSTSW AX. */
  setAx(value: number): void {
    this.cpu.set(Reg.AX, 2, value);
  }

  /** Raises exception 6, for an encoding that only later processors know. */
  invalidOpcode(): never {
    throw invalidOpcode();
  }
}

/** A 486 reports an error at the next instruction that waits. True if that instruction must wait for the board. */
function freezes(cpu: Core): boolean {
  if (!cpu.model.isIntegrated || !cpu.coprocessor?.hasError) return false;
  if (cpu.cr0 & Cr0.NE) throw new ProcessorFault(Vector.FloatingPointError);
  if (cpu.ignne) return false;
  cpu.eip = cpu.restartEip;
  cpu.debug.traps = 0;
  cpu.runState = RunState.Frozen;
  return true;
}

export const ESCAPE_HANDLERS: Handlers<EscapeMnemonic> = {
  esc: (cpu, instruction) => {
    if (cpu.cr0 & (Cr0.EM | Cr0.TS)) throw new ProcessorFault(Vector.CoprocessorNotAvailable);
    if (waitsForErrors(instruction.opcode, instruction.modrm) && freezes(cpu)) return;
    // The 386 checks the operand's first word itself, with or without a coprocessor.
    if (instruction.destination === Operand.Memory) {
      cpu.segments[instruction.segment].addressToRead(effectiveAddress(cpu, instruction), 2);
    }
    cpu.charge(cpu.coprocessor?.execute(new Escape(cpu, instruction)) ?? UNANSWERED_CLOCKS);
  },

  wait: (cpu) => {
    if (cpu.cr0 & Cr0.MP && cpu.cr0 & Cr0.TS) throw new ProcessorFault(Vector.CoprocessorNotAvailable);
    freezes(cpu);
  },
};
