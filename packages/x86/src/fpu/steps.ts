// How instructions take their operands from the stack and memory, and where their results go.
import type { Escape } from '../interpreter/escape.ts';
import type { FpuBinary, Unary } from './arithmetic.ts';
import { classOf, type Extended, isInfinite } from './extended.ts';
import { EXTENDED_REAL, type Format, readBits, writeBits } from './formats.ts';
import { checkDenormal, resultOfNan } from './operands.ts';
import { C2, DENORMAL, type FpuState } from './state.ts';
import { isAngleInRange } from './transcendental.ts';

export type FpuStep = (state: FpuState, instruction: Escape) => void;

/** Gives nothing for an empty register. */
export type FpuSource = (state: FpuState, instruction: Escape) => Extended | undefined;

/** Replaces ST with the first value and pushes the second. */
export type Pair = (state: FpuState, a: Extended) => [Extended, Extended];

/** The i of ST(i). */
export function indexOf(instruction: Escape): number {
  return instruction.modrm & 7;
}

export function fromRegister(index?: number): FpuSource {
  return (state, instruction) => {
    const at = index ?? indexOf(instruction);
    return state.isEmpty(at) ? undefined : state.peek(at);
  };
}

export function memory(format: Format): (state: FpuState, instruction: Escape) => Extended {
  return (state, instruction) => format.decode(readBits(instruction, 0, format.bytes), state);
}

export function thenPop(step: FpuStep): FpuStep {
  return (state, instruction) => {
    step(state, instruction);
    state.pop();
  };
}

export function loadStep(source: FpuSource): FpuStep {
  return (state, instruction) => {
    const value = source(state, instruction);
    state.push(!value || state.isFull ? state.stackFault(value !== undefined) : value);
  };
}

/** Widening a real quiets a signaling NaN, and reports a denormal without stopping for it. */
export function loadMemory(format: Format): FpuStep {
  const source = memory(format);
  if (format === EXTENDED_REAL) return loadStep(source);
  return loadStep((state, instruction) => {
    const value = source(state, instruction);
    if (state.isFull) return value;
    if (state.operandWasDenormal) state.flag(DENORMAL);
    return resultOfNan(state, value) ?? value;
  });
}

export function storeMemory(format: Format): FpuStep {
  return (state, instruction) => {
    instruction.checkWrite(format.bytes);
    writeBits(instruction, 0, format.bytes, format.encode(state.read(0), state));
  };
}

export function storeRegister(state: FpuState, instruction: Escape): void {
  state.write(indexOf(instruction), state.read(0));
}

export function exchange(state: FpuState, instruction: Escape): void {
  const top = state.read(0);
  state.write(0, state.read(indexOf(instruction)));
  state.write(indexOf(instruction), top);
}

/** For FCHS and FABS, which take any bits as they are. */
export function changeTop(change: (a: Extended) => Extended): FpuStep {
  return (state) => state.write(0, state.isEmpty(0) ? state.stackFault(false) : change(state.peek(0)));
}

export function unary(operation: Unary): FpuStep {
  return (state) => {
    const a = state.read(0);
    state.write(0, resultOfNan(state, a) ?? operation(state, a));
  };
}

/** ST(target) becomes itself combined with the source. With no target it is the instruction's ST(i). */
export function binary(operation: FpuBinary, source: FpuSource, target?: number): FpuStep {
  const destination = fromRegister(target);
  return (state, instruction) => {
    const b = source(state, instruction);
    const a = destination(state, instruction);
    const result = a && b ? (resultOfNan(state, a, b) ?? operation(state, a, b)) : state.stackFault(false);
    state.write(target ?? indexOf(instruction), result);
  };
}

export function pair(operation: Pair): FpuStep {
  return (state) => {
    const a = state.peek(0);
    const fault = state.isEmpty(0) || state.isFull ? state.stackFault(!state.isEmpty(0)) : resultOfNan(state, a);
    const [first, second] = fault ? [fault, fault] : operation(state, a);
    state.write(0, first);
    state.push(second);
  };
}

/** Runs a step on the angle in ST, unless it is too large: then C2 is set and nothing else happens. */
export function trigonometric(step: FpuStep, pushes: boolean): FpuStep {
  return (state, instruction) => {
    const angle = state.peek(0);
    const isUsable = !state.isEmpty(0) && !(pushes && state.isFull);
    const tooLarge = isUsable && classOf(angle) === 'normal' && !isAngleInRange(angle);
    state.setConditions(C2, tooLarge ? C2 : 0);
    if (tooLarge) return;
    if (isUsable) checkDenormal(state, angle);
    if (isUsable && isInfinite(angle)) state.write(0, state.invalid());
    step(state, instruction);
  };
}
