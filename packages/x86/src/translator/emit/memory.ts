import {
  MAX_WAIT_STATES,
  PAGE_FRAME_MASK,
  PAGE_OFFSET_MASK,
  PAGE_SHIFT,
  PAGE_SIZE,
  TLB_FRAMES_START,
  TLB_START,
  WAIT_SHIFT,
} from '../../memory/layout.ts';
import { Right } from '../../memory/tlb.ts';
import type { AccessSize } from '../../pins.ts';
import { Flag, type Seg, SegmentWord, Shared } from '../../state/registers.ts';
import { accessClocks } from '../../state/timing.ts';
import { cplOf, isFlat, Mode, waitStateRange } from '../context.ts';
import { Helper } from '../wasm/module.ts';
import {
  above,
  add,
  and,
  isZero,
  load,
  mul,
  notBelow,
  or,
  shl,
  shr,
  store,
  sub,
  type Value,
  wide,
  widen,
} from '../wasm/operators.ts';
import { type Cost, checkMappedOrDirect } from './direct-pages.ts';
import { loadShared } from './emitter.ts';
import type { Writer } from './writer.ts';

export enum Intent {
  Read,
  /** Also allows a read. */
  Write,
}

export function rightFor(mode: number, use: Intent): Right {
  if (cplOf(mode) === 3) return use === Intent.Write ? Right.UserWrite : Right.UserRead;
  return use === Intent.Write ? Right.Write : Right.Read;
}

export function tlbEntry(page: Value): Value {
  return load(4, shl(page, 2), TLB_START);
}

export function tlbFrame(page: Value): Value {
  return load(4, shl(page, 2), TLB_FRAMES_START);
}

/** How far an offset lies above the lowest of its segment, and how many `bytes` the segment has. */
interface Bounds {
  readonly base: Value;
  readonly distance: Value;
  readonly bytes: Value;
}

function boundsOf({ f }: Writer, segment: Seg, offset: Value, use: Intent): Bounds {
  return {
    base: f.segmentField(segment, SegmentWord.Base),
    distance: sub(offset, f.segmentField(segment, SegmentWord.Lowest)),
    bytes: f.segmentField(segment, use === Intent.Write ? SegmentWord.WriteBytes : SegmentWord.ReadBytes),
  };
}

function overruns({ distance, bytes }: Bounds, size: AccessSize): Value {
  return size === 1 ? notBelow(distance, bytes) : wide.above(wide.add(widen(distance), widen(size)), widen(bytes));
}

/**
 * Bytes in mapped or direct storage. Making one emits every check, so that reading and writing it cannot fail.
 * If it `mayUseBus`, the page may be the bus's too. A `system` access is the processor's own read of a table, by linear address.
 */
export class Access {
  readonly host: Value;
  readonly cost: Cost;
  /** As 0 or 1. While it is 1, the two above mean nothing. */
  readonly isOnBus: Value;
  private readonly linear: Value;
  private readonly mostClocks: number;
  private readonly bounds: Bounds | undefined;

  constructor(
    private readonly w: Writer,
    segment: Seg | 'system',
    unheldOffset: Value,
    private readonly size: AccessSize,
    use: Intent,
    mayUseBus: boolean = w.mayUseBus,
  ) {
    const { f, mode, model } = w;
    const offset = f.hold(unheldOffset);
    const isUnbounded = segment === 'system' || isFlat(mode, segment);
    this.bounds = isUnbounded ? undefined : boundsOf(w, segment, offset, use);
    if (this.bounds) w.bailIf(overruns(this.bounds, size));
    const linear = this.bounds ? f.hold(add(this.bounds.base, offset)) : offset;
    const mayBeChecked = model.flags & Flag.AC && cplOf(mode) === 3 && segment !== 'system' && size > 1;
    if (mayBeChecked) w.bailIf(and(and(linear, size - 1), loadShared(Shared.ChecksAlignment)));
    const entry = f.hold(tlbEntry(shr(linear, PAGE_SHIFT)));
    const right = segment === 'system' ? Right.Read : rightFor(mode, use);
    this.linear = linear;
    this.mostClocks = accessClocks(model, size, waitStateRange(mode)[1]);
    this.isOnBus = mayUseBus ? f.hold(isZero(entry)) : 0;
    if (size > 1) w.bailIf(above(and(linear, PAGE_OFFSET_MASK), PAGE_SIZE - size));
    this.host = f.hold(or(and(entry, PAGE_FRAME_MASK), and(linear, PAGE_OFFSET_MASK)));

    const checked = mayUseBus ? f.open() : undefined;
    if (checked) {
      f.when(this.isOnBus, () => {
        w.bailIf(isZero(and(tlbFrame(shr(linear, PAGE_SHIFT)), right)));
        w.noteBusAccess();
        f.branch(checked);
      });
    }
    this.cost = this.checkPage(entry, right, linear);
    if (use === Intent.Write) w.bailIf(load(size, this.host, w.markDistance));
    if (checked) f.close();
  }

  read(): Value {
    const { w, size } = this;
    const value = w.f.temporary(0);
    w.f.either(
      this.isOnBus,
      () => w.f.set(value, w.callOut(Helper.ReadMemory, this.linear, size)),
      () => {
        this.charge();
        w.f.set(value, load(size, this.host));
      },
    );
    return value;
  }

  /** After a call out, the checks may no longer hold, so the write calls out too. That must be unable to fault. */
  write(value: Value, followsCallOut: Value = 0): void {
    const { w, size } = this;
    w.f.either(
      or(this.isOnBus, followsCallOut),
      () => w.callOut(Helper.WriteMemory, this.linear, size, value),
      () => {
        this.charge();
        w.f.emit(store(size, this.host, value));
      },
    );
  }

  /** Counts of bytes from here on. The checks that were made hold for the least of them. */
  rooms(): Value[] {
    const inPage = sub(PAGE_SIZE, and(this.host, PAGE_OFFSET_MASK));
    return this.bounds ? [inPage, sub(this.bounds.bytes, this.bounds.distance)] : [inPage];
  }

  private checkPage(entry: Value, right: Right, linear: Value): Cost {
    const { w, size } = this;
    const fixed = accessClocks(w.model, size, 0);
    const [fewest, most] = waitStateRange(w.mode);
    const waitStates = fewest === most ? most : and(shr(entry, WAIT_SHIFT), MAX_WAIT_STATES);
    const clocks = add(mul(waitStates, accessClocks(w.model, size, 1) - fixed), fixed);
    if (w.mode & Mode.DirectPages) return checkMappedOrDirect(w, entry, right, linear, size, clocks);
    w.bailIf(isZero(and(entry, right)));
    return { clocks, cycles: 0 };
  }

  private charge(): void {
    this.w.charge(this.cost.clocks, this.mostClocks);
    this.w.f.countCycles(this.cost.cycles);
  }
}
