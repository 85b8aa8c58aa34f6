import type { Escape } from '../coprocessor.ts';
import { type Instruction, Place } from '../decode/instruction.ts';
import type { EscapeMnemonic } from '../decode/mnemonics.ts';
import type { Core } from '../state/core.ts';
import { invalidOpcode, ProcessorFault, Vector } from '../state/fault.ts';
import { Cr0, Reg } from '../state/registers.ts';
import type { Segment } from '../state/segment.ts';
import type { Handlers } from './handler.ts';
import { effectiveAddress } from './operands.ts';

/** The time that the 386 spends on an instruction that no coprocessor answers. */
const UNANSWERED_CLOCKS = 10;

/** The coprocessor's view of the instruction. */
class Handover implements Escape {
  readonly opcode: number;
  readonly modrm: number;
  readonly is32Bit: boolean;
  readonly isProtectedMode: boolean;
  readonly codeSelector: number;
  readonly codeOffset: number;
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

  read(offset: number, size: 2 | 4): number {
    return this.cpu.read(this.segment, this.operandOffset + offset, size) >>> 0;
  }

  write(offset: number, size: 2 | 4, value: number): void {
    this.cpu.write(this.segment, this.operandOffset + offset, size, value | 0);
  }

  checkWrite(length: number): void {
    this.cpu.checkWrite(this.segment, this.operandOffset, length);
  }

  setAx(value: number): void {
    this.cpu.set(Reg.AX, 2, value);
  }

  invalidOpcode(): never {
    throw invalidOpcode();
  }
}

export const ESCAPE: Handlers<EscapeMnemonic> = {
  esc: (cpu, instruction) => {
    if (cpu.cr0 & (Cr0.EM | Cr0.TS)) throw new ProcessorFault(Vector.CoprocessorNotAvailable);
    // The 386 checks the operand's first word itself, with or without a coprocessor.
    if (instruction.destination === Place.Memory) {
      cpu.segments[instruction.segment].addressToRead(effectiveAddress(cpu, instruction), 2);
    }
    cpu.charge(cpu.coprocessor?.execute(new Handover(cpu, instruction)) ?? UNANSWERED_CLOCKS);
  },

  wait: (cpu) => {
    if (cpu.cr0 & Cr0.MP && cpu.cr0 & Cr0.TS) throw new ProcessorFault(Vector.CoprocessorNotAvailable);
  },
};
