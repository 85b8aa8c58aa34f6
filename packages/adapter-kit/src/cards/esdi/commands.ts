// The adapter's command blocks and status blocks.

import { BLOCK_BYTES } from './extents.ts';
import type { FixedDisk } from './fixed-disk.ts';

const READ = 0x01;
const WRITE = 0x02;
const VERIFY = 0x03;
const WRITE_AND_VERIFY = 0x04;
const SEEK = 0x05;
const PARK = 0x06;
const GET_COMPLETION_STATUS = 0x07;
const GET_DEVICE_STATUS = 0x08;
const GET_CONFIGURATION = 0x09;
const GET_POS_INFORMATION = 0x0a;
const WRITE_BUFFER = 0x10;
const READ_BUFFER = 0x11;
const RUN_DIAGNOSTIC = 0x12;
const GET_DIAGNOSTIC_STATUS = 0x14;

const FOUR_WORD_COMMAND = 0x4000;
const CODE_AND_DEVICE = 0x00ff;
const CODE = 0x1f;

// Interrupt causes. A completion status block repeats them as its command status.
export const DONE = 0x1;
export const ABORTED = 0x9;
export const RESET_DONE = 0xa;
export const READY_FOR_DATA = 0xb;
const FAILED = 0xc;
export const DMA_ERROR = 0xd;
const BAD_COMMAND = 0xe;
export const BAD_ATTENTION = 0xf;

const COMMAND_BAD_PARAMETER = 0x01;
const COMMAND_UNSUPPORTED = 0x03;
const COMMAND_ABORTED = 0x04;
const DEVICE_OUT_OF_RANGE = 0x07;
const DEVICE_NOT_SELECTED = 0x0b;
const DEVICE_READY = 0x19;
const CONFIGURATION_FLAGS = 0x0010;

export interface Completion {
  readonly cause: number;
  readonly statusBlock: readonly number[];
}

/** The drive, or the adapter's own buffer. */
export type BlockStore = Pick<FixedDisk, 'bytes' | 'modified' | 'onWrite'>;

/** A command that first moves data. */
export interface Transfer {
  readonly store: BlockStore;
  readonly isWrite: boolean;
  readonly startByte: number;
  readonly endByte: number;
  /** The completion, once the transfer has ended at this byte for this cause. */
  complete(cause: number, atByte: number): Completion;
}

/** What a command can ask about. */
export interface CommandContext {
  /** The drive that the command is for, if there is one. */
  readonly disk: FixedDisk | undefined;
  readonly buffer: BlockStore;
  readonly id: number;
  readonly pos: readonly number[];
  readonly lastStatusBlock: readonly number[];
}

export function commandWords(firstWord: number): number {
  return firstWord & FOUR_WORD_COMMAND ? 4 : 2;
}

export function runCommand(words: readonly number[], context: CommandContext): Completion | Transfer {
  const [first, count, blockLow = 0, blockHigh = 0] = words;
  const block = blockHigh * 0x10000 + blockLow;
  const code = first & CODE;
  const { disk, buffer, pos } = context;

  const answer = (cause: number, ...rest: number[]): Completion => ({
    cause,
    statusBlock: [((rest.length + 1) << 8) | (first & CODE_AND_DEVICE), ...rest],
  });
  const completion = (cause: number, commandError: number, deviceError: number, blocksDone: number): Completion => {
    const last = block + Math.max(0, blocksDone - 1);
    const device = ((disk ? DEVICE_READY : 0) << 8) | deviceError;
    return answer(cause, (cause << 8) | commandError, device, count - blocksDone, last & 0xffff, last >>> 16, 0);
  };
  const transfer = (store: BlockStore, isWrite: boolean): Transfer => ({
    store,
    isWrite,
    startByte: block * BLOCK_BYTES,
    endByte: (block + count) * BLOCK_BYTES,
    complete: (cause, atByte) =>
      completion(cause, cause === ABORTED ? COMMAND_ABORTED : 0, 0, Math.floor(atByte / BLOCK_BYTES) - block),
  });

  if (code === GET_POS_INFORMATION) return answer(DONE, context.id, (pos[0] << 8) | pos[1], 0xffff, 0xffff);
  if (code === GET_COMPLETION_STATUS) return { cause: DONE, statusBlock: context.lastStatusBlock };
  if (code === RUN_DIAGNOSTIC) return completion(DONE, 0, 0, count);
  if (code === GET_DIAGNOSTIC_STATUS) return answer(DONE, DONE << 8, 0, 0, 0);
  if (code === WRITE_BUFFER || code === READ_BUFFER) {
    const fits = count > 0 && (block + count) * BLOCK_BYTES <= buffer.bytes.length;
    return fits ? transfer(buffer, code === WRITE_BUFFER) : completion(BAD_COMMAND, COMMAND_BAD_PARAMETER, 0, 0);
  }
  if (code < READ || code > GET_CONFIGURATION) return completion(BAD_COMMAND, COMMAND_UNSUPPORTED, 0, 0);
  if (!disk) return completion(FAILED, 0, DEVICE_NOT_SELECTED, 0);
  if (code === PARK) return completion(DONE, 0, 0, count);
  if (code === GET_DEVICE_STATUS) return answer(DONE, 0, DEVICE_READY << 8);
  if (code === GET_CONFIGURATION) {
    const tracks = (disk.sectorsPerTrack << 8) | disk.heads;
    return answer(DONE, CONFIGURATION_FLAGS, disk.blocks & 0xffff, disk.blocks >>> 16, disk.cylinders, tracks);
  }

  if (block + Math.max(count, 1) > disk.blocks) return completion(FAILED, 0, DEVICE_OUT_OF_RANGE, 0);
  if (code === SEEK || code === VERIFY || count === 0) return completion(DONE, 0, 0, count);
  const isWrite = code === WRITE || code === WRITE_AND_VERIFY;
  if (isWrite) for (let next = block; next < block + count; next++) disk.written.note(next * BLOCK_BYTES);
  return transfer(disk, isWrite);
}
