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
import { Shared } from '../../state/registers.ts';
import { add, and, equal, isZero, load, mul, notEqual, shr, sub, type Value } from '../wasm/operators.ts';
import { loadShared, storeShared, type Writer } from './emitter.ts';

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

/** Fetches the instruction from a direct page, and gives the function that takes the fetch back at a later bail. */
export function fetchDirect(w: Writer, direct: number): () => void {
  const { f } = w;
  const { busBytes } = w.model;
  const { host, physicalAddress, instruction } = w.step;
  const [word, next] = [Shared.FetchedWord, Shared.NextFetch].map((index) => f.hold(loadShared(index)));
  const wordAt = (byte: number): Value => load(busBytes, byte & -busBytes);

  const isHeld = host % busBytes === 0 ? 0 : f.hold(equal(next, physicalAddress));
  if (isHeld !== 0) w.bailIf(and(isHeld, notEqual(word, wordAt(host))));
  const words = wordsTouched(host, instruction.length, busBytes);
  const cyclesPerWord = busBytes / portBytesOf(direct);
  const cycles = f.hold(mul(sub(words, isHeld), cyclesPerWord));
  w.charge(mul(cycles, cycleClocksOf(direct)), words * cyclesPerWord * cycleClocksOf(direct) + DIRECT_MARGIN_CLOCKS);
  f.countCycles(cycles);

  const hold = (newWord: Value, newNext: Value): void => {
    f.emit(storeShared(Shared.FetchedWord, newWord));
    f.emit(storeShared(Shared.NextFetch, newNext));
  };
  hold(wordAt(host + instruction.length - 1), (physicalAddress + instruction.length) | 0);
  return () => hold(word, next);
}
