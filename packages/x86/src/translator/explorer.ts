import { Operand } from '../decode/instruction.ts';
import { REAL_VECTOR_BYTES } from '../protection/interrupts.ts';
import { type Context, farAddress, Mode } from './context.ts';
import { calls, continues, endsBlock, jumpsIndirectly, repeats } from './coverage.ts';
import type { Block, CodeRegion, Step } from './region.ts';
import { readStep } from './step-reader.ts';
import type { Translator } from './translator.ts';

/** Larger regions keep more jumps inside, but take longer to compile. */
const MAX_INSTRUCTIONS = 300;
/** No routine is begun with less room than this. */
const ROOM_FOR_ROUTINE = 60;

/**
 * Finds the region around an address by following jumps, and then calls. It takes only code that has run often
 * enough to be worth it. Unless it `merges`, it stops at code that is translated already.
 */
export class Explorer {
  private readonly steps: Map<number, Step> = new Map();
  /** The addresses at which blocks start. */
  private readonly leaders: Set<number> = new Set();
  /** These two are queues of work: an iterator sees what is added. */
  private routines: number[] = [];
  private jumpTargets: number[] = [];

  constructor(
    private readonly translator: Translator,
    private readonly context: Context,
    private readonly root: number,
    private readonly merges: boolean,
  ) {}

  /** `extras` fill what room is left, since one large function costs less than many small ones. */
  explore(extras: readonly number[]): CodeRegion {
    if (this.read(this.root)?.isTranslated) {
      for (const address of [this.root, ...extras]) if (!this.steps.has(address)) this.followCalls(address);
    }
    const starts = [...this.leaders].filter((address) => this.steps.get(address)?.isTranslated).sort((a, b) => a - b);
    return { context: this.context, isMerged: this.merges, blocks: starts.map((address) => this.blockAt(address)) };
  }

  private followCalls(address: number): void {
    this.routines = [address];
    for (const routine of this.routines) {
      if (this.steps.size + ROOM_FOR_ROUTINE > MAX_INSTRUCTIONS && !this.steps.has(routine)) continue;
      this.jumpTargets = [routine];
      for (const leader of this.jumpTargets) this.follow(leader);
    }
  }

  private follow(leader: number): void {
    this.leaders.add(leader);
    let address = leader;
    while (!this.steps.has(address)) {
      const step = this.steps.size < MAX_INSTRUCTIONS ? this.read(address) : undefined;
      if (!step) return;
      this.steps.set(address, step);
      this.noteSuccessors(step);
      if (!continues(step.instruction)) return;
      address = step.nextAddress;
    }
    this.leaders.add(address);
  }

  private read(address: number): Step | undefined {
    const { cpu, profile, cache } = this.translator;
    const step = readStep(cpu, profile, this.context, address);
    if (!step || address === this.root) return step;
    const isTranslatedAlready = cache.find(step.host, this.context, address, step.pages[0].mapping) !== undefined;
    return (isTranslatedAlready ? this.merges : profile.isWarm(step.host)) ? step : undefined;
  }

  private noteSuccessors(step: Step): void {
    const { instruction, address, nextAddress, isTranslated } = step;
    const target = isTranslated ? this.likelyTarget(step) : undefined;
    if (target !== undefined && calls(instruction)) this.routines.push(target);
    else if (target !== undefined) this.jumpTargets.push(target);
    // An indirect jump may well lead to hot code nearby.
    if (this.merges && jumpsIndirectly(instruction)) {
      this.routines.push(...this.translator.cache.addressesNear(step.host, this.context));
    }
    if (repeats(instruction)) this.leaders.add(address).add(nextAddress);
    if (endsBlock(instruction) || step.usesBus || !isTranslated) this.leaders.add(nextAddress);
  }

  private likelyTarget({ instruction, target }: Step): number | undefined {
    const { context } = this;
    const { mnemonic, destination, immediate, secondImmediate } = instruction;
    if (target !== undefined) return target;
    if (!(context.mode & Mode.FarAddresses)) return undefined;
    if (mnemonic === 'int') return this.translator.cpu.mmu.physical.peek(immediate * REAL_VECTOR_BYTES);
    const isDirectFar = (mnemonic === 'jmpFar' || mnemonic === 'callFar') && destination === Operand.Immediate;
    return isDirectFar ? farAddress(secondImmediate, immediate) : undefined;
  }

  private blockAt(leader: number): Block {
    const block: Step[] = [];
    for (let step = this.steps.get(leader); step; step = this.steps.get(step.nextAddress)) {
      block.push(step);
      if (!continues(step.instruction) || this.leaders.has(step.nextAddress)) break;
    }
    return block;
  }
}
