import type { Probe } from './probe.ts';

export enum Dr6 {
  /** A move to or from a debug register while GD was set. */
  BD = 0x2000,
  /** Single step. */
  BS = 0x4000,
  /** A switch to a task whose T bit is set. */
  BT = 0x8000,
  Writable = 0xe00f,
  AlwaysSet = 0xffff_0ff0 | 0,
}

export enum Dr7 {
  Enables = 0xff,
  /** L0 to L3 and LE, which a task switch clears. */
  LocalEnables = 0x155,
  GD = 0x2000,
}

enum BreakOn {
  Execution = 0,
  Write = 1,
  ReadOrWrite = 3,
}

const BREAKPOINT_COUNT = 4;
const FIELDS_SHIFT = 16;

/** DR0 to DR7. */
export class DebugRegisters {
  readonly addresses: Int32Array = new Int32Array(BREAKPOINT_COUNT);
  dr6: number = Dr6.AlwaysSet;
  dr7: number = 0;
  /** The DR6 bits of the traps that are due when the instruction ends. */
  traps: number = 0;
  probe: Probe | undefined = undefined;

  get isArmed(): boolean {
    return (this.dr7 & Dr7.Enables) !== 0 || this.probe !== undefined;
  }

  /** DR4 and DR5 are other names for DR6 and DR7. */
  read(index: number): number {
    if (index < BREAKPOINT_COUNT) return this.addresses[index];
    return index & 1 ? this.dr7 : this.dr6;
  }

  write(index: number, value: number): void {
    if (index < BREAKPOINT_COUNT) this.addresses[index] = value;
    else if (index & 1) this.dr7 = value;
    else this.dr6 = (value & Dr6.Writable) | Dr6.AlwaysSet;
  }

  /** The DR6 bits of the breakpoints on the instruction at `linear`. */
  instructionHits(linear: number): number {
    return this.hits(linear, 1, BreakOn.Execution);
  }

  watch(linear: number, size: number, isWrite: boolean): void {
    this.probe?.access(linear >>> 0, size, isWrite);
    this.traps |= this.hits(linear, size, BreakOn.ReadOrWrite);
    if (isWrite) this.traps |= this.hits(linear, size, BreakOn.Write);
  }

  private hits(linear: number, size: number, kind: BreakOn): number {
    if ((this.dr7 & Dr7.Enables) === 0) return 0;
    let hits = 0;
    for (let index = 0; index < BREAKPOINT_COUNT; index++) {
      const isEnabled = ((this.dr7 >> (2 * index)) & 3) !== 0;
      const fields = this.dr7 >> (FIELDS_SHIFT + 4 * index);
      if (!isEnabled || (fields & 3) !== kind) continue;
      const lengthMask = (fields >> 2) & 3;
      const distance = ((this.addresses[index] & ~lengthMask) - linear) | 0;
      if (distance < size && distance + lengthMask >= 0) hits |= 1 << index;
    }
    return hits;
  }
}
