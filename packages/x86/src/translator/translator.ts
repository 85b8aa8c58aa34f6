/**
 * Runs code as WebAssembly: hot code as translated regions, and the rest in the form interpreter.
 *
 * One rule keeps both exact: they do only what cannot fault or change translated code. Before an instruction that
 * might, they return with nothing of that instruction done, and the interpreter runs it. They call out for ports, and
 * for plain moves to and from memory on the bus; any other use of the bus is the interpreter's too.
 */
import { hostAddress, PAGE_SHIFT } from '../memory/layout.ts';
import { mappingOf } from '../memory/tlb.ts';
import type { ProcessorOptions } from '../pins.ts';
import type { Core } from '../state/core.ts';
import { Shared } from '../state/registers.ts';
import { CallOuts } from './call-outs.ts';
import { CodeCache, type Entry } from './code-cache.ts';
import { CurrentContext, offsetOf } from './context.ts';
import { startsEscape } from './coverage.ts';
import { compileRegion } from './emit/region-compiler.ts';
import { Explorer } from './explorer.ts';
import { FormInterpreters } from './forms/form-interpreters.ts';
import { Profile } from './profile.ts';
import { type CodeRegion, Exit } from './region.ts';
import { compileModule, type Imports, instantiate } from './wasm/module.ts';

export class Translator {
  readonly profile: Profile;
  readonly cache: CodeCache;
  private readonly imports: Imports;
  private readonly interpreters: FormInterpreters;
  private readonly context: CurrentContext = new CurrentContext();

  constructor(
    readonly cpu: Core,
    { hotThreshold, warmThreshold }: ProcessorOptions,
  ) {
    const { memory } = cpu.mmu.physical;
    const machine = { model: cpu.model, markDistance: memory.markDistance };
    this.profile = new Profile(memory, cpu.slice, hotThreshold);
    this.cache = new CodeCache(memory, this.profile);
    this.imports = new CallOuts(cpu, this.cache, this.context).imports;
    this.interpreters = new FormInterpreters(machine, this.cache.links, this.imports, warmThreshold);
    memory.onCodeWritten = (host, size) => this.invalidate(host, size);
  }

  /** Runs from CS:EIP for as long as it can. True if the next instruction is the interpreter's, and is due at once. */
  run(): boolean {
    let outcome = this.enter(undefined);
    while (outcome === Exit.ReachedHotCode || outcome === Exit.LeftByBusyLink) outcome = this.enter(outcome);
    if (outcome === Exit.LacksForm) this.interpreters.noteMiss(this.cpu.registers[Shared.MissingForm]);
    return outcome !== Exit.Disturbed && this.cpu.slice.budget > 0;
  }

  /** `lastOutcome` is that of the code that led here, if any did. */
  private enter(lastOutcome: Exit | undefined): Exit {
    const { cpu, context } = this;
    const { links } = this.cache;
    const { mmu, registers } = cpu;
    const linear = (cpu.cs.base + cpu.eip) | 0;
    const page = mmu.tlb.entries[linear >>> PAGE_SHIFT];
    const host = hostAddress(page, linear);
    if (!(page & mmu.readRight) || startsEscape(mmu.physical.memory.bytes[host])) return Exit.InterpretOne;

    const address = context.follow(cpu);
    const isBusy = lastOutcome === Exit.LeftByBusyLink;
    const entry = this.entryAt(host, address, mappingOf(page, mmu.readRight), isBusy);
    if (entry && lastOutcome !== undefined) links.link(context, address, entry.target);
    this.interpreters.select(context.mode);
    registers[Shared.Address] = address;
    registers[Shared.Eflags] = cpu.eflags;
    registers[Shared.Budget] = cpu.slice.budget;
    registers[Shared.Intr] = cpu.intr ? 1 : 0;
    registers[Shared.ChecksAlignment] = cpu.checksAlignment ? -1 : 0;
    const outcome = links.run(context, entry?.target);
    cpu.eip = offsetOf(context, registers[Shared.Address]);
    cpu.eflags = registers[Shared.Eflags];
    cpu.slice.budget = registers[Shared.Budget];
    return outcome;
  }

  /** Translates the code first, if it is hot or at the end of a busy link. */
  private entryAt(host: number, address: number, mapping: number, isBusy: boolean): Entry | undefined {
    const { context, cache, profile } = this;
    const entry = profile.hasEntry(host) ? cache.find(host, context, address, mapping) : undefined;
    const isDue = entry ? isBusy && !entry.translation.isMerged : profile.isHot(host);
    if (!isDue) return entry;

    const merges = entry !== undefined;
    const extras = merges ? [] : profile.hotNeighbours(host).map((distance) => (address + distance) | 0);
    this.translate(new Explorer(this, { ...context }, address, merges).explore(extras));
    profile.cool(host);
    return cache.find(host, context, address, mapping);
  }

  private translate(region: CodeRegion): void {
    const { model, mmu } = this.cpu;
    if (region.blocks.length === 0) return;
    const module = compileModule(compileRegion(region, model, mmu.physical.memory.markDistance));
    this.cache.add(region, instantiate(module, this.imports));
    for (const { host } of region.blocks.flat()) this.profile.cool(host);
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
