// Programs the DMA controller through its extended functions, as a driver does (Figures 3-16 and 3-17).
import type { MasterPort } from '@mca-kit/sim';

const FUNCTION_PORT = 0x18;
const EXECUTE_PORT = 0x1a;

const IO_ADDRESS = 0x00;
const WRITE_ADDRESS = 0x20;
const WRITE_COUNT = 0x40;
const WRITE_MODE = 0x70;
const ARBUS = 0x80;
const SET_MASK = 0x90;
const CLEAR_MASK = 0xa0;

const MODE_IO_ADDRESS = 0x01;
const MODE_TRANSFER = 0x04;
const MODE_WRITE_MEMORY = 0x08;
const MODE_WORD = 0x40;

/** Arbus lets these two channels serve any level. */
const CARD_CHANNEL = 4;
export const OTHER_CHANNEL = 0;
export const MAX_DMA_TRANSFERS = 0x10000;

export interface DmaBlock {
  readonly level: number;
  readonly toCard: boolean;
  readonly width: 8 | 16;
  readonly port: number;
  readonly address: number;
  readonly transfers: number;
}

export function startDmaBlock(bus: MasterPort, block: DmaBlock, channel: number = CARD_CHANNEL): void {
  const { level, toCard, width, port, address, transfers } = block;
  const mode = MODE_IO_ADDRESS | MODE_TRANSFER | (toCard ? 0 : MODE_WRITE_MEMORY) | (width === 16 ? MODE_WORD : 0);
  command(bus, SET_MASK | channel, 0, 0);
  command(bus, ARBUS | channel, level, 1);
  command(bus, IO_ADDRESS | channel, port, 2);
  command(bus, WRITE_ADDRESS | channel, address, 3);
  command(bus, WRITE_COUNT | channel, transfers - 1, 2);
  command(bus, WRITE_MODE | channel, mode, 1);
  command(bus, CLEAR_MASK | channel, 0, 0);
}

export function stopDma(bus: MasterPort): void {
  command(bus, SET_MASK | CARD_CHANNEL, 0, 0);
}

function command(bus: MasterPort, code: number, value: number, bytes: number): void {
  bus.writeIo(FUNCTION_PORT, code, 1);
  for (let index = 0; index < bytes; index++) bus.writeIo(EXECUTE_PORT, (value >> (8 * index)) & 0xff, 1);
}
