import type { Escape } from './interpreter/escape.ts';
import type { PhysicalMemory } from './memory/physical-memory.ts';

/** The bytes that one access moves. */
export type AccessSize = 1 | 2 | 4;

/**
 * What the board does for the processor. Addresses are unsigned and have passed the A20 gate. Values are
 * little-endian and unsigned. An access may be misaligned, but a memory access never crosses a 4 KB page: the board
 * splits it into bus cycles and charges them with `Processor.stall`.
 */
export interface ProcessorBus {
  /** A read of a page that is not mapped. Code is fetched from such a page in aligned words of the data bus. */
  readMemory(address: number, size: AccessSize): number;
  /** A write to a page that is not mapped, or is read-only. */
  writeMemory(address: number, size: AccessSize, value: number): void;
  readPort(port: number, size: AccessSize): number;
  writePort(port: number, size: AccessSize, value: number): void;
  /** The two interrupt-acknowledge cycles. Returns the vector. */
  acknowledgeInterrupt(): number;
  /** The shutdown cycle after a triple fault. The processor stays halted until NMI or `reset`, which this may call. */
  shutdown(): void;
}

/** The 386SX has 24 address lines and a 16-bit data bus. */
export type ProcessorModel = '386DX' | '386SX' | '486DX';

export interface ProcessorOptions {
  readonly memory: PhysicalMemory;
  readonly bus: ProcessorBus;
  /** The default is the 386DX. */
  readonly model?: ProcessorModel;
  /** For a 386. The 486 has its own. */
  readonly coprocessor?: Coprocessor;
  /** The 486's FERR output: active while an unmasked numeric exception is flagged, whatever CR0.NE is. */
  readonly ferr?: (active: boolean) => void;
  /** False keeps to the interpreter. Clocks, interrupts and bus accesses are the same either way. */
  readonly translate?: boolean;
  /** How often an instruction must run before the code there is translated. Tests change it. */
  readonly hotThreshold?: number;
  /** How many instructions must run in a mode before it gets a form interpreter. Tests change it. */
  readonly warmThreshold?: number;
}

export type GeneralRegisterName = 'eax' | 'ecx' | 'edx' | 'ebx' | 'esp' | 'ebp' | 'esi' | 'edi';
export type SegmentName = 'es' | 'cs' | 'ss' | 'ds' | 'fs' | 'gs';
export type RegisterName = GeneralRegisterName | SegmentName | 'eip' | 'eflags' | 'cr0' | 'cr2' | 'cr3' | 'dr6' | 'dr7';

/** Unsigned values; a segment register gives its selector. */
export type Registers = Record<RegisterName, number>;

/** The hidden part of a segment register. */
export interface SegmentView {
  readonly selector: number;
  readonly base: number;
  readonly limit: number;
  /** The D or B bit. */
  readonly is32Bit: boolean;
}

export type ProcessorMode = 'real' | 'protected' | 'virtual-8086';

/** Why `run` returned. */
export type StopReason = 'elapsed' | 'halted' | 'breakpoint';

/**
 * A numeric coprocessor. The processor deals with CR0's EM, MP, TS and ET bits, and with WAIT.
 *
 * As in every PC, the ERROR output goes to the board, which raises IRQ 13, and not to the processor. So the
 * coprocessor takes that line in its own constructor, and exception 16 never occurs on a 386.
 */
export interface Coprocessor {
  /** Runs the instruction to its end and returns the processor clocks that it took, without wait states. */
  execute(instruction: Escape): number;
  /** An unmasked exception is flagged. Only the 486 looks. */
  readonly hasError?: boolean;
}
