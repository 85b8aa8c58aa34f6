/**
 * Translates hot code into WebAssembly.
 *
 * One rule keeps it exact: translated code does only what cannot fault, need a memory cycle, change code or end
 * the slice. Before an instruction that might, it returns with nothing of that instruction done, and the interpreter
 * runs it. Port accesses are the one call out.
 */
import { hostAddress, PAGE_SHIFT, STORAGE_START } from '../memory/layout.ts';
import { mappingOf } from '../memory/tlb.ts';
import type { Core } from '../state/core.ts';
import { Shared } from '../state/registers.ts';
import { CallOuts } from './call-outs.ts';
import { CodeCache, type Entry } from './code-cache.ts';
import { CurrentContext, offsetOf } from './context.ts';
import { compileRegion } from './emit/region-compiler.ts';
import { Explorer } from './explorer.ts';
import { Profile } from './profile.ts';
import { type CodeRegion, Exit } from './region.ts';
import { instantiate } from './wasm/module.ts';

/** Translating an instruction, with the compilers that follow, costs about as much as interpreting it this often. */
const HOT_THRESHOLD = 1000;

export class Translator {
  readonly profile: Profile;
  readonly cache: CodeCache;
  private readonly callOuts: CallOuts;
  private readonly context: CurrentContext = new CurrentContext();

  constructor(
    readonly cpu: Core,
    private readonly hotThreshold: number = HOT_THRESHOLD,
  ) {
    const { memory } = cpu.mmu.physical;
    this.profile = new Profile(STORAGE_START + memory.markDistance, cpu.slice);
    this.cache = new CodeCache(memory);
    this.callOuts = new CallOuts(cpu, this.cache);
    memory.onCodeWritten = (host, size) => this.invalidate(host, size);
  }

  /** The interpreter has run the instruction at `host`. True if a translated block follows it. */
  noteExecuted(host: number, length: number): boolean {
    this.profile.noteExecuted(host);
    return this.cache.entriesAt(host + length).length > 0;
  }

  /** Runs translated code from CS:EIP for as long as there is some, or the code is hot enough to get some. */
  run(): Exit {
    this.profile.endRun();
    let outcome = this.enter(undefined);
    while (outcome === Exit.Left || outcome === Exit.LeftByBusyLink) outcome = this.enter(outcome);
    return outcome;
  }

  /** `lastOutcome` is that of the translated code that led here, if any did. */
  private enter(lastOutcome: Exit | undefined): Exit {
    const { cpu, context, cache, profile } = this;
    const { mmu, registers } = cpu;
    const linear = (cpu.cs.base + cpu.eip) | 0;
    const page = mmu.tlb.entries[linear >>> PAGE_SHIFT];
    if (!(page & mmu.readRight)) return Exit.InterpretOne;

    const host = hostAddress(page, linear);
    const entry = this.entryAt(host, mappingOf(page, mmu.readRight), lastOutcome === Exit.LeftByBusyLink);
    if (!entry) {
      profile.startRun(host);
      return Exit.Interpret;
    }

    if (lastOutcome !== undefined) cache.links.link(context, entry.address, entry.target);
    registers[Shared.Eflags] = cpu.eflags;
    registers[Shared.Budget] = cpu.slice.budget;
    registers[Shared.Intr] = cpu.intr ? 1 : 0;
    const outcome = cache.links.run(context, entry.target);
    cpu.eip = offsetOf(context, registers[Shared.Address]);
    cpu.eflags = registers[Shared.Eflags];
    cpu.slice.budget = registers[Shared.Budget];
    return outcome;
  }

  /** Translates the code first, if it is hot or at the end of a busy link. */
  private entryAt(host: number, mapping: number, isBusy: boolean): Entry | undefined {
    const { context, cache, profile } = this;
    const isHot = profile.heatAt(host) >= this.hotThreshold;
    if (!isHot && cache.entriesAt(host).length === 0) return undefined;
    const address = context.follow(this.cpu);
    const entry = cache.find(host, context, address, mapping);
    const isDue = entry ? isBusy && !entry.translation.isMerged : isHot;
    if (!isDue) return entry;

    const merges = entry !== undefined;
    const distances = merges ? [] : profile.warmNeighbours(host, this.hotThreshold);
    const extras = distances.map((distance) => (address + distance) | 0);
    this.translate(new Explorer(this, { ...context }, address, merges).explore(extras));
    const fresh = cache.find(host, context, address, mapping);
    profile.cool(host, fresh !== undefined);
    return fresh;
  }

  private translate(region: CodeRegion): void {
    const { model, mmu } = this.cpu;
    const { memory } = mmu.physical;
    if (region.blocks.length === 0) return;
    const body = compileRegion(region, model, memory.markDistance);
    this.cache.add(region, instantiate(body, { memory: memory.wasm, helpers: this.callOuts.helpers }));
  }

  private invalidate(start: number, size: number): void {
    const { bytes, markDistance } = this.cpu.mmu.physical.memory;
    const marked = Array.from({ length: size }, (_, byte) => start + byte).filter((host) => bytes[host + markDistance]);
    for (const host of marked) {
      this.profile.notePatch(host);
      this.cache.invalidate(host);
    }
  }
}
