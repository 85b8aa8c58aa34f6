import { type Extended, INDEFINITE, zero } from './extended.ts';

// The exception flags of the status word, and their masks in the control word.
export const INVALID = 0x01;
export const DENORMAL = 0x02;
export const ZERO_DIVIDE = 0x04;
export const OVERFLOW = 0x08;
export const UNDERFLOW = 0x10;
export const PRECISION = 0x20;
const EXCEPTIONS = 0x3f;

// The rest of the status word.
const STACK_FAULT = 0x40;
const ERROR_SUMMARY = 0x80;
export const C0 = 0x0100;
export const C1 = 0x0200;
export const C2 = 0x0400;
export const C3 = 0x4000;
export const CONDITION_CODES = C0 | C1 | C2 | C3;
const TOP_SHIFT = 11;
const BUSY = 0x8000;

const INITIAL_CONTROL = 0x037f;
const CONTROL_WRITABLE = 0x1f3f;
const CONTROL_ALWAYS_SET = 0x0040;

export type Rounding = 'nearest' | 'down' | 'up' | 'chop';
const ROUNDINGS: readonly Rounding[] = ['nearest', 'down', 'up', 'chop'];
const PRECISION_BITS: readonly number[] = [24, 64, 53, 64];

/** Thrown to leave an instruction undone, for a handler to deal with. One object serves, as no one reads its stack. */
export const UNMASKED_EXCEPTION: Error = new Error('unmasked numeric exception');

export interface FpuPointer {
  selector: number;
  offset: number;
}

/** The 80387's registers. */
export class FpuState {
  readonly registers: Extended[] = Array.from({ length: 8 }, () => zero(false));
  /** A bit for each physical register that holds a value. The tag word is worked out from this. */
  occupied: number = 0;
  top: number = 0;
  opcode: number = 0;
  readonly instruction: FpuPointer = { selector: 0, offset: 0 };
  readonly operand: FpuPointer = { selector: 0, offset: 0 };
  /** The memory operand was denormal in its own format, though it is normal now that it is extended. */
  operandWasDenormal: boolean = false;

  private control: number = INITIAL_CONTROL;
  private flags: number = 0;

  initialise(): void {
    this.control = INITIAL_CONTROL;
    this.statusWord = 0;
    this.occupied = 0;
    this.opcode = 0;
    for (const pointer of [this.instruction, this.operand]) Object.assign(pointer, { selector: 0, offset: 0 });
  }

  get controlWord(): number {
    return this.control;
  }

  set controlWord(value: number) {
    this.control = (value & CONTROL_WRITABLE) | CONTROL_ALWAYS_SET;
  }

  get statusWord(): number {
    return this.flags | (this.top << TOP_SHIFT) | (this.hasError ? ERROR_SUMMARY | BUSY : 0);
  }

  set statusWord(value: number) {
    this.flags = value & (EXCEPTIONS | STACK_FAULT | CONDITION_CODES);
    this.top = (value >> TOP_SHIFT) & 7;
  }

  get hasError(): boolean {
    return (this.flags & ~this.control & EXCEPTIONS) !== 0;
  }

  get rounding(): Rounding {
    return ROUNDINGS[(this.control >> 10) & 3];
  }

  get precisionBits(): number {
    return PRECISION_BITS[(this.control >> 8) & 3];
  }

  isMasked(exception: number): boolean {
    return (this.control & exception) !== 0;
  }

  maskAll(): void {
    this.control |= EXCEPTIONS;
  }

  clearExceptions(): void {
    this.flags &= CONDITION_CODES;
  }

  /** Notes an exception that does not stop the result. */
  flag(exception: number): void {
    this.flags |= exception;
  }

  /** Notes an exception and, unless it is masked, leaves the instruction. */
  raise(exception: number): void {
    this.flags |= exception;
    if (!this.isMasked(exception)) throw UNMASKED_EXCEPTION;
  }

  /** Raises the invalid-operation exception, and returns its masked answer. */
  invalid(): Extended {
    this.raise(INVALID);
    return INDEFINITE;
  }

  /** C1 tells a full stack from an empty one. */
  stackFault(overflow: boolean): Extended {
    this.flag(STACK_FAULT);
    this.setConditions(C1, overflow ? C1 : 0);
    return this.invalid();
  }

  setConditions(which: number, values: number): void {
    this.flags = (this.flags & ~which) | values;
  }

  isEmpty(index: number): boolean {
    return (this.occupied & (1 << this.physical(index))) === 0;
  }

  /** What ST(index) holds, even when it is tagged empty. */
  peek(index: number): Extended {
    return this.registers[this.physical(index)];
  }

  /** ST(index), or the answer to a stack fault. */
  read(index: number): Extended {
    return this.isEmpty(index) ? this.stackFault(false) : this.peek(index);
  }

  write(index: number, value: Extended): void {
    this.registers[this.physical(index)] = value;
    this.occupied |= 1 << this.physical(index);
  }

  free(index: number): void {
    this.occupied &= ~(1 << this.physical(index));
  }

  get isFull(): boolean {
    return !this.isEmpty(7);
  }

  push(value: Extended): void {
    this.rotate(-1);
    this.write(0, value);
  }

  pop(): void {
    this.free(0);
    this.rotate(1);
  }

  rotate(step: number): void {
    this.top = this.physical(step);
  }

  physical(index: number): number {
    return (this.top + index) & 7;
  }
}
