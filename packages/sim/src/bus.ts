/** How a processor sees any bus. `Channel` in mca-bus is one; `ProcessorLink` in pc is the user. */
import type { Clock } from './clock.ts';
import type { PortDevice } from './devices.ts';

/** The size of an access in bytes. */
export type Size = 1 | 2 | 4;

/** The width of a data port in bits. */
export type Width = 8 | 16 | 32;

/** Reads and writes as a master does. Each call runs its cycles and moves the clock. Results are unsigned. */
export interface MasterPort {
  readIo(port: number, size: Size): number;
  writeIo(port: number, value: number, size: Size): void;
  readMemory(address: number, size: Size): number;
  writeMemory(address: number, value: number, size: Size): void;
}

export interface Bus extends MasterPort {
  readonly clock: Clock;
  /** Whether anything answered the last cycle. */
  readonly wasAnswered: boolean;
  /** Without it, every access outside the board's memory runs its cycles. */
  readonly direct?: DirectAccess;
  /** The processor has worked this long without a cycle. Moves the clock by that, and by what other masters took. */
  spendTicks(ticks: number): void;
  /** How long the processor can work before the limit, an alarm or another master: at least 1. */
  processorTicksBefore(limitTicks: number): number;
  /** Passes time with the processor halted. `stop` is asked after each alarm and transfer. */
  idleUntilTicks(endTicks: number, stop: () => boolean): void;
}

/** Accesses to plain RAM and ROM have no side effects, so a processor may map them directly and only count the cycles. */
export interface DirectAccess {
  /** The bus calls this when none of the mappings that it gave holds any longer. */
  onInvalidate: () => void;
  /** Asks for a range, within a 4 KB page, that the processor's last cycle reached. Every cycle there is like that one. */
  mappingAt(start: number, length: number): DirectStorage | DirectDevice | undefined;
  /** The processor has left out this many cycles, and spends their time itself. */
  countCycles(cycles: number): void;
  /** As `Bus.idleUntilTicks`, but the diskette's transfers may be left out. `stop` must not depend on them. */
  idleUntilTicks(endTicks: number, stop: () => boolean): void;
}

/** Bytes that a device will ask DMA to move, the first of them now. */
export interface PacedBytes {
  readonly field: Uint8Array;
  /** Of the first of them. */
  readonly index: number;
  readonly toMemory: boolean;
  readonly byteTicks: number;
}

/** Memory that the processor reads and writes itself. */
export interface DirectStorage extends StoragePlace {
  /** The most that one cycle moves. */
  readonly portBytes: number;
  readonly cycleTicks: number;
}

/** Byte-wide memory with logic behind it, such as the VGA's. The processor decodes each address, and calls the device. */
export interface DirectDevice {
  readonly decode: (address: number) => PortDevice | undefined;
  readonly cycleTicks: number;
}

/** A card's RAM or ROM, which cannot tell whether a cycle has run. */
export interface PlainStorage {
  readonly length: number;
  readonly readOnly: boolean;
  /** From now on it lies in `bytes`, and changes them only through `store`. */
  moveTo(bytes: Uint8Array, store: (offset: number, value: number) => void): void;
}

export interface StoragePlace {
  readonly storage: PlainStorage;
  readonly offset: number;
}

/** All ones in the low `bytes` bytes, which is also what an undriven bus reads as. */
export function byteMask(bytes: number): number {
  return (-1 >>> (32 - 8 * bytes)) | 0;
}

/** How many of `bytes` fit before the next boundary of a port that is `width` bits wide. */
export function bytesWithin(width: number, address: number, bytes: number): number {
  const portBytes = width >> 3;
  return Math.min(bytes, portBytes - (address & (portBytes - 1)));
}
