import { ConditionCode } from '../../interpreter/status-flags.ts';
import type { AccessSize } from '../../pins.ts';
import { Flag, Shared } from '../../state/registers.ts';
import type { FunctionBuilder, Variable } from '../wasm/function-builder.ts';
import { and, countOnes, extendSign, isZero, less, or, shl, shr, type Value, xor } from '../wasm/operators.ts';
import { loadShared, storeShared } from './emitter.ts';

enum Bit {
  PF = 2,
  ZF = 6,
  SF = 7,
  OF = 11,
  Top = 31,
}

/**
 * The flags, in the forms that are cheapest to produce. Each instruction sets them all, and the engine's compiler
 * removes the work for those that nothing reads.
 */
export class FlagVariables {
  /** EFLAGS; of it, all but the status flags stay current. */
  readonly control: Variable = this.variable(Shared.Eflags);
  /** CF, as 0 or 1. */
  readonly carry: Variable = this.variable(Shared.StatusFlags);
  /** OF is bit 31. */
  readonly overflow: Variable = this.variable(Shared.StatusFlags + 1);
  /** AF is bit 4. */
  readonly adjust: Variable = this.variable(Shared.StatusFlags + 2);
  /** ZF is set if this is zero. */
  readonly zero: Variable = this.variable(Shared.StatusFlags + 3);
  /** SF is bit 31, and PF is the parity of the low byte. */
  readonly sign: Variable = this.variable(Shared.StatusFlags + 4);

  /** `variable` makes the variable for a word of `Shared`. */
  constructor(
    private readonly f: FunctionBuilder,
    private readonly variable: (word: number) => Variable,
  ) {}

  load(): void {
    for (const [word, local] of this.words()) this.f.set(local, loadShared(word));
  }

  store(): void {
    for (const [word, local] of this.words()) this.f.emit(storeShared(word, local));
  }

  /** SF, ZF and PF. */
  setResult(result: Value, size: AccessSize): void {
    this.f.set(this.sign, extendSign(result, size));
    this.f.set(this.zero, this.sign);
  }

  setLogical(result: Value, size: AccessSize): void {
    this.setResult(result, size);
    for (const cleared of [this.carry, this.overflow, this.adjust]) this.f.set(cleared, 0);
  }

  /** All status flags but OF. */
  unpackLow(eflags: Value): void {
    const inverted = xor(eflags, -1);
    this.f.set(this.carry, and(eflags, Flag.CF));
    this.f.set(this.adjust, eflags);
    this.f.set(this.zero, and(inverted, Flag.ZF));
    this.f.set(this.sign, or(shl(and(eflags, Flag.SF), Bit.Top - Bit.SF), and(inverted, Flag.PF)));
  }

  unpack(eflags: Value): void {
    this.unpackLow(eflags);
    this.f.set(this.overflow, shl(eflags, Bit.Top - Bit.OF));
  }

  packed(): Value {
    return [
      and(this.control, ~Flag.Status),
      this.carry,
      shl(this.holds(ConditionCode.Parity), Bit.PF),
      and(this.adjust, Flag.AF),
      shl(isZero(this.zero), Bit.ZF),
      shl(shr(this.sign, Bit.Top), Bit.SF),
      shl(shr(this.overflow, Bit.Top), Bit.OF),
    ].reduce((all, flag) => or(all, flag));
  }

  /** Tests the condition in the low four bits of a Jcc or SETcc opcode, as 0 or 1. */
  holds(opcode: number): Value {
    const even = this.evenConditionHolds(opcode & 0xe);
    return opcode & 1 ? isZero(even) : even;
  }

  private words(): [word: number, local: Variable][] {
    const status = [this.carry, this.overflow, this.adjust, this.zero, this.sign];
    return [
      [Shared.Eflags, this.control],
      ...status.map((local, index): [number, Variable] => [Shared.StatusFlags + index, local]),
    ];
  }

  private evenConditionHolds(condition: ConditionCode): Value {
    switch (condition) {
      case ConditionCode.Overflow:
        return less(this.overflow, 0);
      case ConditionCode.Below:
        return this.carry;
      case ConditionCode.Equal:
        return isZero(this.zero);
      case ConditionCode.BelowOrEqual:
        return or(this.carry, isZero(this.zero));
      case ConditionCode.Sign:
        return less(this.sign, 0);
      case ConditionCode.Parity:
        return isZero(and(countOnes(and(this.sign, 0xff)), 1));
      case ConditionCode.Less:
        return less(xor(this.sign, this.overflow), 0);
      case ConditionCode.LessOrEqual:
        return or(this.holds(ConditionCode.Less), isZero(this.zero));
    }
  }
}
