import { NO_REPETITION } from '../decode/repetition.ts';
import { type Core, RunState, Shadow } from '../state/core.ts';
import { Dr7 } from '../state/debug-registers.ts';
import { ProcessorFault, Vector } from '../state/fault.ts';
import { Reg } from '../state/registers.ts';
import { Cause, enterInterrupt } from './interrupts.ts';

const ERROR_CODE_EXTERNAL = 1;

/** Takes INTR, NMI or a debug trap, between two instructions. */
export function deliver(cpu: Core, vector: number): void {
  cpu.commit();
  const obstacle = attempt(cpu, vector, Cause.External);
  if (obstacle) deliverFault(cpu, obstacle);
}

/** Undoes the instruction and enters the fault's handler. A fault on the way may become a double or a triple one. */
export function deliverFault(cpu: Core, first: ProcessorFault): void {
  let hasTriedAlignmentCheck = false;
  for (let fault = first; ; ) {
    undo(cpu);
    if (fault.vector === Vector.AlignmentCheck) {
      // Its own frame is misaligned, and the chip would try for ever. So does the guest, but time must pass.
      if (hasTriedAlignmentCheck) return;
      hasTriedAlignmentCheck = true;
    }
    const errorCode = hasErrorCode(fault.vector) ? fault.errorCode : undefined;
    const obstacle = attempt(
      cpu,
      fault.vector,
      fault.vector === Vector.Debug ? Cause.External : Cause.Fault,
      errorCode,
    );
    if (!obstacle) return;
    if (fault.vector === Vector.DoubleFault) break;
    fault = isDoubleFault(fault.vector, obstacle.vector) ? new ProcessorFault(Vector.DoubleFault) : obstacle;
  }
  undo(cpu);
  cpu.runState = RunState.Shutdown;
  cpu.bus.shutdown();
}

function undo(cpu: Core): void {
  cpu.eip = cpu.restartEip;
  cpu.registers[Reg.SP] = cpu.restartEsp;
}

/** Returns the fault that kept the handler from starting, if any. */
function attempt(cpu: Core, vector: number, cause: Cause, errorCode?: number): ProcessorFault | undefined {
  cpu.runState = RunState.Running;
  cpu.shadow = Shadow.None;
  cpu.repetition = NO_REPETITION;
  if (vector === Vector.Debug) cpu.debug.dr7 &= ~Dr7.GD;
  try {
    enterInterrupt(cpu, vector, cause, errorCode);
    return undefined;
  } catch (thrown) {
    if (!(thrown instanceof ProcessorFault)) throw thrown;
    return isContributory(thrown.vector)
      ? new ProcessorFault(thrown.vector, thrown.errorCode | ERROR_CODE_EXTERNAL)
      : thrown;
  }
}

function hasErrorCode(vector: Vector): boolean {
  return vector >= Vector.DoubleFault && vector !== Vector.FloatingPointError;
}

function isContributory(vector: Vector): boolean {
  return vector === Vector.DivideError || (vector >= Vector.InvalidTss && vector <= Vector.GeneralProtection);
}

function isDoubleFault(first: Vector, second: Vector): boolean {
  if (first === Vector.PageFault) return second === Vector.PageFault || isContributory(second);
  return isContributory(first) && isContributory(second);
}
