/**
 * The 80387 numeric coprocessor, and the 486's unit: every instruction, in 80-bit arithmetic, with all rounding modes,
 * precisions and masked and unmasked exceptions.
 * Not modelled: running beside the processor (an instruction ends before the next starts), the last bit of the
 * chip's own transcendental results (ours are correctly rounded), and the ERROR pulse after a reset.
 */

import type { Escape } from '../interpreter/escape.ts';
import type { Coprocessor } from '../pins.ts';
import { onChipClocks } from './i486-clocks.ts';
import { alignmentOf, findOperation, REGISTER_FORM } from './instructions.ts';
import { C1, FpuState, UNMASKED_EXCEPTION } from './state.ts';

export interface FpuPins {
  /** ERROR: active while an unmasked exception is flagged. */
  error(active: boolean): void;
}

export class Fpu implements Coprocessor {
  private readonly state: FpuState = new FpuState();
  private errorActive: boolean = false;

  constructor(
    private readonly pins: FpuPins,
    private readonly isOnChip: boolean = false,
  ) {}

  get hasError(): boolean {
    return this.errorActive;
  }

  reset(): void {
    this.state.initialise();
    this.driveError();
  }

  execute(instruction: Escape): number {
    const { state } = this;
    const operation = findOperation(instruction.opcode, instruction.modrm) ?? instruction.invalidOpcode();
    if (this.isOnChip) instruction.checkAlignment(alignmentOf(instruction));
    const statusBefore = state.statusWord;
    state.operandWasDenormal = false;
    if (!operation.isControl) state.setConditions(C1, 0);
    try {
      operation.step(state, instruction);
    } catch (error) {
      if (error !== UNMASKED_EXCEPTION) {
        // The operand faulted, and the processor will try again.
        state.statusWord = statusBefore;
        throw error;
      }
    }
    if (!operation.isControl) this.notePointers(instruction);
    this.driveError();
    return this.isOnChip ? onChipClocks(instruction.opcode, instruction.modrm) : operation.clocks;
  }

  private notePointers(instruction: Escape): void {
    const { state } = this;
    state.opcode = ((instruction.opcode & 7) << 8) | instruction.modrm;
    state.instruction.selector = instruction.codeSelector;
    state.instruction.offset = instruction.codeOffset;
    if (instruction.modrm >= REGISTER_FORM) return;
    state.operand.selector = instruction.operandSelector;
    state.operand.offset = instruction.operandOffset;
  }

  private driveError(): void {
    if (this.state.hasError === this.errorActive) return;
    this.errorActive = !this.errorActive;
    this.pins.error(this.errorActive);
  }
}
