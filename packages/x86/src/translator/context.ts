import { needsPortBitmap } from '../protection/privilege.ts';
import type { Core } from '../state/core.ts';
import { Flag, Seg } from '../state/registers.ts';
import { REAL_MODE_LIMIT } from '../state/segment.ts';

export enum Mode {
  /** Shifted left by a segment's number. */
  Flat = 0x001,
  AllFlat = 0x00f,
  Code32 = 0x010,
  Stack32 = 0x020,
  Descriptors = 0x040,
  NmiBlocked = 0x080,
  /** CPL is no greater than IOPL. */
  MayChangeIf = 0x100,
  FreePorts = 0x200,
  Virtual8086 = 0x400,
  /** CS is as on an 8086, so a region can follow far jumps. */
  FarAddresses = 0x800,
  /** Real mode, with the vector table in its usual place. */
  PlainVectors = 0x1000,
  Cpl = 0x6000,
  /** Some page is direct. */
  DirectPages = 0x8000,
}

const CPL_SHIFT = 13;
/** Above this, a mode has a bit for each number of wait states that some page of storage has. */
const WAIT_STATES_SHIFT = 16;

/**
 * What a translation takes for granted. No translated instruction changes the mode, and one that changes the code
 * segment leaves its region.
 *
 * The "address" of code is its offset. With `FarAddresses` it has the selector in its upper half, and `codeBase` is 0.
 */
export interface Context {
  readonly mode: number;
  readonly codeBase: number;
  /** As a signed number, like the others. */
  readonly codeLimit: number;
}

const VECTOR_TABLE_LIMIT = 0x3ff;

/** The processor's context. One object serves, since it is asked for at every entry to translated code. */
export class CurrentContext implements Context {
  mode: number = 0;
  codeBase: number = 0;
  codeLimit: number = 0;

  /** Brings the context up to date, and gives the address of the next instruction. */
  follow(cpu: Core): number {
    const { cs, eip } = cpu;
    const { memory } = cpu.mmu.physical;
    const waitStates = memory.waitStatesInUse | (cpu.mmu.tlb.isCaching ? 1 : 0);
    this.mode = modeOf(cpu) | (memory.hasDirectPages ? Mode.DirectPages : 0) | (waitStates << WAIT_STATES_SHIFT);
    const isFar = (this.mode & Mode.FarAddresses) !== 0;
    this.codeBase = isFar ? 0 : cs.base;
    this.codeLimit = cs.limit | 0;
    return isFar ? farAddress(cs.selector, eip) : eip;
  }
}

export function isSameContext(a: Context, b: Context): boolean {
  return a.mode === b.mode && a.codeBase === b.codeBase && a.codeLimit === b.codeLimit;
}

function modeOf(cpu: Core): number {
  const sizes = (cpu.cs.is32Bit ? Mode.Code32 : 0) | (cpu.ss.is32Bit ? Mode.Stack32 : 0);
  if (cpu.isRealMode) {
    const vectors = cpu.idtr.base === 0 && cpu.idtr.limit >= VECTOR_TABLE_LIMIT ? Mode.PlainVectors : 0;
    return sizes | Mode.MayChangeIf | Mode.FreePorts | vectors | farBits(cpu);
  }
  const privilege =
    (cpu.cpl << CPL_SHIFT) | (cpu.cpl <= cpu.iopl ? Mode.MayChangeIf : 0) | (needsPortBitmap(cpu) ? 0 : Mode.FreePorts);
  if (cpu.eflags & Flag.VM) return sizes | privilege | Mode.Virtual8086 | farBits(cpu);
  return sizes | privilege | Mode.Descriptors | flatBit(cpu, Seg.ES) | flatBit(cpu, Seg.SS) | flatBit(cpu, Seg.DS);
}

export function cplOf(mode: number): number {
  return (mode & Mode.Cpl) >> CPL_SHIFT;
}

export function waitStateRange(mode: number): [fewest: number, most: number] {
  const inUse = mode >>> WAIT_STATES_SHIFT;
  return [31 - Math.clz32(inUse & -inUse), 31 - Math.clz32(inUse)];
}

export function isFlat(mode: number, segment: Seg): boolean {
  return segment >= Seg.ES && segment <= Seg.DS && (mode & (Mode.Flat << segment)) !== 0;
}

export function farAddress(selector: number, offset: number): number {
  return (selector << 16) | offset;
}

export function offsetOf({ mode }: Context, address: number): number {
  return mode & Mode.FarAddresses ? address & 0xffff : address;
}

/** What turns an offset in the same segment into an address. */
export function segmentPartOf({ mode }: Context, address: number): number {
  return mode & Mode.FarAddresses ? address & ~0xffff : 0;
}

export function baseOf({ mode, codeBase }: Context, address: number): number {
  return mode & Mode.FarAddresses ? (address >>> 16) << 4 : codeBase;
}

function farBits({ cs, eip, nmiBlocked }: Core): number {
  const isPlain = cs.limit === REAL_MODE_LIMIT && cs.base === cs.selector << 4 && !cs.is32Bit && eip >>> 16 === 0;
  return (isPlain ? Mode.FarAddresses : 0) | (nmiBlocked ? Mode.NmiBlocked : 0);
}

function flatBit(cpu: Core, segment: Seg): number {
  return cpu.segments[segment].isFlat ? Mode.Flat << segment : 0;
}
