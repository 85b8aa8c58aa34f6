import { startingClocks } from '../../interpreter/fetcher.ts';
import { isDirect, waitStatesOf } from '../../memory/layout.ts';
import { mappingOf } from '../../memory/tlb.ts';
import type { Model } from '../../state/timing.ts';
import type { Context } from '../context.ts';
import { type Block, Exit, type Step } from '../region.ts';
import type { Label } from '../wasm/function-builder.ts';
import { add, and, atMost, type Code, code, notEqual, sub, type Value } from '../wasm/operators.ts';
import { fetchDirect } from './direct-pages.ts';
import { EMITTERS } from './emitters.ts';
import type { LocalFrame } from './frame.ts';
import { Intent, rightFor, tlbEntry } from './memory.ts';
import type { RegionCompiler } from './region-compiler.ts';

/** Writes one block, and keeps its clocks. Constant charges are added up here and taken from the budget late. */
export class BlockWriter {
  readonly f: LocalFrame;
  readonly context: Context;
  readonly model: Model;
  readonly markDistance: number;
  step: Step;
  /** The most that the block can cost. The budget is above it when the block starts. */
  readonly blockClocks: Code[] = [];
  private mostClocks: number = 0;
  private owedClocks: number = 0;
  private requiredClocks: number = 0;
  private bailout: Label = { depth: 0 };
  private canBail: boolean = false;

  constructor(
    private readonly around: RegionCompiler,
    private readonly block: Block,
  ) {
    this.f = around.f;
    this.context = around.context;
    this.model = around.model;
    this.markDistance = around.markDistance;
    this.step = block[0];
  }

  write(): void {
    this.writeGuard();
    for (const step of this.block) {
      this.step = step;
      if (step.isTranslated) this.writeInstruction();
      else this.exit(step.address, Exit.InterpretOne);
    }
    this.jump(this.step.nextAddress);
    this.blockClocks.push(code(this.mostClocks));
  }

  /** Hands the instruction to the interpreter if the condition holds. Nothing but the time may have changed yet. */
  bailIf(condition: Value): void {
    this.canBail = true;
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

  /** Makes the budget exact, for a call out. Not for use under a condition. */
  settle(): void {
    this.deduct(this.owedClocks);
    this.owedClocks = 0;
  }

  /** The target must lie within the code segment. */
  jump(address: number, extraClocks: number = 0): void {
    this.charge(this.owedClocks + extraClocks, extraClocks);
    this.around.goTo(address);
  }

  jumpIndirect(address: Value): void {
    this.deduct(this.owedClocks);
    this.around.goToComputed(address);
  }

  /** After a load of CS in protected mode. */
  jumpToOtherContext(address: Value): void {
    this.exit(address, Exit.Left);
  }

  /** Returns to the processor's loop, with the instruction done. */
  leave(): void {
    this.exit(this.step.nextAddress, Exit.Disturbed);
  }

  /** The block runs only if the slice outlasts it, and its pages are still where they were. */
  private writeGuard(): void {
    const { f } = this;
    const pages = this.around.spansPages ? this.block.flatMap((step) => step.pages) : [];
    const mappings = new Map(pages.map(({ page, mapping }) => [page, mapping]));
    const mask = mappingOf(-1, rightFor(this.context.mode, Intent.Read));
    f.block((passed) => {
      f.block((failed) => {
        f.branchIf(atMost(f.budget, this.blockClocks), failed);
        for (const [page, mapping] of mappings) f.branchIf(notEqual(and(tlbEntry(page), mask), mapping), failed);
        f.branch(passed);
      });
      this.exit(this.step.address, Exit.Interpret);
    });
  }

  private writeInstruction(): void {
    const { f } = this;
    const { instruction, address, pages } = this.step;
    f.releaseTemporaries();
    const budgetBefore = sub(f.hold(f.budget), this.owedClocks);
    const cyclesBefore = f.skippedCycles ? f.hold(f.skippedCycles) : 0;
    const { mapping } = pages[0];
    let undoFetch: (() => void) | undefined;
    this.canBail = false;
    this.requiredClocks = 0;
    this.chargeAlways(startingClocks(this.model, instruction, isDirect(mapping) ? 0 : waitStatesOf(mapping)));
    f.block((done) => {
      f.block((bailout) => {
        this.bailout = bailout;
        if (isDirect(mapping)) undoFetch = fetchDirect(this, mapping);
        EMITTERS[instruction.mnemonic]?.(this, instruction);
        if (this.canBail) f.branch(done);
      });
      if (!this.canBail) return;
      f.set(f.budget, budgetBefore);
      if (f.skippedCycles) f.set(f.skippedCycles, cyclesBefore);
      undoFetch?.();
      this.around.exit(address, Exit.InterpretOne);
    });
  }

  private exit(address: Value, outcome: Exit): void {
    this.deduct(this.owedClocks);
    this.around.exit(address, outcome);
  }

  private deduct(clocks: Value): void {
    if (clocks !== 0) this.f.set(this.f.budget, sub(this.f.budget, clocks));
  }
}
