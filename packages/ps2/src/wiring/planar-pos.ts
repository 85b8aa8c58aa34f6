/**
 * The system board in setup: its ID, and POS register 2, which places its diskette, serial and parallel ports.
 * Source: Model 80 Technical Reference, "System Board Setup". The other registers are the memory controller's.
 */

import type { ParallelPort } from '@mca-kit/chips';
import type { SetupTarget } from '@mca-kit/mca-bus';
import type { PortAssignment, Socket } from './socket.ts';

const POS_ID_LOW = 0;
const POS_ID_HIGH = 1;
const POS_IO = 2;

const IO_BOARD_ENABLE = 0x01;
const IO_DISKETTE = 0x02;
const IO_SERIAL = 0x04;
const IO_SERIAL_1 = 0x08;
const IO_PARALLEL = 0x10;
const IO_PARALLEL_SELECT_SHIFT = 5;
const IO_PARALLEL_ONE_WAY = 0x80;

/** Everything on, as Serial 1 and Parallel 1. */
export const USUAL_PLANAR_POS: readonly [register: number, value: number] = [POS_IO, 0x9f];

const DISKETTE: PortAssignment = { start: 0x3f0, end: 0x3f7, irq: 6 };
const SERIAL_1: PortAssignment = { start: 0x3f8, end: 0x3ff, irq: 4 };
const SERIAL_2: PortAssignment = { start: 0x2f8, end: 0x2ff, irq: 3 };
const PARALLEL: readonly PortAssignment[] = [0x3bc, 0x378, 0x278].map((start) => ({ start, end: start + 3, irq: 7 }));

export interface PlanarParts {
  readonly id: number;
  readonly memory: SetupTarget;
  readonly diskette: Socket;
  readonly serial: Socket;
  readonly parallel: Socket<ParallelPort>;
}

export class PlanarPos implements SetupTarget {
  private io: number = 0;

  constructor(private readonly parts: PlanarParts) {}

  reset(): void {
    this.writePos(POS_IO, 0);
  }

  readPos(register: number): number {
    if (register === POS_ID_LOW) return this.parts.id & 0xff;
    if (register === POS_ID_HIGH) return this.parts.id >> 8;
    return register === POS_IO ? this.io : this.parts.memory.readPos(register);
  }

  writePos(register: number, value: number): void {
    if (register > POS_IO) this.parts.memory.writePos(register, value);
    if (register !== POS_IO) return;
    this.io = value;
    const { diskette, serial, parallel } = this.parts;
    const enables = value & IO_BOARD_ENABLE ? value : 0;
    diskette.move(enables & IO_DISKETTE ? DISKETTE : undefined);
    serial.move(enables & IO_SERIAL ? (value & IO_SERIAL_1 ? SERIAL_1 : SERIAL_2) : undefined);
    parallel.move(enables & IO_PARALLEL ? PARALLEL[(value >> IO_PARALLEL_SELECT_SHIFT) & 3] : undefined);
    parallel.chip.extendedMode = !(value & IO_PARALLEL_ONE_WAY);
  }
}
