import type { AccessSize } from '../../pins.ts';
import { maskOf, Reg, Shared } from '../../state/registers.ts';
import { FunctionBuilder, type Local } from '../wasm/function-builder.ts';
import { add, and, or, shl, shr, truncate, type Value } from '../wasm/operators.ts';
import { loadShared, storeShared } from './emitter.ts';
import { FlagLocals } from './flag-locals.ts';

/** A region's function, with the processor's state in its local variables. */
export class LocalFrame extends FunctionBuilder {
  readonly nextBlock: Local = this.parameter;
  /** The clocks left in the slice. */
  readonly budget: Local = this.local();
  readonly flags: FlagLocals = new FlagLocals(this);
  /** Set only on the way out, or to a computed target. */
  readonly address: Local = this.local();
  readonly outcome: Local = this.local();
  /** Kept only where there are direct pages, since it takes one of the host's registers. */
  readonly skippedCycles: Local | undefined;
  private readonly registers: Local[] = Array.from({ length: Reg.None }, () => this.local());
  private readonly temporaries: Local[] = [];
  private temporariesInUse: number = 0;

  constructor(hasDirectPages: boolean) {
    super();
    this.skippedCycles = hasDirectPages ? this.local() : undefined;
  }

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
  temporary(value: Value): Local {
    if (this.temporariesInUse === this.temporaries.length) this.temporaries.push(this.local());
    const local = this.temporaries[this.temporariesInUse++];
    this.set(local, value);
    return local;
  }

  /** Works a value out now, for use later or more than once. */
  hold(value: Value): Value {
    return typeof value === 'number' ? value : this.temporary(value);
  }

  releaseTemporaries(): void {
    this.temporariesInUse = 0;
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
