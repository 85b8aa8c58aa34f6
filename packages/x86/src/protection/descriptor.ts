import { Right } from '../memory/tlb.ts';
import type { Core } from '../state/core.ts';
import { selectorFault, Vector } from '../state/fault.ts';
import type { WordSize } from '../state/registers.ts';
import { Attribute, DPL_SHIFT, type Segment } from '../state/segment.ts';

export const RPL_MASK = 3;
export const TABLE_INDICATOR = 4;
export const DESCRIPTOR_BYTES = 8;

/** The 286's system types. With `TYPE_386` added, all but the LDT and the task gate are the 386's. */
export enum SystemType {
  AvailableTss = 1,
  Ldt = 2,
  BusyTss = 3,
  CallGate = 4,
  TaskGate = 5,
  InterruptGate = 6,
  TrapGate = 7,
}

export const TYPE_386 = 8;
export const TSS_BUSY = 2;
export const ACCESS_BYTE_OFFSET = 5;

const TYPE_MASK = 0xf;
export const ATTRIBUTES_MASK = 0xf0ff;
const PARAMETER_COUNT_MASK = 0x1f;

/** An entry of the GDT, the LDT or the IDT, with the selector that named it and its linear address. */
export class Descriptor {
  readonly attributes: number;

  constructor(
    readonly selector: number,
    readonly address: number,
    readonly low: number,
    readonly high: number,
  ) {
    this.attributes = (high >> 8) & ATTRIBUTES_MASK;
  }

  get base(): number {
    return (this.low >>> 16) | ((this.high & 0xff) << 16) | (this.high & 0xff00_0000);
  }

  get limit(): number {
    const limit = (this.low & 0xffff) | (this.high & 0xf_0000);
    return this.attributes & Attribute.Granular ? ((limit << 12) | 0xfff) >>> 0 : limit;
  }

  get dpl(): number {
    return (this.attributes >> DPL_SHIFT) & 3;
  }

  get rpl(): number {
    return this.selector & RPL_MASK;
  }

  get isCode(): boolean {
    return this.has(Attribute.NotSystem | Attribute.Code);
  }

  get isConforming(): boolean {
    return this.isCode && this.has(Attribute.ExpandDown);
  }

  get isReadable(): boolean {
    return this.has(Attribute.NotSystem) && (!this.isCode || this.has(Attribute.Writable));
  }

  get isWritable(): boolean {
    return !this.isCode && this.has(Attribute.NotSystem | Attribute.Writable);
  }

  /** Undefined for code and data. */
  get systemType(): number | undefined {
    return this.has(Attribute.NotSystem) ? undefined : this.attributes & TYPE_MASK;
  }

  get isTss(): boolean {
    return this.isEitherSize(SystemType.AvailableTss) || this.isEitherSize(SystemType.BusyTss);
  }

  get isCallGate(): boolean {
    return this.isEitherSize(SystemType.CallGate);
  }

  /** Of a gate or a TSS. */
  get wordSize(): WordSize {
    return this.attributes & TYPE_386 ? 4 : 2;
  }

  get gateSelector(): number {
    return this.low >>> 16;
  }

  get gateOffset(): number {
    return (this.low & 0xffff) | (this.wordSize === 4 ? this.high & ~0xffff : 0);
  }

  get gateParameterCount(): number {
    return this.high & PARAMETER_COUNT_MASK;
  }

  isEitherSize(type: SystemType): boolean {
    return this.systemType === type || this.systemType === (type | TYPE_386);
  }

  /** The privilege rule for data, gates and task segments. */
  isVisibleAt(cpl: number): boolean {
    return this.isConforming || this.dpl >= Math.max(cpl, this.rpl);
  }

  requirePresent(vector: Vector = Vector.SegmentNotPresent): void {
    if (!this.has(Attribute.Present)) throw selectorFault(vector, this.selector);
  }

  loadInto(segment: Segment, selector: number = this.selector): void {
    segment.load(selector, this.base, this.limit, this.attributes);
  }

  has(bits: number): boolean {
    return (this.attributes & bits) === bits;
  }
}

export function isNull(selector: number): boolean {
  return (selector & ~RPL_MASK) === 0;
}

export function readDescriptorAt(cpu: Core, address: number, selector: number): Descriptor {
  const low = cpu.mmu.read(address | 0, 4, Right.Read);
  return new Descriptor(selector, address, low, cpu.mmu.read((address + 4) | 0, 4, Right.Read));
}

/** Undefined for a null selector, or one beyond its table. */
export function findDescriptor(cpu: Core, selector: number): Descriptor | undefined {
  const isLocal = (selector & TABLE_INDICATOR) !== 0;
  if (isNull(selector) || (isLocal && !(cpu.ldtr.attributes & Attribute.Present))) return undefined;
  const table = isLocal ? cpu.ldtr : cpu.gdtr;
  const offset = selector & -DESCRIPTOR_BYTES;
  if (offset + DESCRIPTOR_BYTES - 1 > table.limit) return undefined;
  return readDescriptorAt(cpu, table.base + offset, selector);
}

export function requireDescriptor(cpu: Core, selector: number, vector: Vector = Vector.GeneralProtection): Descriptor {
  const descriptor = findDescriptor(cpu, selector);
  if (!descriptor) throw selectorFault(vector, selector);
  return descriptor;
}

/** LDTs and task segments are described in the GDT only. */
export function requireGlobalDescriptor(cpu: Core, selector: number, vector: Vector): Descriptor {
  if (selector & TABLE_INDICATOR) throw selectorFault(vector, selector);
  return requireDescriptor(cpu, selector, vector);
}

export function writeAccessByte(cpu: Core, descriptorAddress: number, value: number): void {
  cpu.mmu.write((descriptorAddress + ACCESS_BYTE_OFFSET) | 0, 1, value, Right.Write);
}

export function markAccessed(cpu: Core, { address, attributes }: Descriptor): void {
  if (!(attributes & Attribute.Accessed)) writeAccessByte(cpu, address, attributes | Attribute.Accessed);
}
