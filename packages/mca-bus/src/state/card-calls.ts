// The entries in the log of a card's calls.
import { describeAddress, formatHex, type MasterPort, type Size } from '@mca-kit/sim';
import { POS_BASE } from '../cycles/setup.ts';

/** The kinds of entry. Their numbers are in saved states. */
export enum Call {
  // Each of these has a target, a size, a value, and then the card's answer and its wait.
  Reset = 0,
  ReadPos = 1,
  WritePos = 2,
  ReadIo = 3,
  WriteIo = 4,
  ReadMemory = 5,
  WriteMemory = 6,
  Alarm = 7,
  DmaRead = 8,
  DmaWrite = 9,
  DmaVerify = 10,
  TerminalCount = 11,
  /** Reads of a plain ROM change nothing, so one checksum stands for all those of a page. */
  RomPage = 12,
  /** Has the master's number. Its accesses follow, and calls may come in the middle of each. */
  Transfer = 13,
  /** Has one of the four kinds of cycle, an address, a size and a value. */
  Access = 14,
  /** Has the value that was read. */
  AccessDone = 15,
  AccessLost = 16,
  TransferEnd = 17,
  /** Has the card's lines and requests, if the call before has changed them. */
  Outputs = 18,
}

export const PAGE_BYTES = 0x1000;
/** A DMA slave's calls have its number above the port. */
export const PORTS = 0x10000;

export function describeAnswer(kind: Call, target: number, answer: number, expected: number): string {
  if (kind === Call.RomPage) return `its ROM at ${formatHex(target * PAGE_BYTES)} held other bytes`;
  const port = kind === Call.ReadPos ? POS_BASE + target : target;
  const read =
    kind === Call.DmaRead
      ? 'a DMA transfer'
      : `a read of ${describeAddress(kind === Call.ReadMemory ? 'memory' : 'io', port)}`;
  return `${read} gave ${formatHex(answer)}, not ${formatHex(expected)}`;
}

export function portOf(access: (kind: Call, address: number, size: Size, value: number) => number): MasterPort {
  return {
    readIo: (port, size) => access(Call.ReadIo, port, size, 0),
    writeIo: (port, value, size) => void access(Call.WriteIo, port, size, value),
    readMemory: (address, size) => access(Call.ReadMemory, address, size, 0),
    writeMemory: (address, value, size) => void access(Call.WriteMemory, address, size, value),
  };
}

export function accessOn(bus: MasterPort, kind: Call, address: number, size: Size, value: number): number {
  if (kind === Call.ReadIo) return bus.readIo(address, size);
  if (kind === Call.ReadMemory) return bus.readMemory(address, size);
  if (kind === Call.WriteIo) bus.writeIo(address, value, size);
  else bus.writeMemory(address, value, size);
  return 0;
}
