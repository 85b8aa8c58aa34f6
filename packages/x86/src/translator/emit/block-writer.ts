import type { Instruction } from '../../decode/instruction.ts';
import { repetitionOf } from '../../decode/repetition.ts';
import { startingClocks } from '../../interpreter/fetcher.ts';
import { isDirect, waitStatesOf } from '../../memory/layout.ts';
import { mappingOf } from '../../memory/tlb.ts';
import type { AccessSize } from '../../pins.ts';
import { type Block, Exit, type Step } from '../region.ts';
import { and, atMost, extendSign, load, notEqual, sub, type Value } from '../wasm/operators.ts';
import { fetchDirect, holdFetchedWord, mostFetchClocks } from './direct-pages.ts';
import { Intent, rightFor, tlbEntry } from './memory.ts';
import type { RegionCompiler } from './region-compiler.ts';
import { Writer } from './writer.ts';

/** Writes one block of a region. The budget is above `blockClocks` when the block starts. */
export class BlockWriter extends Writer {
  private step: Step;

  constructor(
    private readonly around: RegionCompiler,
    private readonly block: Block,
  ) {
    super(around.f, around.target);
    this.step = block[0];
  }

  get instruction(): Instruction {
    return this.step.instruction;
  }

  get mayUseBus(): boolean {
    return this.step.usesBus;
  }

  get address(): number {
    return this.step.address;
  }

  get nextAddress(): number {
    return this.step.nextAddress;
  }

  get codeLimit(): number {
    return this.around.codeLimit;
  }

  get scale(): number {
    return this.instruction.scale;
  }

  get displacement(): Value {
    const { displacement, displacementBytes, immediateBytes } = this.instruction;
    return this.constant(displacement, displacementBytes, immediateBytes);
  }

  get immediate(): Value {
    return this.constant(this.instruction.immediate, this.instruction.immediateBytes, 0);
  }

  get secondImmediate(): number {
    return this.instruction.secondImmediate;
  }

  get repetition(): number {
    return repetitionOf(this.instruction);
  }

  write(): void {
    this.f.withLateConstant(() => {
      this.writeGuard();
      for (const step of this.block) {
        this.step = step;
        if (step.isTranslated) this.writeInstruction();
        else this.exit(step.address, Exit.InterpretOne);
      }
      this.jump(this.nextAddress);
      return this.mostClocks;
    });
  }

  protected goTo(address: Value): void {
    if (typeof address === 'number') this.around.goTo(address);
    else this.around.goToComputed(address);
  }

  protected returnAt(address: Value, outcome: Exit): void {
    this.around.exit(address, outcome);
  }

  /** A signed constant that ends `fromEnd` bytes before the instruction does. */
  private constant(decoded: number, bytes: 0 | AccessSize, fromEnd: number): Value {
    const { hasLiveConstants, host, instruction } = this.step;
    if (!hasLiveConstants || bytes === 0) return decoded;
    return this.f.hold(extendSign(load(bytes, host + instruction.length - fromEnd - bytes), bytes));
  }

  /** The block runs only if the slice outlasts it, and its pages are still where they were. */
  private writeGuard(): void {
    const { f } = this;
    const pages = this.around.spansPages ? this.block.flatMap((step) => step.pages) : [];
    const mappings = new Map(pages.map(({ page, mapping }) => [page, mapping]));
    const mask = mappingOf(-1, rightFor(this.mode, Intent.Read));
    f.block((passed) => {
      f.block((failed) => {
        f.branchIf(atMost(f.budget, this.blockClocks), failed);
        for (const [page, mapping] of mappings) f.branchIf(notEqual(and(tlbEntry(page), mask), mapping), failed);
        f.branch(passed);
      });
      this.exit(this.address, Exit.Interpret);
    });
  }

  private writeInstruction(): void {
    const { f, model } = this;
    const { instruction, address, pages, host, physicalAddress } = this.step;
    const { length } = instruction;
    f.temporariesInUse = 0;
    const budgetBefore = sub(f.hold(f.budget), this.owedClocks);
    const cyclesBefore = f.skippedCycles ? f.hold(f.skippedCycles) : 0;
    const { mapping } = pages[0];
    const undoFetch = isDirect(mapping) ? holdFetchedWord(f) : undefined;
    this.canBail = false;
    this.requiredClocks = 0;
    this.chargeAlways(startingClocks(model, instruction, isDirect(mapping) ? 0 : waitStatesOf(mapping)));
    f.block((done) => {
      f.block((bailout) => {
        this.bailout = bailout;
        if (isDirect(mapping)) {
          const place = { direct: mapping, host, physicalAddress, length };
          const clocks = fetchDirect(f, model, place, (condition) => this.bailIf(condition));
          this.charge(clocks, mostFetchClocks(model, mapping, host, length));
        }
        this.writeOperation();
        if (this.canBail) f.branch(done);
      });
      if (!this.canBail) return;
      f.set(f.budget, budgetBefore);
      if (f.skippedCycles) f.set(f.skippedCycles, cyclesBefore);
      undoFetch?.();
      this.returnAt(address, Exit.InterpretOne);
    });
  }
}
