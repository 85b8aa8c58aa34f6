import { type BoardMemory, KB, MB, type PortDevice, slotBit } from '@mca-kit/sim';
import type { IsaSlot } from '../slot.ts';
import { type IsaRouting, NOT_ROUTED } from '../spec.ts';

const PORTS = 0x10000;
const BOARD_PORT_MASK = 0x3ff;
const PAGE_BYTES: number = 4 * KB;
/** What -MEMR and -MEMW cover. */
export const ISA_MEMORY_BYTES: number = 16 * MB;
/** What LA17-LA23 can tell apart. */
const BLOCK_BYTES: number = 128 * KB;
const UNKNOWN = -1;

/** Who may answer an address: the board's devices, and the slots that are worth asking. Bit 0 of a set is slot 1. */
export class IsaAddressMap {
  ram: BoardMemory | undefined = undefined;
  routing: IsaRouting = {};
  /** Is called when an answer of this map may have changed. */
  onChange: () => void = () => {};
  /** By number. */
  readonly slots: (IsaSlot | undefined)[] = [];
  followers: readonly IsaSlot[] = [];
  aenIgnorers: readonly IsaSlot[] = [];
  private cards: readonly IsaSlot[] = [];
  private readonly devices: (PortDevice | undefined)[] = [undefined];
  /** For each of the board's ports, its place in `devices`. */
  private readonly deviceIndex: Uint16Array = new Uint16Array(PORTS);
  private readonly portSlots: Int16Array = new Int16Array(PORTS).fill(UNKNOWN);
  private readonly pageSlots: Int16Array = new Int16Array(ISA_MEMORY_BYTES / PAGE_BYTES).fill(UNKNOWN);
  private readonly blockSlots: Int16Array = new Int16Array(ISA_MEMORY_BYTES / BLOCK_BYTES).fill(UNKNOWN);

  attachPorts(start: number, end: number, device: PortDevice): void {
    if (!this.devices.includes(device)) this.devices.push(device);
    this.deviceIndex.fill(this.devices.indexOf(device), start, end + 1);
  }

  forget(): void {
    for (const table of [this.portSlots, this.pageSlots, this.blockSlots]) table.fill(UNKNOWN);
    this.cards = this.slots.filter((slot) => slot !== undefined);
    this.followers = this.cards.filter(({ follower }) => follower);
    this.aenIgnorers = this.cards.filter(({ card, inReset }) => card.ignoresAen && !inReset);
    this.onChange();
  }

  boardPort(port: number): number {
    return this.routing.boardPort ? this.routing.boardPort(port) : port & BOARD_PORT_MASK;
  }

  boardDevice(boardPort: number): PortDevice | undefined {
    return boardPort === NOT_ROUTED ? undefined : this.devices[this.deviceIndex[boardPort]];
  }

  cardPort(port: number, slot: number): number {
    return this.routing.cardPort ? this.routing.cardPort(port, slot) : port;
  }

  cardMemory(address: number): number {
    return this.routing.cardMemory ? this.routing.cardMemory(address) : address;
  }

  /** The address is as the slots see it, here and below. */
  hasSmemStrobes(address: number): boolean {
    return address < MB && (this.routing.smemStrobes?.(address) ?? true);
  }

  slotsForPort(port: number): number {
    if (this.portSlots[port] === UNKNOWN) {
      this.portSlots[port] = this.slotsWhere((slot) => {
        const seen = this.cardPort(port, slot.slot);
        return seen !== NOT_ROUTED && slot.mayAnswerPort(seen);
      });
    }
    return this.portSlots[port];
  }

  slotsForMemory(address: number): number {
    if (address >= ISA_MEMORY_BYTES) return this.slotsInPage(address);
    const page = (address / PAGE_BYTES) | 0;
    if (this.pageSlots[page] === UNKNOWN) this.pageSlots[page] = this.slotsInPage(address);
    return this.pageSlots[page];
  }

  /** The cards that drive -MEMCS16 for this address, whether or not it is theirs. */
  slotsWithMemcs16(address: number): number {
    if (address >= ISA_MEMORY_BYTES) return 0;
    const block = (address / BLOCK_BYTES) | 0;
    if (this.blockSlots[block] === UNKNOWN) {
      const range = { start: block * BLOCK_BYTES, end: (block + 1) * BLOCK_BYTES - 1 };
      this.blockSlots[block] = this.slotsWhere((slot) => !slot.card.drivesMemcs16 && slot.hasWideMemoryIn(range));
    }
    let slots = this.blockSlots[block];
    for (const slot of this.cards) {
      const { card, width, inReset } = slot;
      if (!card.drivesMemcs16 || width === 8 || inReset) continue;
      if (slot.guard(() => card.drivesMemcs16?.(address))) slots |= slotBit(slot.slot);
    }
    return slots;
  }

  private slotsInPage(address: number): number {
    const start = address - (address % PAGE_BYTES);
    const leastBits = this.hasSmemStrobes(start) ? 20 : start < ISA_MEMORY_BYTES ? 24 : 32;
    const page = { start, end: start + PAGE_BYTES - 1 };
    return this.slotsWhere((slot) => slot.memoryAddressBits >= leastBits && slot.mayAnswerMemory(page));
  }

  private slotsWhere(holds: (slot: IsaSlot) => boolean): number {
    return this.cards.reduce((slots, slot) => (holds(slot) ? slots | slotBit(slot.slot) : slots), 0);
  }
}
