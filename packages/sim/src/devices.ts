// What a system board attaches to a bus.

import type { Line } from './lines.ts';

/** What a byte reads as when nothing drives the data lines. */
export const OPEN_BUS = 0xff;

/** A device with 8-bit ports. A bus gives it the full port number; a chip expects the offset of a register. */
export interface PortDevice {
  read(port: number): number;
  write(port: number, value: number): void;
}

/** The board's RAM and ROM, as DMA and bus masters reach them. No access crosses a 4-byte boundary. */
export interface BoardMemory {
  contains(address: number): boolean;
  read(address: number, bytes: number): number;
  write(address: number, value: number, bytes: number): void;
}

/** What the interrupt controllers tell the monitor. Levels are 0 to 15. */
export interface InterruptWatcher {
  acknowledged(level: number): void;
  /** Software has ended the interrupt, on both controllers if it came through both, with its level unmasked. */
  ended(level: number): void;
}

/** How a board's own chips join any bus. `BoardSide` in mca-bus is one. */
export interface BoardConnection {
  /** The bus calls these when an IRQ line, or the slots' error line, has changed. */
  onIrq: (level: number, active: boolean) => void;
  onChannelCheck: (active: boolean) => void;
  readonly refreshToggle: boolean;
  readonly interruptWatcher?: InterruptWatcher;
  attachPorts(start: number, end: number, device: PortDevice): void;
  attachRam(ram: BoardMemory): void;
  irq(level: number): Pick<Line, 'set'>;
}

/** Puts a chip's register 0 at a port. */
export function basedAt(base: number, chip: PortDevice): PortDevice {
  return { read: (port) => chip.read(port - base), write: (port, value) => chip.write(port - base, value) };
}

/** A little-endian value, from a device that moves a byte at a time. */
export function readBytes(device: PortDevice, address: number, size: number): number {
  let value = 0;
  for (let byte = 0; byte < size; byte++) value |= (device.read(address + byte) & 0xff) << (8 * byte);
  return value >>> 0;
}

export function writeBytes(device: PortDevice, address: number, size: number, value: number): void {
  for (let byte = 0; byte < size; byte++) device.write(address + byte, (value >>> (8 * byte)) & 0xff);
}
