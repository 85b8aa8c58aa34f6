/** The bus cycles that are left out for direct pages. `PhysicalAccess` and `Fetcher` do the same for the interpreter. */
import {
  cycleClocksOf,
  MAX_WAIT_STATES,
  PORT_BYTES_MASK,
  PORT_BYTES_SHIFT,
  portBytesOf,
  WAIT_SHIFT,
  wordsTouched,
} from '../../memory/layout.ts';
import { DIRECT_MARGIN_CLOCKS } from '../../memory/physical-access.ts';
import type { AccessSize } from '../../pins.ts';
import type { Model } from '../../state/models.ts';
import { Shared } from '../../state/registers.ts';
import { add, and, equal, isZero, load, mul, notEqual, shr, sub, type Value } from '../wasm/operators.ts';
import { loadShared, storeShared } from './emitter.ts';
import type { Frame } from './frame.ts';
import type { Writer } from './writer.ts';

/** What one read or write costs. */
export interface Cost {
  readonly clocks: Value;
  readonly cycles: Value;
}

/** An operand may be read and then written. */
const USES_OF_AN_OPERAND = 2;

/** Bails unless the TLB's `entry` has the `right`. A page that turns out not to be direct costs `mappedClocks`. */
export function checkMappedOrDirect(
  w: Writer,
  entry: Value,
  right: number,
  linear: Value,
  size: AccessSize,
  mappedClocks: Value,
): Cost {
  const { f } = w;
  const [clocks, cycles] = [f.temporary(mappedClocks), f.temporary(0)];
  f.when(notEqual(and(entry, right | PORT_BYTES_MASK), right), () => {
    w.bailIf(isZero(and(entry, right)));
    w.requireClocks(USES_OF_AN_OPERAND * size * MAX_WAIT_STATES + DIRECT_MARGIN_CLOCKS);
    const portBytes = f.hold(shr(and(entry, PORT_BYTES_MASK), PORT_BYTES_SHIFT));
    f.set(cycles, shr(add(add(and(linear, sub(portBytes, 1)), portBytes), size - 1), shr(portBytes, 1)));
    f.set(clocks, mul(cycles, and(shr(entry, WAIT_SHIFT), MAX_WAIT_STATES)));
  });
  return { clocks, cycles };
}

/** An instruction in a direct page, whose entry in the TLB is `direct`. */
export interface DirectPlace {
  readonly direct: Value;
  readonly host: Value;
  readonly physicalAddress: Value;
  readonly length: Value;
}

/** Five doublewords through a port of one byte. */
export const LONGEST_FETCH_CLOCKS = 20 * MAX_WAIT_STATES + DIRECT_MARGIN_CLOCKS;

export function mostFetchClocks({ busBytes }: Model, direct: number, host: number, length: number): number {
  const cycles = (wordsTouched(host, length, busBytes) * busBytes) / portBytesOf(direct);
  return cycles * cycleClocksOf(direct) + DIRECT_MARGIN_CLOCKS;
}

/** Gives the function that takes a fetch back at a later bail. */
export function holdFetchedWord(f: Frame): () => void {
  const [word, next] = [Shared.FetchedWord, Shared.NextFetch].map((index) => f.hold(loadShared(index)));
  return () => storeFetchedWord(f, word, next);
}

/** Fetches the instruction and counts the cycles. Gives their clocks. */
export function fetchDirect(
  f: Frame,
  { busBytes }: Model,
  { direct, host, physicalAddress, length }: DirectPlace,
  bailIf: (condition: Value) => void,
): Value {
  const wordAt = (byte: Value): Value => load(busBytes, and(byte, -busBytes));
  const inWord = and(host, busBytes - 1);
  const isHeld =
    inWord === 0 ? 0 : f.hold(and(equal(loadShared(Shared.NextFetch), physicalAddress), notEqual(inWord, 0)));
  if (isHeld !== 0) bailIf(and(isHeld, notEqual(loadShared(Shared.FetchedWord), wordAt(host))));
  const words = shr(add(add(inWord, length), busBytes - 1), busBytes >> 1);
  const cyclesPerWord = shr(busBytes, shr(and(direct, PORT_BYTES_MASK), PORT_BYTES_SHIFT + 1));
  const cycles = f.hold(mul(sub(words, isHeld), cyclesPerWord));
  f.countCycles(cycles);
  storeFetchedWord(f, wordAt(sub(add(host, length), 1)), add(physicalAddress, length));
  return mul(cycles, and(shr(direct, WAIT_SHIFT), MAX_WAIT_STATES));
}

function storeFetchedWord(f: Frame, word: Value, next: Value): void {
  f.emit(storeShared(Shared.FetchedWord, word));
  f.emit(storeShared(Shared.NextFetch, next));
}
