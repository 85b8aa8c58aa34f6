import type { Instruction } from '../../decode/instruction.ts';
import type { Model } from '../../state/models.ts';
import { Shared } from '../../state/registers.ts';
import { usesPort } from '../coverage.ts';
import { Exit } from '../region.ts';
import { LATE_CONSTANT, type Label, type Variable } from '../wasm/function-builder.ts';
import type { Helper } from '../wasm/module.ts';
import { add, atMost, or, sub, type Value } from '../wasm/operators.ts';
import { loadShared, storeShared } from './emitter.ts';
import { EMITTERS } from './emitters.ts';
import type { Frame } from './frame.ts';

/** What all the code of one function is made for. */
export interface Target {
  readonly mode: number;
  readonly model: Model;
  readonly markDistance: number;
}

/**
 * What the code for one instruction is written with. It keeps the clocks: constant charges are added up here and taken
 * from the budget late. An emitter takes the instruction's place and constants from here, since a region knows them as
 * it is written, and the form interpreter only as it runs.
 */
export abstract class Writer implements Target {
  readonly mode: number;
  readonly model: Model;
  readonly markDistance: number;
  /** The most that the block, or the form, can cost. */
  readonly blockClocks: Value = LATE_CONSTANT;
  protected mostClocks: number = 0;
  protected owedClocks: number = 0;
  protected requiredClocks: number = 0;
  protected bailout: Label = { depth: 0 };
  protected canBail: boolean = false;
  /** Of an instruction that may call out: whether that has changed something which the code takes for granted. */
  private isDisturbed: Variable | undefined = undefined;

  constructor(
    readonly f: Frame,
    { mode, model, markDistance }: Target,
  ) {
    this.mode = mode;
    this.model = model;
    this.markDistance = markDistance;
  }

  abstract get instruction(): Instruction;
  /** Whether a memory access that is the bus's is called out, in place of a bail. */
  abstract get mayUseBus(): boolean;
  abstract get address(): Value;
  abstract get nextAddress(): Value;
  abstract get codeLimit(): Value;
  abstract get scale(): Value;
  abstract get displacement(): Value;
  abstract get immediate(): Value;
  abstract get secondImmediate(): Value;
  abstract get repetition(): Value;

  /** Hands the instruction to the interpreter if the condition holds. Nothing but the time may have changed yet. */
  bailIf(condition: Value): void {
    this.canBail ||= condition !== 0;
    this.f.branchIf(condition, this.bailout);
  }

  /** `most` bounds a charge that is not constant. */
  charge(clocks: Value, most: number): void {
    this.mostClocks += most;
    this.deduct(clocks);
  }

  /** Bails unless the slice has room for this much more than the block and the instruction have allowed for. */
  requireClocks(clocks: number): void {
    this.requiredClocks += clocks;
    this.bailIf(atMost(this.f.budget, add(this.blockClocks, this.requiredClocks)));
  }

  /** Adds to the instruction's own clocks. Not for use under a condition. */
  chargeAlways(clocks: number): void {
    this.mostClocks += clocks;
    this.owedClocks += clocks;
  }

  /**
   * Makes an access through the board, which sees its exact time and place. No check may follow, and it must end the
   * block, since no block can allow for its time.
   */
  callOut(helper: Helper, address: Value, size: number, value: Value = 0): Value {
    const { f } = this;
    f.emit(storeShared(Shared.Address, this.address));
    f.emit(storeShared(Shared.Eflags, f.flags.control));
    this.deduct(this.owedClocks);
    f.storeTime();
    const result = f.hold(f.callHelper(helper, [address, size, value]));
    f.loadTime();
    this.deduct(-this.owedClocks);
    if (this.isDisturbed) f.set(this.isDisturbed, or(this.isDisturbed, loadShared(Shared.Disturbed)));
    return result;
  }

  /** Code that runs when a memory access has turned out to be the bus's. */
  noteBusAccess(): void {}

  /** Starts a repeated instruction again, for its next element. */
  repeat(): void {
    this.f.emit(storeShared(Shared.Repetition, this.repetition));
    this.leaveIfOverwritten();
    this.leaveIfDisturbed(this.address);
    this.jump(this.address);
  }

  /** The target must lie within the code segment. */
  jump(address: Value, extraClocks: number = 0): void {
    this.charge(this.owedClocks + extraClocks, extraClocks);
    this.goTo(address);
  }

  /** After a load of CS in protected mode. */
  jumpToOtherContext(address: Value): void {
    this.exit(address, Exit.Left);
  }

  protected writeOperation(): void {
    const { instruction } = this;
    this.isDisturbed = this.mayUseBus || usesPort(instruction) ? this.f.temporary(0) : undefined;
    EMITTERS[instruction.mnemonic]?.(this, instruction);
    this.leaveIfDisturbed(this.nextAddress);
  }

  /** A region needs no check, since a write to its bytes bails or disturbs. */
  protected leaveIfOverwritten(): void {}

  protected abstract goTo(address: Value): void;

  protected abstract returnAt(address: Value, outcome: Exit): void;

  protected exit(address: Value, outcome: Exit): void {
    this.deduct(this.owedClocks);
    this.returnAt(address, outcome);
  }

  private leaveIfDisturbed(address: Value): void {
    if (this.isDisturbed) this.f.when(this.isDisturbed, () => this.exit(address, Exit.Disturbed));
  }

  protected deduct(clocks: Value): void {
    if (clocks !== 0) this.f.set(this.f.budget, sub(this.f.budget, clocks));
  }
}
