/** Segment loads in protected mode. Only the usual case is here; every fault and oddity is the interpreter's. */
import { ATTRIBUTES_MASK, DESCRIPTOR_BYTES, RPL_MASK, TABLE_INDICATOR } from '../../protection/descriptor.ts';
import { Seg, SegmentWord, Shared, segmentWords, Table } from '../../state/registers.ts';
import { Attribute, DPL_SHIFT } from '../../state/segment.ts';
import { cplOf, Mode } from '../context.ts';
import {
  above,
  add,
  and,
  below,
  equal,
  isZero,
  notBelow,
  notEqual,
  or,
  select,
  shl,
  shr,
  type Value,
} from '../wasm/operators.ts';
import { loadShared, segmentField, storeShared } from './emitter.ts';
import { Access, Intent } from './memory.ts';
import type { Writer } from './writer.ts';

const USUAL: number = Attribute.Present | Attribute.NotSystem | Attribute.Accessed;
const DPL_MASK = 3 << DPL_SHIFT;
const KIND_MASK: number = Attribute.Code | Attribute.Writable;

interface Descriptor {
  readonly base: Value;
  readonly limit: Value;
  readonly attributes: Value;
  readonly readBytes: Value;
  readonly writeBytes: Value;
}

/** A present segment that has been accessed before, and neither expands down nor conforms. */
function readDescriptor(w: Writer, selector: Value): Descriptor {
  const { f } = w;
  const table = (field: SegmentWord): Value =>
    select(and(selector, TABLE_INDICATOR), segmentField(Table.Ldt, field), segmentField(Table.Gdt, field));
  const offset = f.hold(and(selector, -DESCRIPTOR_BYTES));
  w.bailIf(isZero(and(selector, ~RPL_MASK)));
  w.bailIf(notBelow(add(offset, DESCRIPTOR_BYTES - 1), table(SegmentWord.ReadBytes)));
  const address = f.hold(add(table(SegmentWord.Base), offset));
  const [low, high] = [0, 4].map((byte) => new Access(w, 'system', add(address, byte), 4, Intent.Read).read());

  const attributes = f.hold(and(shr(high, 8), ATTRIBUTES_MASK));
  const units = or(and(low, 0xffff), and(high, 0xf_0000));
  const limit = f.hold(select(and(attributes, Attribute.Granular), or(shl(units, 12), 0xfff), units));
  w.bailIf(notEqual(and(attributes, USUAL | Attribute.ExpandDown), USUAL));
  w.chargeAlways(w.model.clocks.descriptor);

  const bytes = add(limit, notEqual(limit, -1));
  const kind = and(attributes, KIND_MASK);
  return {
    base: f.hold(or(or(shr(low, 16), shl(and(high, 0xff), 16)), and(high, 0xff00_0000 | 0))),
    limit,
    attributes,
    readBytes: f.hold(select(equal(kind, Attribute.Code), 0, bytes)),
    writeBytes: f.hold(select(equal(kind, Attribute.Writable), bytes, 0)),
  };
}

function store({ f }: Writer, segment: Seg, selector: Value, descriptor: Descriptor): void {
  const set = (field: SegmentWord, value: Value): void => f.emit(storeShared(segmentWords(segment) + field, value));
  set(SegmentWord.Selector, selector);
  set(SegmentWord.Base, descriptor.base);
  set(SegmentWord.Limit, descriptor.limit);
  set(SegmentWord.Attributes, descriptor.attributes);
  set(SegmentWord.Lowest, 0);
  set(SegmentWord.ReadBytes, descriptor.readBytes);
  set(SegmentWord.WriteBytes, descriptor.writeBytes);
}

/** The stack and the code must be of this privilege level, and of the size that the translation takes for granted. */
function requireSameLevelAndSize(w: Writer, { attributes }: Descriptor, size: Mode): void {
  const { mode } = w;
  const wanted = (cplOf(mode) << DPL_SHIFT) | (mode & size ? Attribute.Big : 0);
  w.bailIf(notEqual(and(attributes, DPL_MASK | Attribute.Big), wanted));
}

/** No check may follow. */
export function loadDataDescriptor(w: Writer, segment: Seg, selector: Value): void {
  const { mode } = w;
  const descriptor = readDescriptor(w, selector);
  const rpl = and(selector, RPL_MASK);
  if (segment === Seg.SS) {
    w.bailIf(or(isZero(descriptor.writeBytes), notEqual(rpl, cplOf(mode))));
    requireSameLevelAndSize(w, descriptor, Mode.Stack32);
  } else {
    const dpl = shr(and(descriptor.attributes, DPL_MASK), DPL_SHIFT);
    w.bailIf(or(isZero(descriptor.readBytes), or(below(dpl, rpl), below(dpl, cplOf(mode)))));
  }
  if (segment <= Seg.DS) {
    const becomesFlat = and(isZero(descriptor.base), equal(descriptor.writeBytes, -1));
    w.bailIf(notEqual(becomesFlat, notEqual(and(loadShared(Shared.Mode), Mode.Flat << segment), 0)));
  }
  store(w, segment, selector, descriptor);
}

/** For a far transfer within this privilege level. No check may follow. */
export function loadCodeDescriptor(w: Writer, selector: Value, offset: Value, isReturn: boolean): void {
  const cpl = cplOf(w.mode);
  const descriptor = readDescriptor(w, selector);
  w.bailIf((isReturn ? notEqual : above)(and(selector, RPL_MASK), cpl));
  w.bailIf(or(isZero(and(descriptor.attributes, Attribute.Code)), above(offset, descriptor.limit)));
  requireSameLevelAndSize(w, descriptor, Mode.Code32);
  store(w, Seg.CS, or(and(selector, ~RPL_MASK), cpl), descriptor);
  w.f.emit(storeShared(Shared.CodeBase, descriptor.base));
  w.f.emit(storeShared(Shared.CodeLimit, descriptor.limit));
}
