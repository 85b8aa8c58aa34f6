import type { AccessSize } from '../../pins.ts';
import { maskOf, Reg, type Seg, type SegmentWord, Shared } from '../../state/registers.ts';
import { FunctionBuilder, type Variable } from '../wasm/function-builder.ts';
import { add, and, or, shl, shr, truncate, type Value } from '../wasm/operators.ts';
import { loadShared, segmentField, storeShared } from './emitter.ts';
import { FlagVariables } from './flag-variables.ts';

/** A function that runs instructions, with the processor's state as its variables. */
export abstract class Frame extends FunctionBuilder {
  /** The clocks left in the slice. */
  readonly budget: Variable = this.local();
  readonly address: Variable = this.local();
  readonly outcome: Variable = this.local();
  /** Kept only where there are direct pages, since it takes one of the host's registers. */
  readonly skippedCycles: Variable | undefined;
  abstract readonly flags: FlagVariables;
  /** Setting it lower frees the later temporaries. */
  temporariesInUse: number = 0;
  private readonly temporaries: Variable[] = [];

  constructor(hasDirectPages: boolean) {
    super();
    this.skippedCycles = hasDirectPages ? this.local() : undefined;
  }

  abstract register(index: number, size?: AccessSize): Value;

  abstract setRegister(index: number, size: AccessSize, value: Value): void;

  /** Of the segment that an operand lies in. */
  segmentField(segment: Seg, field: SegmentWord): Value {
    return segmentField(segment, field);
  }

  loadTime(): void {
    this.set(this.budget, loadShared(Shared.Budget));
    if (this.skippedCycles) this.set(this.skippedCycles, loadShared(Shared.SkippedCycles));
  }

  storeTime(): void {
    this.emit(storeShared(Shared.Budget, this.budget));
    if (this.skippedCycles) this.emit(storeShared(Shared.SkippedCycles, this.skippedCycles));
  }

  countCycles(cycles: Value): void {
    if (this.skippedCycles) this.set(this.skippedCycles, add(this.skippedCycles, cycles));
  }

  /** A variable that lasts until the end of the instruction. */
  temporary(value: Value): Variable {
    if (this.temporariesInUse === this.temporaries.length) this.temporaries.push(this.local());
    const local = this.temporaries[this.temporariesInUse++];
    this.set(local, value);
    return local;
  }

  /** Works a value out now, for use later or more than once. */
  hold(value: Value): Value {
    return typeof value === 'number' ? value : this.temporary(value);
  }
}

/** A region's function, with the registers and flags in its local variables. */
export class RegionFrame extends Frame {
  readonly nextBlock: Variable = this.parameter;
  readonly flags: FlagVariables = new FlagVariables(this, () => this.local());
  private readonly registers: Variable[] = Array.from({ length: Reg.None }, () => this.local());

  loadState(): void {
    for (const [index, register] of this.registers.entries()) this.set(register, loadShared(index));
    this.loadTime();
    this.flags.load();
  }

  storeState(): void {
    for (const [index, register] of this.registers.entries()) this.emit(storeShared(index, register));
    this.emit(storeShared(Shared.Address, this.address));
    this.storeTime();
    this.flags.store();
  }

  register(index: number, size: AccessSize = 4): Value {
    if (index === Reg.None) return 0;
    return truncate(size === 1 ? shr(this.registers[index & 3], (index & 4) << 1) : this.registers[index], size);
  }

  setRegister(index: number, size: AccessSize, value: Value): void {
    const register = this.registers[size === 1 ? index & 3 : index];
    const shift = size === 1 ? (index & 4) << 1 : 0;
    const kept = ~(maskOf(size) << shift);
    this.set(register, size === 4 ? value : or(and(register, kept), shl(truncate(value, size), shift)));
  }
}
