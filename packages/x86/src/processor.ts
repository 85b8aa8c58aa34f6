/**
 * Intel 80386DX, 80386SX and 80486DX. Source: Intel's Programmer's Reference Manuals, and tests captured from real 386s.
 * Modelled: the whole instruction set in real, protected and virtual-8086 mode, with typical clock counts.
 * Not modelled: the prefetch queue, the TLB's size and test registers, LOADALL, and the errata of early steppings.
 * Of the 486: its cache's size and contents (a cacheable page always hits), pipeline stalls and write buffers.
 */
import { NO_REPETITION } from './decode/repetition.ts';
import { Interpreter } from './interpreter/interpreter.ts';
import type {
  GeneralRegisterName,
  ProcessorMode,
  ProcessorOptions,
  Registers,
  SegmentName,
  SegmentView,
  StopReason,
} from './pins.ts';
import { deliver } from './protection/exceptions.ts';
import { Core, RunState, Shadow } from './state/core.ts';
import { Vector } from './state/fault.ts';
import type { Probe } from './state/probe.ts';
import { Flag, Reg, Shared } from './state/registers.ts';
import { MAX_SLICE_CLOCKS } from './state/timing.ts';
import { Translator } from './translator/translator.ts';

const GENERAL_NAMES: readonly GeneralRegisterName[] = ['eax', 'ecx', 'edx', 'ebx', 'esp', 'ebp', 'esi', 'edi'];
const SEGMENT_NAMES: readonly SegmentName[] = ['es', 'cs', 'ss', 'ds', 'fs', 'gs'];

/** An 80386 or 80486, seen from its pins. It starts as after `reset`, fetching from FFFFFFF0h (FFFFF0h on a 386SX). */
export class Processor {
  /** Linear addresses before which `run` returns 'breakpoint'. The next `run` or `step` goes on from there. */
  readonly breakpoints: Set<number> = new Set();
  private readonly cpu: Core;
  private readonly interpreter: Interpreter;
  private readonly translator: Translator | undefined;
  private isRunning: boolean = false;
  private resetPending: boolean = false;
  private nmi: boolean = false;
  /** The address that the processor stopped at, and has not yet left: it does not stop there twice. */
  private stoppedAt: number | undefined;

  constructor(options: ProcessorOptions) {
    this.cpu = new Core(options);
    this.interpreter = new Interpreter(this.cpu);
    this.translator = options.translate === false ? undefined : new Translator(this.cpu, options);
  }

  /** Processor clocks since construction, stalls included. Exact during every call to the bus. */
  get clocks(): number {
    return this.cpu.slice.clocks;
  }

  /** After HLT or shutdown, or frozen by a numeric error, with no interrupt waiting that would end it. */
  get halted(): boolean {
    return this.cpu.runState !== RunState.Running && !this.cpu.isNmiDue && !this.canTakeIntr();
  }

  /** The IF flag. Halted without it, only NMI or reset goes on. */
  get interruptsEnabled(): boolean {
    return (this.cpu.eflags & Flag.IF) !== 0;
  }

  get mode(): ProcessorMode {
    if (this.cpu.isRealMode) return 'real';
    return this.cpu.isVirtual8086 ? 'virtual-8086' : 'protected';
  }

  /** The linear address at which the code segment starts. */
  get codeBase(): number {
    return this.cpu.cs.base >>> 0;
  }

  /** CS:EIP of the instruction that is running during a call to the bus, else of the next one. */
  get location(): { cs: number; eip: number } {
    return { cs: this.cpu.cs.selector, eip: (this.isRunning ? this.cpu.restartEip : this.cpu.eip) >>> 0 };
  }

  /**
   * Runs whole instructions until `clocks` have passed; the last may overrun. A repeated string instruction can stop
   * between elements. Returns at once when the processor halts: idle time is the board's to skip, and is not counted.
   * Slices of thousands of clocks are much faster than short ones.
   */
  run(clocks: number): StopReason {
    return this.runSlice(
      Math.min(Math.ceil(clocks), MAX_SLICE_CLOCKS),
      this.breakpoints.size > 0 || this.cpu.debug.probe !== undefined,
    );
  }

  /** Runs one instruction (one element of a repeated one), or enters the handler of a waiting interrupt. */
  step(): void {
    const start = this.clocks;
    // A slice of one clock ends with the first thing that takes time.
    this.runSlice(1, false);
    if (this.clocks > start) this.stoppedAt = this.linearEip();
    if (this.clocks > start && !this.cpu.isPaused) this.tellProbe(this.linearEip());
  }

  /** Undefined takes it off. */
  attachProbe(probe: Probe | undefined): void {
    this.cpu.debug.probe = probe;
  }

  /** Makes `run` return once `clocks` more have passed, if that is sooner. By default, after the current instruction. */
  endSlice(clocks: number = 0): void {
    this.cpu.slice.shorten(clocks);
  }

  /** Holds READY off for a whole number of clocks. They count towards the slice. */
  stall(clocks: number): void {
    this.cpu.slice.budget -= clocks;
  }

  /** Stalls for bus cycles that the board wants to leave out, and counts them, if they end well inside the slice. */
  skipCycles(cycles: number, cycleClocks: number): boolean {
    return this.cpu.mmu.physical.skipCycles(cycles, cycleClocks);
  }

  /** The bus cycles that were left out since the last call. `clocks` has their time, as stalls. */
  takeSkippedCycles(): number {
    const { registers } = this.cpu;
    const cycles = registers[Shared.SkippedCycles];
    registers[Shared.SkippedCycles] = 0;
    return cycles;
  }

  /** The INTR pin, which is level-sensitive. */
  setIntr(asserted: boolean): void {
    this.cpu.intr = asserted;
  }

  /** The NMI pin. A rising edge is remembered until it is served; a second waits for IRET. */
  setNmi(asserted: boolean): void {
    if (asserted && !this.nmi) this.cpu.nmiPending = true;
    this.nmi = asserted;
  }

  /** The 486's IGNNE pin. With CR0.NE clear, it lets numeric instructions run in spite of an earlier one's error. */
  setIgnne(asserted: boolean): void {
    this.cpu.ignne = asserted;
    if (asserted && this.cpu.runState === RunState.Frozen) this.cpu.runState = RunState.Running;
  }

  /** The RESET pin. During a call to the bus, it takes effect after the current instruction. */
  reset(): void {
    if (this.isRunning) {
      this.resetPending = true;
      this.endSlice();
    } else {
      this.resetPending = false;
      this.cpu.reset();
    }
  }

  /** Call this between slices, as all that follows. */
  registers(): Registers {
    const { cpu } = this;
    const { eip, eflags, cr0, mmu, debug } = cpu;
    const { cr2, cr3 } = mmu.tables;
    const entries: [string, number][] = [
      ...GENERAL_NAMES.map((name, index): [string, number] => [name, cpu.registers[index]]),
      ...SEGMENT_NAMES.map((name, index): [string, number] => [name, cpu.segments[index].selector]),
      ...Object.entries({ eip, eflags, cr0, cr2, cr3, dr6: debug.dr6, dr7: debug.dr7 }),
    ];
    return Object.fromEntries(entries.map(([name, value]) => [name, value >>> 0])) as Registers;
  }

  /** A selector is loaded as real mode does it: the base becomes 16 times its value. */
  setRegisters(values: Partial<Registers>): void {
    const { cpu } = this;
    cpu.repetition = NO_REPETITION;
    for (const [index, name] of GENERAL_NAMES.entries()) cpu.registers[index] = values[name] ?? cpu.registers[index];
    for (const [index, name] of SEGMENT_NAMES.entries()) {
      if (values[name] !== undefined) cpu.segments[index].loadReal(values[name] & 0xffff);
    }
    if (values.eip !== undefined) cpu.eip = values.eip | 0;
    if (values.eflags !== undefined) cpu.setFlags(cpu.model.flags & ~Flag.VM, values.eflags);
    if (values.cr0 !== undefined) cpu.setCr0(values.cr0);
    if (values.cr2 !== undefined) cpu.mmu.tables.cr2 = values.cr2 | 0;
    if (values.cr3 !== undefined) cpu.mmu.setCr3(values.cr3 | 0);
    if (values.dr6 !== undefined) cpu.debug.dr6 = values.dr6 | 0;
    if (values.dr7 !== undefined) cpu.debug.dr7 = values.dr7 | 0;
  }

  segment(name: SegmentName): SegmentView {
    const { selector, base, limit, is32Bit } = this.cpu.segments[SEGMENT_NAMES.indexOf(name)];
    return { selector, base: base >>> 0, limit, is32Bit };
  }

  /** Walks the page tables without touching them or the bus. Undefined if the page is not present. */
  physicalAddress(linearAddress: number): number | undefined {
    return this.cpu.mmu.peek(linearAddress | 0);
  }

  private runSlice(clocks: number, heedsBreakpoints: boolean): StopReason {
    this.cpu.slice.begin(clocks);
    this.isRunning = true;
    try {
      if (this.runInstructions(heedsBreakpoints) === 'breakpoint') return 'breakpoint';
    } finally {
      this.isRunning = false;
      if (this.resetPending) this.reset();
    }
    return this.halted ? 'halted' : 'elapsed';
  }

  private runInstructions(heedsBreakpoints: boolean): StopReason {
    const { cpu, interpreter } = this;
    const { fetcher } = interpreter;
    const translator = heedsBreakpoints ? undefined : this.translator;
    while (cpu.slice.budget > 0) {
      if ((cpu.intr || cpu.nmiPending) && this.takeInterrupt()) continue;
      if (cpu.runState !== RunState.Running) return 'halted';
      if (heedsBreakpoints && this.isAtBreakpoint()) return 'breakpoint';

      const mayTranslate = translator && cpu.shadow === Shadow.None && !interpreter.isWatched;
      if (mayTranslate && (!cpu.isPaused || fetcher.isRepetitionInMemory()) && !translator.run()) continue;
      interpreter.step();
      translator?.profile.noteExecuted(fetcher.host);
    }
    return 'elapsed';
  }

  private canTakeIntr(): boolean {
    return this.cpu.isIntrDue && this.cpu.runState !== RunState.Shutdown;
  }

  private takeInterrupt(): boolean {
    const { cpu } = this;
    if (cpu.isNmiDue && cpu.shadow !== Shadow.Everything) {
      cpu.nmiPending = false;
      cpu.nmiBlocked = true;
      deliver(cpu, Vector.Nmi);
      return true;
    }
    if (this.canTakeIntr() && cpu.shadow === Shadow.None) {
      cpu.commit();
      deliver(cpu, cpu.bus.acknowledgeInterrupt() & 0xff);
      return true;
    }
    return false;
  }

  private isAtBreakpoint(): boolean {
    const address = this.linearEip();
    const isNew = address !== this.stoppedAt && !this.cpu.isPaused;
    // The probe comes first, since it may set a breakpoint here.
    const stops = isNew && (this.tellProbe(address) || this.breakpoints.has(address));
    this.stoppedAt = stops ? address : undefined;
    return stops;
  }

  private tellProbe(linear: number): boolean {
    const { debug, cs, registers } = this.cpu;
    return debug.probe?.arrive(linear, cs.selector, registers[Reg.AX] & 0xffff) ?? false;
  }

  private linearEip(): number {
    return (this.cpu.cs.base + this.cpu.eip) >>> 0;
  }
}
