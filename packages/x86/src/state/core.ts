import { NO_REPETITION } from '../decode/repetition.ts';
import { Fpu } from '../fpu/fpu.ts';
import { Mmu } from '../memory/mmu.ts';
import type { AccessSize, Coprocessor, ProcessorBus, ProcessorOptions } from '../pins.ts';
import { DebugRegisters, Dr6 } from './debug-registers.ts';
import { ProcessorFault, Vector } from './fault.ts';
import { MODELS, type Model } from './models.ts';
import {
  Cr0,
  Flag,
  IOPL_SHIFT,
  maskOf,
  Reg,
  Seg,
  SegmentWord,
  Shared,
  segmentWords,
  Table,
  type WordSize,
} from './registers.ts';
import { Attribute, REAL_MODE_LIMIT, Segment } from './segment.ts';
import { Slice } from './timing.ts';

export enum RunState {
  Running = 0,
  Halted = 1,
  Shutdown = 2,
  /** A 486 waits before a numeric instruction, for an interrupt or for IGNNE. */
  Frozen = 3,
}

/** What the last instruction holds off until the next has run. */
export enum Shadow {
  None = 0,
  /** After STI. */
  Intr = 1,
  /** After a load of SS: NMI and debug traps too. */
  Everything = 2,
}

const RESET_CS = 0xf000;
const RESET_CS_BASE = 0xffff_0000 | 0;
const RESET_EIP = 0xfff0;
const RESET_IDT_LIMIT = 0x3ff;
const TEST_REGISTER_END = 8;

/** Everything that instructions act on. */
export class Core {
  readonly model: Model;
  readonly bus: ProcessorBus;
  readonly coprocessor: Coprocessor | undefined;
  /** A repeated instruction pauses now and then, so that WebAssembly can take it over again. */
  readonly yieldsInStrings: boolean;
  readonly slice: Slice = new Slice();
  readonly debug: DebugRegisters = new DebugRegisters();
  readonly mmu: Mmu;

  /** Indexed by `Reg`, and beyond those by `Shared`. */
  readonly registers: Int32Array;
  /** While an instruction runs, this already points past it. */
  eip: number = 0;
  eflags: number = Flag.AlwaysSet;
  cr0: number = 0;
  readonly segments: readonly Segment[];
  readonly cs: Segment;
  readonly ss: Segment;
  readonly gdtr: Segment;
  readonly ldtr: Segment;
  readonly idtr: Segment = new Segment();
  readonly tr: Segment = new Segment();
  /** From the model's first up to TR7. They hold what is written and test nothing. */
  readonly testRegisters: Int32Array;

  /** What a fault puts back. All but POPA change the other registers only after their last chance to fault. */
  restartEip: number = 0;
  restartEsp: number = 0;

  runState: RunState = RunState.Running;
  shadow: Shadow = Shadow.None;
  intr: boolean = false;
  nmiPending: boolean = false;
  nmiBlocked: boolean = false;
  ignne: boolean = false;
  private privilege: number = 0;

  constructor({ memory, bus, model = '386DX', coprocessor, ferr = () => {}, translate = true }: ProcessorOptions) {
    this.model = MODELS[model];
    this.bus = bus;
    this.yieldsInStrings = translate;
    if (coprocessor && this.model.isIntegrated) throw new RangeError(`the ${model} takes no coprocessor`);
    this.coprocessor = this.model.isIntegrated ? new Fpu({ error: ferr }, true) : coprocessor;
    this.testRegisters = new Int32Array(TEST_REGISTER_END - this.model.firstTestRegister);
    this.mmu = new Mmu(memory, bus, this.model, this.slice, this.debug);
    this.registers = new Int32Array(memory.wasm.buffer, 0, Shared.Words);
    this.segments = [Seg.ES, Seg.CS, Seg.SS, Seg.DS, Seg.FS, Seg.GS].map((index) => this.sharedSegment(index));
    this.gdtr = this.sharedSegment(Table.Gdt);
    this.ldtr = this.sharedSegment(Table.Ldt);
    this.cs = this.segments[Seg.CS];
    this.ss = this.segments[Seg.SS];
    this.reset();
  }

  reset(): void {
    this.registers.fill(0, Reg.AX, Reg.None);
    this.registers[Reg.DX] = this.model.signature;
    this.eip = RESET_EIP;
    this.eflags = Flag.AlwaysSet;
    this.cpl = 0;
    this.setCr0(Cr0.CD | Cr0.NW | (this.coprocessor ? Cr0.ET : 0));
    for (const segment of this.segments) segment.load(0, 0, REAL_MODE_LIMIT, Attribute.PlainData);
    this.cs.load(RESET_CS, RESET_CS_BASE, REAL_MODE_LIMIT, Attribute.PlainData);
    this.gdtr.loadTable(0, REAL_MODE_LIMIT);
    this.idtr.loadTable(0, RESET_IDT_LIMIT);
    this.ldtr.loadUnusable(0);
    this.tr.loadUnusable(0);
    Object.assign(this.debug, { dr6: Dr6.AlwaysSet, dr7: 0, traps: 0 });
    this.runState = RunState.Running;
    this.shadow = Shadow.None;
    this.repetition = NO_REPETITION;
    this.nmiPending = false;
    this.nmiBlocked = false;
  }

  get cpl(): number {
    return this.privilege;
  }

  set cpl(level: number) {
    this.privilege = level;
    this.mmu.setUser(level === 3);
  }

  /** The repeated instruction that has stopped between elements, unless an interrupt has come since. */
  get repetition(): number {
    return this.registers[Shared.Repetition];
  }

  set repetition(repetition: number) {
    this.registers[Shared.Repetition] = repetition;
  }

  get isPaused(): boolean {
    return this.repetition !== NO_REPETITION;
  }

  get iopl(): number {
    return (this.eflags & Flag.IOPL) >> IOPL_SHIFT;
  }

  get isRealMode(): boolean {
    return (this.cr0 & Cr0.PE) === 0;
  }

  get isVirtual8086(): boolean {
    return (this.eflags & Flag.VM) !== 0;
  }

  /** Protected mode proper, where selectors name descriptors. */
  get usesDescriptors(): boolean {
    return !this.isRealMode && !this.isVirtual8086;
  }

  get isNmiDue(): boolean {
    return this.nmiPending && !this.nmiBlocked;
  }

  get isIntrDue(): boolean {
    return this.intr && (this.eflags & Flag.IF) !== 0;
  }

  get checksAlignment(): boolean {
    return (this.eflags & Flag.AC) !== 0 && (this.cr0 & Cr0.AM) !== 0 && this.privilege === 3;
  }

  setCr0(value: number): void {
    this.cr0 = (value & this.model.cr0Bits) | (this.model.isIntegrated ? Cr0.ET : 0);
    this.mmu.setPaging((value & Cr0.PG) !== 0);
    this.mmu.setWriteProtect((this.cr0 & Cr0.WP) !== 0);
    this.mmu.tlb.setCaching(this.model.isIntegrated && !(value & Cr0.CD));
  }

  /** Replaces the flags in `mask`. */
  setFlags(mask: number, values: number): void {
    this.eflags = (this.eflags & ~mask) | (values & mask);
  }

  charge(clocks: number): void {
    this.slice.budget -= clocks;
  }

  /** From here on, a fault returns to the present EIP and ESP. */
  commit(): void {
    this.restartEip = this.eip;
    this.restartEsp = this.registers[Reg.SP];
  }

  get(index: number, size: AccessSize): number {
    if (size === 4) return this.registers[index];
    if (size === 2) return this.registers[index] & 0xffff;
    return (this.registers[index & 3] >> ((index & 4) << 1)) & 0xff;
  }

  set(index: number, size: AccessSize, value: number): void {
    const { registers } = this;
    if (size === 4) {
      registers[index] = value;
    } else if (size === 2) {
      registers[index] = (registers[index] & ~0xffff) | (value & 0xffff);
    } else {
      const shift = (index & 4) << 1;
      registers[index & 3] = (registers[index & 3] & ~(0xff << shift)) | ((value & 0xff) << shift);
    }
  }

  read(segment: Segment, offset: number, size: AccessSize): number {
    return this.mmu.read(this.aligned(segment.addressToRead(offset, size), size), size);
  }

  write(segment: Segment, offset: number, size: AccessSize, value: number): void {
    this.mmu.write(this.aligned(segment.addressToWrite(offset, size), size), size, value);
  }

  /** Faults now if writing these bytes would. */
  checkWrite(segment: Segment, offset: number, length: number, alignment: number = length): void {
    this.mmu.checkWrite(this.aligned(segment.addressToWrite(offset, length), alignment), length);
  }

  /** Gives the address back, unless it fails the alignment check. */
  aligned(linear: number, alignment: number): number {
    if (this.checksAlignment && linear & (alignment - 1)) throw new ProcessorFault(Vector.AlignmentCheck);
    return linear;
  }

  private sharedSegment(index: Seg | Table): Segment {
    const overrun = new ProcessorFault(index === Seg.SS ? Vector.StackFault : Vector.GeneralProtection);
    const start = segmentWords(index);
    return new Segment(overrun, this.registers.subarray(start, start + SegmentWord.Count));
  }
}

/** Whether SP or ESP is the stack pointer. */
export function stackSize(cpu: Core): WordSize {
  return cpu.ss.is32Bit ? 4 : 2;
}

/** The offset that lies `delta` bytes from the top of the stack. */
export function stackOffset(cpu: Core, delta: number): number {
  return (cpu.registers[Reg.SP] + delta) & maskOf(stackSize(cpu));
}

export function moveStack(cpu: Core, delta: number): void {
  cpu.set(Reg.SP, stackSize(cpu), cpu.registers[Reg.SP] + delta);
}

export function push(cpu: Core, size: WordSize, value: number): void {
  cpu.write(cpu.ss, stackOffset(cpu, -size), size, value);
  moveStack(cpu, -size);
}

export function pop(cpu: Core, size: WordSize): number {
  const value = cpu.read(cpu.ss, stackOffset(cpu, 0), size);
  moveStack(cpu, size);
  return value;
}
