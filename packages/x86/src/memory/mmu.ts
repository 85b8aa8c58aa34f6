import type { AccessSize, ProcessorBus } from '../pins.ts';
import type { DebugRegisters } from '../state/debug-registers.ts';
import type { Model } from '../state/models.ts';
import type { Slice } from '../state/timing.ts';
import { isDirect, PAGE_FRAME_MASK, PAGE_OFFSET_MASK, PAGE_SHIFT, PAGE_SIZE } from './layout.ts';
import { PageTables } from './page-tables.ts';
import { PhysicalAccess } from './physical-access.ts';
import type { PhysicalMemory } from './physical-memory.ts';
import { Right, Tlb } from './tlb.ts';

/** Reads and writes at linear addresses. The TLB serves real mode too, where it maps each page to itself. */
export class Mmu {
  readonly tlb: Tlb;
  readonly physical: PhysicalAccess;
  readonly tables: PageTables;
  /** What the current privilege level needs. Descriptor tables and task segments pass `Right.Read` or `Write`. */
  readRight: Right = Right.Read;
  writeRight: Right = Right.Write;
  private isPaging: boolean = false;

  constructor(
    memory: PhysicalMemory,
    bus: ProcessorBus,
    model: Model,
    slice: Slice,
    private readonly debug: DebugRegisters,
  ) {
    this.tlb = new Tlb(memory);
    this.physical = new PhysicalAccess(memory, bus, model, slice);
    this.tables = new PageTables(this.physical, slice);
    memory.onMapChanged = () => this.tlb.flush();
    memory.onDirectChanged = () => this.tlb.refreshEntries();
  }

  setUser(isUser: boolean): void {
    this.readRight = isUser ? Right.UserRead : Right.Read;
    this.writeRight = isUser ? Right.UserWrite : Right.Write;
  }

  setPaging(enabled: boolean): void {
    if (enabled !== this.isPaging) this.tlb.flush();
    this.isPaging = enabled;
  }

  setWriteProtect(enabled: boolean): void {
    if (enabled !== this.tables.protectsFromSupervisor) this.tlb.flush();
    this.tables.protectsFromSupervisor = enabled;
  }

  setCr3(value: number): void {
    this.tables.cr3 = value;
    this.tlb.flush();
  }

  read(linear: number, size: AccessSize, right: Right = this.readRight): number {
    if (this.debug.isArmed) this.debug.watch(linear, size, false);
    if (crossesPage(linear, size)) return this.readAcrossPages(linear, size, right);
    const entry = this.tlb.entries[linear >>> PAGE_SHIFT];
    if (entry & right && !isDirect(entry)) return this.physical.readMapped(entry, linear, size);
    return this.physical.read(this.translate(linear, right), size);
  }

  write(linear: number, size: AccessSize, value: number, right: Right = this.writeRight): void {
    if (this.debug.isArmed) this.debug.watch(linear, size, true);
    const entry = this.tlb.entries[linear >>> PAGE_SHIFT];
    if (crossesPage(linear, size)) this.writeAcrossPages(linear, size, value, right);
    else if (entry & right && !isDirect(entry)) this.physical.writeMapped(entry, linear, size, value);
    else this.physical.write(this.translate(linear, right), size, value);
  }

  /** Raises the page fault, if any, that writing up to a page of bytes would. */
  checkWrite(linear: number, length: number, right: Right = this.writeRight): void {
    this.translate(linear, right);
    if (crossesPage(linear, length)) this.translate(nextPage(linear), right);
  }

  /** The physical address. Afterwards the page is in the TLB. */
  translate(linear: number, right: Right): number {
    const page = linear >>> PAGE_SHIFT;
    if (!(this.tlb.frames[page] & right)) {
      const found = this.isPaging ? this.tables.walk(linear, right) : (linear & PAGE_FRAME_MASK) | Right.All;
      this.tlb.fill(page, this.physical.gate(found));
    }
    return this.tlb.physicalAddress(page, linear);
  }

  /** Like `translate`, with no effect on the guest. */
  peek(linear: number): number | undefined {
    const address = this.isPaging ? this.tables.peek(linear) : linear;
    return address === undefined ? undefined : this.physical.gate(address) >>> 0;
  }

  private readAcrossPages(linear: number, size: AccessSize, right: Right): number {
    this.translate(linear, right);
    this.translate(nextPage(linear), right);
    let value = 0;
    for (let done = 0; done < size; ) {
      const piece = alignedPiece(linear + done, size - done);
      value |= this.read((linear + done) | 0, piece, right) << (8 * done);
      done += piece;
    }
    return value;
  }

  private writeAcrossPages(linear: number, size: AccessSize, value: number, right: Right): void {
    this.checkWrite(linear, size, right);
    for (let done = 0; done < size; ) {
      const piece = alignedPiece(linear + done, size - done);
      this.write((linear + done) | 0, piece, value >> (8 * done), right);
      done += piece;
    }
  }
}

function crossesPage(linear: number, length: number): boolean {
  return (linear & PAGE_OFFSET_MASK) + length > PAGE_SIZE;
}

function nextPage(linear: number): number {
  return ((linear | PAGE_OFFSET_MASK) + 1) | 0;
}

function alignedPiece(linear: number, bytesLeft: number): AccessSize {
  return linear & 1 || bytesLeft === 1 ? 1 : 2;
}
