export { Decoder } from './decode/decoder.ts';
export { Instruction, Operand } from './decode/instruction.ts';
export { Fpu } from './fpu/fpu.ts';
export { PAGE_SIZE, waitStatesOf } from './memory/layout.ts';
export { PhysicalMemory } from './memory/physical-memory.ts';
export * from './pins.ts';
export { Processor } from './processor.ts';
export { InstructionHistory, type Probe } from './state/probe.ts';
export { isBetweenRuns, PROCESSOR_STATE } from './state/saved.ts';
