import { difference } from './exact.ts';
import { classOf, type Extended, isNan, type Kind, toExact } from './extended.ts';
import { checkDenormal } from './operands.ts';
import { C0, C1, C2, C3, CONDITION_CODES, type FpuState, INVALID } from './state.ts';

const GREATER = 0;
const LESS: number = C0;
const EQUAL: number = C3;
const UNORDERED = C3 | C2 | C0;

const EMPTY_CLASS = C3 | C0;
const CLASSES: Record<Kind, number> = {
  unsupported: 0,
  'quiet-nan': C0,
  'signaling-nan': C0,
  normal: C2,
  infinity: C2 | C0,
  zero: C3,
  denormal: C3 | C2,
};

/** Compares ST with an operand, which is missing if its register is empty. FUCOM lets a quiet NaN pass. */
export function compareExtended(state: FpuState, b: Extended | undefined, acceptsQuietNan: boolean): void {
  state.setConditions(CONDITION_CODES, UNORDERED);
  if (!b || state.isEmpty(0)) {
    state.stackFault(false);
    return;
  }
  const a = state.peek(0);
  const unordered = [a, b].filter((value) => isNan(value) || classOf(value) === 'unsupported');
  if (unordered.length > 0) {
    if (!acceptsQuietNan || unordered.some((value) => classOf(value) !== 'quiet-nan')) state.raise(INVALID);
    return;
  }
  const { mantissa } = difference(toExact(a), toExact(b));
  const unequal = mantissa < 0n ? LESS : GREATER;
  state.setConditions(CONDITION_CODES, mantissa === 0n ? EQUAL : unequal);
  checkDenormal(state, a, b);
}

export function examine(state: FpuState): void {
  const value = state.peek(0);
  const sign = value.negative ? C1 : 0;
  state.setConditions(CONDITION_CODES, sign | (state.isEmpty(0) ? EMPTY_CLASS : CLASSES[classOf(value)]));
}
