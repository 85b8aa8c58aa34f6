import { ProcessorFault, Vector } from '../state/fault.ts';
import { BUS_CYCLE_CLOCKS, type Slice } from '../state/timing.ts';
import { PAGE_FRAME_MASK, PAGE_OFFSET_MASK, PAGE_SHIFT } from './layout.ts';
import type { PhysicalAccess } from './physical-access.ts';
import { PCD, Right } from './tlb.ts';

enum PageBit {
  Present = 0x01,
  Writable = 0x02,
  User = 0x04,
  Accessed = 0x20,
  Dirty = 0x40,
}

enum ErrorCode {
  Protection = 1,
  Write = 2,
  User = 4,
}

const DIRECTORY_SHIFT = 22;
const TABLE_INDEX_MASK = 0x3ff;

/** The two-level page tables, with CR2 and CR3. */
export class PageTables {
  cr2: number = 0;
  cr3: number = 0;
  /** The 486's CR0.WP. */
  protectsFromSupervisor: boolean = false;

  constructor(
    private readonly physical: PhysicalAccess,
    private readonly slice: Slice,
  ) {}

  /** The frame and rights for a TLB entry that grants `right`. Marks the page as accessed or dirty, or faults. */
  walk(linear: number, right: Right): number {
    const directorySlot = this.slot(this.cr3, linear >>> DIRECTORY_SHIFT);
    const directoryEntry = this.readEntry(directorySlot);
    if (!(directoryEntry & PageBit.Present)) throw this.fault(linear, right, 0);
    const tableSlot = this.slot(directoryEntry, linear >>> PAGE_SHIFT);
    const tableEntry = this.readEntry(tableSlot);
    if (!(tableEntry & PageBit.Present)) throw this.fault(linear, right, 0);

    const rights = rightsOf(directoryEntry & tableEntry, this.protectsFromSupervisor);
    if (!(rights & right)) throw this.fault(linear, right, ErrorCode.Protection);

    const marked = tableEntry | PageBit.Accessed | (right & Right.Writes ? PageBit.Dirty : 0);
    this.update(directorySlot, directoryEntry, directoryEntry | PageBit.Accessed);
    this.update(tableSlot, tableEntry, marked);
    // The first write to a clean page must come back here.
    return (tableEntry & (PAGE_FRAME_MASK | PCD)) | (marked & PageBit.Dirty ? rights : rights & Right.Reads);
  }

  /** The physical address, found with no effect on the guest. */
  peek(linear: number): number | undefined {
    let entry = this.cr3;
    for (const shift of [DIRECTORY_SHIFT, PAGE_SHIFT]) {
      entry = this.physical.peek(this.slot(entry, linear >>> shift));
      if (!(entry & PageBit.Present)) return undefined;
    }
    return (entry & PAGE_FRAME_MASK) | (linear & PAGE_OFFSET_MASK);
  }

  private slot(table: number, index: number): number {
    return this.physical.gate((table & PAGE_FRAME_MASK) | ((index & TABLE_INDEX_MASK) << 2));
  }

  private readEntry(slot: number): number {
    this.slice.budget -= BUS_CYCLE_CLOCKS;
    return this.physical.read(slot, 4);
  }

  private update(slot: number, before: number, after: number): void {
    if (after === before) return;
    this.slice.budget -= BUS_CYCLE_CLOCKS;
    this.physical.write(slot, 4, after);
  }

  private fault(linear: number, right: Right, cause: number): ProcessorFault {
    this.cr2 = linear;
    const write = right & Right.Writes ? ErrorCode.Write : 0;
    const user = right & (Right.UserRead | Right.UserWrite) ? ErrorCode.User : 0;
    return new ProcessorFault(Vector.PageFault, cause | write | user);
  }
}

function rightsOf(bits: number, protectsFromSupervisor: boolean): number {
  const supervisor = Right.Read | (protectsFromSupervisor && !(bits & PageBit.Writable) ? 0 : Right.Write);
  if (!(bits & PageBit.User)) return supervisor;
  return bits & PageBit.Writable ? Right.All : supervisor | Right.UserRead;
}
