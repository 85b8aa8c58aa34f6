import type { Instruction } from '../../decode/instruction.ts';
import { PAGE_SIZE } from '../../memory/layout.ts';
import type { AccessSize } from '../../pins.ts';
import { Flag, Reg } from '../../state/registers.ts';
import {
  add,
  and,
  atMost,
  below,
  divUnsigned,
  isZero,
  load,
  mul,
  notBelow,
  or,
  select,
  shr,
  store,
  sub,
  type Value,
  wide,
  widen,
} from '../wasm/operators.ts';
import type { Frame } from './frame.ts';
import type { Access } from './memory.ts';
import type { Writer } from './writer.ts';

/** The first element of REP MOVS, or of REP STOS if there is no source. */
export interface Elements {
  readonly source: Access | undefined;
  readonly target: Access;
}

const CHUNK_BYTES = 8;
const WORTHWHILE_BYTES = 16;
const SEGMENT_16_BYTES = 0x1_0000;

/** Multiplies an element into a doubleword of its copies. */
const REPLICATORS: Readonly<Record<AccessSize, number>> = { 1: 0x0101_0101, 2: 0x0001_0001, 4: 1 };

/**
 * Moves as many elements as the pages, segments and slice allow, eight bytes at a time, then starts the instruction
 * again. Falls through if it moved none.
 */
export function moveInBulk(w: Writer, instruction: Instruction, elements: Elements): void {
  const { f } = w;
  const { size, addressSize } = instruction;
  const { source, target } = elements;
  const pointers = source ? [Reg.SI, Reg.DI] : [Reg.DI];
  const count = f.register(Reg.CX, addressSize);

  f.block((skip) => {
    f.branchIf(below(count, WORTHWHILE_BYTES / size), skip);
    f.branchIf(and(f.flags.control, Flag.DF), skip);
    f.branchIf(atMost(f.budget, w.blockClocks), skip);
    f.branchIf(or(target.isOnBus, source?.isOnBus ?? 0), skip);
    // On a direct page, the elements need not all take the same number of cycles.
    f.branchIf(add(target.cost.cycles, source?.cost.cycles ?? 0), skip);
    if (source) f.branchIf(below(sub(target.host, source.host), CHUNK_BYTES), skip);

    const { perElement } = w.model.clocks.strings[source ? 'movs' : 'stos'];
    const clocksEach = f.hold(add(add(target.cost.clocks, source?.cost.clocks ?? 0), perElement));
    const affordable = divUnsigned(sub(f.budget, w.blockClocks), clocksEach);
    const limits = [mul(least(f, [count, affordable, PAGE_SIZE]), size), ...target.rooms(), ...(source?.rooms() ?? [])];
    if (addressSize === 2) limits.push(...pointers.map((pointer) => sub(SEGMENT_16_BYTES, f.register(pointer, 2))));

    const movedBytes = moveChunks(w, elements, size, f.hold(and(least(f, limits), -CHUNK_BYTES)));
    f.branchIf(isZero(movedBytes), skip);
    const moved = f.hold(shr(movedBytes, Math.log2(size)));
    for (const pointer of pointers) f.setRegister(pointer, addressSize, add(f.register(pointer), movedBytes));
    f.setRegister(Reg.CX, addressSize, sub(count, moved));
    // The first element's own clocks have been charged.
    w.charge(sub(mul(moved, clocksEach), perElement), 0);
    w.repeat();
  });
}

/** Stops short of any code. Gives the bytes moved. */
function moveChunks(w: Writer, { source, target }: Elements, size: AccessSize, bytes: Value): Value {
  const { f } = w;
  const copies = widen(mul(f.register(Reg.AX, size), REPLICATORS[size]));
  const done = f.temporary(0);
  f.block((finished) => {
    f.loop((again) => {
      const to = add(target.host, done);
      f.branchIf(notBelow(done, bytes), finished);
      f.branchIf(wide.notEqual(load(8, to, w.markDistance), widen(0)), finished);
      f.emit(store(8, to, source ? load(8, add(source.host, done)) : wide.or(wide.shl(copies, widen(32)), copies)));
      f.set(done, add(done, CHUNK_BYTES));
      f.branch(again);
    });
  });
  return done;
}

function least(f: Frame, values: readonly Value[]): Value {
  return values.map((value) => f.hold(value)).reduce((a, b) => f.hold(select(below(a, b), a, b)));
}
