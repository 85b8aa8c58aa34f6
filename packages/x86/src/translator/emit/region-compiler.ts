/**
 * Lays a region's blocks out in one function:
 *
 *     load the state
 *     loop: branch to block `nextBlock`, or search for the block at `address`
 *       block 0, block 1, ...
 *     store the state
 *
 * A jump forward, or to the start of the same block, is a plain branch. A jump back goes through the loop.
 */
import type { Model } from '../../state/models.ts';
import { Mode } from '../context.ts';
import { type Block, type CodeRegion, Exit } from '../region.ts';
import type { FunctionBody, Label } from '../wasm/function-builder.ts';
import { equal, less, type Value } from '../wasm/operators.ts';
import { BlockWriter } from './block-writer.ts';
import { RegionFrame } from './frame.ts';
import type { Target } from './writer.ts';

/** The function's parameter is the block to start at, and its result an `Exit`. */
export function compileRegion(region: CodeRegion, model: Model, markDistance: number): FunctionBody {
  return new RegionCompiler(region, model, markDistance).compile();
}

export class RegionCompiler {
  readonly f: RegionFrame;
  readonly target: Target;
  readonly codeLimit: number;
  /** Only the page of the entry is checked before the function starts. */
  readonly spansPages: boolean;
  private readonly blocks: readonly Block[];
  private readonly starts: readonly number[];
  /** The blocks that a plain branch can reach from the one being written. */
  private readonly labels: Map<number, Label> = new Map();
  private end: Label = { depth: 0 };
  private dispatch: Label = { depth: 0 };

  constructor({ context, blocks }: CodeRegion, model: Model, markDistance: number) {
    this.f = new RegionFrame((context.mode & Mode.DirectPages) !== 0);
    this.target = { mode: context.mode, model, markDistance };
    this.codeLimit = context.codeLimit;
    this.blocks = blocks;
    this.starts = blocks.map(([first]) => first.address);
    this.spansPages = new Set(blocks.flat().flatMap(({ pages }) => pages.map(({ page }) => page))).size > 1;
  }

  compile(): FunctionBody {
    const { f } = this;
    f.loadState();
    f.block((end) => {
      this.end = end;
      f.loop((dispatch) => {
        this.dispatch = dispatch;
        this.writeBlocks();
      });
    });
    f.storeState();
    return f.finish(f.outcome);
  }

  goTo(address: number): void {
    const label = this.labels.get(address);
    if (label) this.f.branch(label);
    else if (this.starts.includes(address)) this.goThroughDispatch(this.starts.indexOf(address));
    else this.exit(address, Exit.Left);
  }

  goToComputed(address: Value): void {
    this.f.set(this.f.address, address);
    this.goThroughDispatch(this.blocks.length);
  }

  exit(address: Value, outcome: Exit): void {
    this.f.set(this.f.address, address);
    this.f.set(this.f.outcome, outcome);
    this.f.branch(this.end);
  }

  private goThroughDispatch(block: number): void {
    this.f.set(this.f.nextBlock, block);
    this.f.branch(this.dispatch);
  }

  private writeBlocks(): void {
    const { f } = this;
    for (const address of this.starts.toReversed()) this.labels.set(address, f.open());
    f.block((search) => f.branchTable(f.nextBlock, [...[...this.labels.values()].reverse(), search]));
    this.writeSearch(this.starts);

    for (const block of this.blocks) {
      const { address } = block[0];
      f.close();
      this.labels.delete(address);
      // The engine puts a check for interrupts at the head of every loop.
      if (block.some((step) => step.target === address)) this.writeLoop(block);
      else new BlockWriter(this, block).write();
    }
  }

  private writeLoop(block: Block): void {
    const { address } = block[0];
    this.f.loop((start) => {
      this.labels.set(address, start);
      new BlockWriter(this, block).write();
    });
    this.labels.delete(address);
  }

  private writeSearch(starts: readonly number[]): void {
    const { f } = this;
    if (starts.length === 1) {
      f.when(equal(f.address, starts[0]), () => this.goTo(starts[0]));
      this.exit(f.address, Exit.Left);
      return;
    }
    const middle = starts.length >> 1;
    f.when(less(f.address, starts[middle]), () => this.writeSearch(starts.slice(0, middle)));
    this.writeSearch(starts.slice(middle));
  }
}
