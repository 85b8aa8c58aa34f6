import { ProcessorFault, Vector } from './fault.ts';
import { SegmentWord } from './registers.ts';

/** Bits 8 to 23 of a descriptor's second doubleword. */
export enum Attribute {
  Accessed = 0x01,
  /** Of data; the same bit makes code readable. */
  Writable = 0x02,
  /** Of data; the same bit makes code conforming. */
  ExpandDown = 0x04,
  Code = 0x08,
  NotSystem = 0x10,
  Present = 0x80,
  Big = 0x4000,
  Granular = 0x8000,
  PlainData = Present | NotSystem | Writable | Accessed,
}

export const DPL_SHIFT = 5;
export const REAL_MODE_LIMIT = 0xffff;

const HIGHEST_OFFSET = 0xffff_ffff;

/** A segment or table register with its descriptor cache. It lies in `words`, where translated code loads it too. */
export class Segment {
  /** `overrun` is what an access outside the segment raises. */
  constructor(
    private readonly overrun: ProcessorFault = new ProcessorFault(Vector.GeneralProtection),
    private readonly words: Int32Array = new Int32Array(SegmentWord.Count),
  ) {}

  get selector(): number {
    return this.words[SegmentWord.Selector];
  }

  get base(): number {
    return this.words[SegmentWord.Base];
  }

  get limit(): number {
    return this.words[SegmentWord.Limit] >>> 0;
  }

  get attributes(): number {
    return this.words[SegmentWord.Attributes];
  }

  /** The D or B bit. */
  get is32Bit(): boolean {
    return (this.attributes & Attribute.Big) !== 0;
  }

  /** Writable data that covers the whole address space, so that an offset is a linear address. */
  get isFlat(): boolean {
    return this.base === 0 && this.isWhole(SegmentWord.WriteBytes);
  }

  load(selector: number, base: number, limit: number, attributes: number): void {
    const { words } = this;
    words[SegmentWord.Selector] = selector;
    words[SegmentWord.Base] = base;
    words[SegmentWord.Limit] = limit;
    words[SegmentWord.Attributes] = attributes;

    const isCode = (attributes & Attribute.Code) !== 0;
    const expandsDown = !isCode && (attributes & Attribute.ExpandDown) !== 0;
    const extent = expandsDown ? Math.max((this.is32Bit ? HIGHEST_OFFSET : 0xffff) - limit, 0) : limit + 1;
    const bytes = attributes & Attribute.Present ? Math.min(extent, HIGHEST_OFFSET) : 0;
    const hasSecondRight = (attributes & Attribute.Writable) !== 0;
    words[SegmentWord.Lowest] = expandsDown ? limit + 1 : 0;
    words[SegmentWord.ReadBytes] = !isCode || hasSecondRight ? bytes : 0;
    words[SegmentWord.WriteBytes] = !isCode && hasSecondRight ? bytes : 0;
  }

  /** For GDTR and IDTR. */
  loadTable(base: number, limit: number): void {
    this.load(0, base, limit, Attribute.PlainData);
  }

  /** Real mode leaves the limit and size as they were, which is what "unreal mode" relies on. */
  loadReal(selector: number): void {
    if (this.words[SegmentWord.WriteBytes] !== 0) {
      this.words[SegmentWord.Selector] = selector;
      this.words[SegmentWord.Base] = selector << 4;
    } else {
      this.load(selector, selector << 4, this.limit, (this.attributes & Attribute.Big) | Attribute.PlainData);
    }
  }

  loadVirtual8086(selector: number): void {
    this.load(selector, selector << 4, REAL_MODE_LIMIT, Attribute.PlainData | (3 << DPL_SHIFT));
  }

  /** Any access faults until the next load. */
  loadUnusable(selector: number): void {
    this.load(selector, this.base, this.limit, this.attributes & Attribute.Big);
  }

  /** The linear address, if the segment allows the read. */
  addressToRead(offset: number, length: number): number {
    return this.address(offset, length, SegmentWord.ReadBytes);
  }

  addressToWrite(offset: number, length: number): number {
    return this.address(offset, length, SegmentWord.WriteBytes);
  }

  private address(offset: number, length: number, bytes: SegmentWord): number {
    const end = ((offset - this.words[SegmentWord.Lowest]) >>> 0) + length;
    if (end > this.words[bytes] >>> 0 && !(end === HIGHEST_OFFSET + 1 && this.isWhole(bytes))) throw this.overrun;
    return (this.base + offset) | 0;
  }

  private isWhole(bytes: SegmentWord): boolean {
    return this.words[bytes] === -1 && this.words[SegmentWord.Lowest] === 0;
  }
}
