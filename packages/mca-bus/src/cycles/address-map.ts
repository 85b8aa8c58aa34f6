import { type AddressRange, type BoardMemory, type DirectDevice, overlaps, type Space, slotBit } from '@mca-kit/sim';
import type { Slave } from '../card.ts';

const PORTS = 0x10000;
const PAGE_BITS = 12;
/** The 4 KB pages of the first 16 MB, and one more entry for everything above. */
const LAST_PAGE = 0x1000;

export const ALL_ADDRESSES: AddressRange = { start: 0, end: 0xffffffff };
const EVERYWHERE: readonly AddressRange[] = [ALL_ADDRESSES];

interface BoardPorts extends AddressRange {
  readonly slave: Slave;
}

/** It answers nowhere outside its range. */
export interface BoardDecoder extends AddressRange {
  readonly decode: (address: number) => Slave | undefined;
  /** The same decode, if its slave is 8 bits wide, gives feedback, never waits, and uses neither the clock nor a line. */
  readonly direct?: DirectDevice['decode'];
}

/** Who may answer an address: the board's devices, and the slots that are worth asking. */
export class AddressMap {
  ram: BoardMemory | undefined;
  /** Is called when a card's ranges, or the board's slaves in memory, have changed. */
  onChange: () => void = () => {};
  private readonly boardMemory: BoardDecoder[] = [];
  private boardPorts: readonly BoardPorts[] = [];
  /** For each port, its place in `boardPorts` plus one. */
  private readonly boardPortIndex: Uint8Array = new Uint8Array(PORTS);
  private readonly portSlots: Uint8Array = new Uint8Array(PORTS);
  private readonly pageSlots: Uint8Array = new Uint8Array(LAST_PAGE + 1);
  private readonly ranges: Record<Space, readonly AddressRange[]>[] = [];

  boardSlave(space: Space, address: number): Slave | undefined {
    if (space === 'io') {
      const index = this.boardPortIndex[address];
      return index === 0 ? undefined : this.boardPorts[index - 1].slave;
    }
    for (let index = 0; index < this.boardMemory.length; index++) {
      const { start, end, decode } = this.boardMemory[index];
      const slave = address >= start && address <= end ? decode(address) : undefined;
      if (slave) return slave;
    }
    return undefined;
  }

  boardDecodersIn(range: AddressRange): BoardDecoder[] {
    return this.boardMemory.filter((decoder) => overlaps(decoder, range));
  }

  /** Bit 0 is slot 1. */
  candidateSlots(space: Space, address: number): number {
    return space === 'io' ? this.portSlots[address] : this.pageSlots[pageOf(address)];
  }

  addBoardPorts(ports: BoardPorts): () => void {
    this.boardPorts = [...this.boardPorts, ports];
    this.boardPortIndex.fill(this.boardPorts.length, ports.start, ports.end + 1);
    return () => this.setBoardPorts(this.boardPorts.filter((other) => other !== ports));
  }

  addBoardMemory(decoder: BoardDecoder): void {
    this.boardMemory.push(decoder);
    this.onChange();
  }

  listen(slot: number, io: readonly AddressRange[] = EVERYWHERE, memory: readonly AddressRange[] = EVERYWHERE): void {
    this.mark(slot, false);
    this.ranges[slot] = { io: io.map(copyOf), memory: memory.map(copyOf) };
    this.mark(slot, true);
    this.onChange();
  }

  private mark(slot: number, listening: boolean): void {
    const { io = [], memory = [] } = this.ranges[slot] ?? {};
    const bit = slotBit(slot);
    for (const { start, end } of io) markRange(this.portSlots, start, Math.min(end, PORTS - 1), bit, listening);
    for (const { start, end } of memory) markRange(this.pageSlots, pageOf(start), pageOf(end), bit, listening);
  }

  private setBoardPorts(list: readonly BoardPorts[]): void {
    this.boardPorts = list;
    this.boardPortIndex.fill(0);
    for (const [index, { start, end }] of list.entries()) this.boardPortIndex.fill(index + 1, start, end + 1);
  }
}

function pageOf(address: number): number {
  return address < LAST_PAGE << PAGE_BITS ? address >>> PAGE_BITS : LAST_PAGE;
}

function copyOf({ start, end }: AddressRange): AddressRange {
  return { start, end };
}

function markRange(table: Uint8Array, first: number, last: number, bit: number, set: boolean): void {
  for (let index = first; index <= last; index++) table[index] = set ? table[index] | bit : table[index] & ~bit;
}
