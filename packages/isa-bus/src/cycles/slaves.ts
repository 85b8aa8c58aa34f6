import {
  attributeToSlot,
  type BoardMemory,
  byteMask,
  bytesWithin,
  describeAddress,
  describeSlot,
  lowestSlotIn,
  type PortDevice,
  slotBit,
  slotsIn,
  type Width,
} from '@mca-kit/sim';
import type { IsaSlave } from '../card.ts';
import type { IsaContext } from '../context.ts';
import type { IsaSlot } from '../slot.ts';
import { NOT_ROUTED } from '../spec.ts';
import { ISA_MEMORY_BYTES, type IsaAddressMap } from './address-map.ts';
import type { IsaCycle } from './cycle.ts';

export const IOCHRDY_LIMIT_NS = 2500;

/** A card's slave that is selected in the current cycle. */
interface Answer {
  slave: IsaSlave;
  slot: number;
  address: number;
  width: Width;
}

/** Finds who answers an address, and moves the data. Slaves that read together fight, and a low level wins. */
export class SelectedSlaves {
  /** The longest that any has held IOCHRDY low in this cycle. */
  waitNs: number = 0;
  /** The board's memory as DMA and bus masters reach it, where that differs. */
  masterRam: BoardMemory | undefined = undefined;
  private count: number = 0;
  /** The records are reused. */
  private readonly answers: Answer[] = [];
  private device: PortDevice | undefined = undefined;
  private boardPort: number = 0;
  private ram: BoardMemory | undefined = undefined;

  constructor(
    private readonly context: IsaContext,
    private readonly map: IsaAddressMap,
  ) {}

  /** Whether the cards that are selected all drive -SLBURST. */
  get acceptBursts(): boolean {
    return this.answers.every(({ slave }, index) => index >= this.count || slave.bursts);
  }

  /** Gives the cycle its width, and says who answered. */
  select(cycle: IsaCycle, address: number): void {
    this.count = 0;
    this.device = this.ram = undefined;
    cycle.width = 8;
    cycle.decodedAddress = address;
    cycle.selectedSlots = 0;
    cycle.memStrobe = cycle.smemStrobe = false;
    if (cycle.space === 'io') this.selectPort(cycle, address);
    else this.selectMemory(cycle, address);
    cycle.board = this.device !== undefined || this.ram !== undefined;
    if (this.count + Number(cycle.board) > 1) this.reportConflicts(cycle);
  }

  /** Returns what was read, with ones where nobody drove. */
  transfer(cycle: IsaCycle, address: number, value: number, bytes: number): number {
    const { write } = cycle;
    let data = byteMask(bytes);
    if (this.ram) {
      if (write) this.ram.write(address, (value & data) >>> 0, bytes);
      else data &= this.ram.read(address, bytes);
    } else if (this.device) {
      if (write) this.device.write(this.boardPort, value & 0xff);
      else data &= this.device.read(this.boardPort) | ~0xff;
    }
    cycle.zeroWait = false;
    for (let index = 0; index < this.count; index++) data &= this.move(cycle, this.answers[index], value, bytes);
    return data;
  }

  noteWait(cycle: IsaCycle, slot: number, waitNs: number | undefined): void {
    if (!waitNs) return;
    if (waitNs > this.waitNs) this.waitNs = waitNs;
    if (waitNs <= IOCHRDY_LIMIT_NS) return;
    const held = Number.isFinite(waitNs) ? `for ${waitNs} ns` : 'without end';
    const message = `IOCHRDY was low ${held} at ${describeAddress(cycle.space, cycle.address)}`;
    this.context.monitor.report('iochrdy-timeout', slot, message);
  }

  private move(cycle: IsaCycle, { slave, slot, address, width }: Answer, value: number, offered: number): number {
    // In a cycle that another has made wider, an odd byte travels on lines that this slave does not have.
    const isOffLane = width < cycle.width && (address & ((cycle.width >> 3) - 1)) >= width >> 3;
    const bytes = bytesWithin(width, address, offered);
    const mask = byteMask(bytes);
    try {
      let data = -1;
      if (cycle.write) slave.write(address, (isOffLane ? mask : value & mask) >>> 0, bytes);
      else data = slave.read(address, bytes) | ~mask;
      if (slave.zeroWait) cycle.zeroWait = true;
      this.noteWait(cycle, slot, slave.waitNs);
      return isOffLane ? -1 : data;
    } catch (error) {
      throw attributeToSlot(slot, error);
    }
  }

  private selectPort(cycle: IsaCycle, port: number): void {
    const { map } = this;
    this.boardPort = map.boardPort(port);
    this.device = map.boardDevice(this.boardPort);
    if (this.device) cycle.decodedAddress = this.boardPort;
    for (let slots = map.slotsForPort(port); slots !== 0; slots &= slots - 1) {
      const slot = map.slots[lowestSlotIn(slots)] as IsaSlot;
      this.ask(cycle, slot, map.cardPort(port, slot.slot) & slot.portMask);
    }
  }

  private selectMemory(cycle: IsaCycle, address: number): void {
    const { map } = this;
    const isProcessor = cycle.master.kind === 'processor';
    const ram = isProcessor ? map.ram : (this.masterRam ?? map.ram);
    if (ram?.contains(address)) {
      this.ram = ram;
      cycle.width = this.context.spec.slots.includes(32) ? 32 : 16;
      cycle.memStrobe = !isProcessor && address < ISA_MEMORY_BYTES;
      cycle.smemStrobe = cycle.memStrobe && map.hasSmemStrobes(address);
      return;
    }
    const seen = map.cardMemory(address);
    if (seen === NOT_ROUTED) return;
    cycle.memStrobe = seen < ISA_MEMORY_BYTES;
    cycle.smemStrobe = map.hasSmemStrobes(seen);
    for (let slots = map.slotsForMemory(seen); slots !== 0; slots &= slots - 1) {
      this.ask(cycle, map.slots[lowestSlotIn(slots)] as IsaSlot, seen);
    }
    if (cycle.width === 8) this.widenByBlock(cycle, map.slotsWithMemcs16(seen));
  }

  private widenByBlock(cycle: IsaCycle, wideSlots: number): void {
    if (wideSlots === 0) return;
    cycle.width = 16;
    if (this.count === 0) return;
    const { slot } = this.answers[0];
    const place = describeAddress('memory', cycle.address);
    for (const other of slotsIn(wideSlots)) {
      const message = `the card drove -MEMCS16 at ${place}, which is 8-bit memory in ${describeSlot(slot)}`;
      this.context.monitor.report('memcs16-block', other, message, slot);
    }
  }

  private ask(cycle: IsaCycle, slot: IsaSlot, address: number): void {
    const slave = slot.decode(cycle.space, address);
    if (!slave) return;
    const width = Math.min(slave.width, slot.width) as Width;
    this.answers[this.count] ??= { slave, slot: 0, address, width };
    const answer = this.answers[this.count++];
    answer.slave = slave;
    answer.slot = slot.slot;
    answer.address = address;
    answer.width = width;
    if (width > cycle.width) cycle.width = width;
    if (cycle.selectedSlots === 0) cycle.decodedAddress = address;
    cycle.selectedSlots |= slotBit(slot.slot);
  }

  /** A card may listen to writes to the board's ports, as a POST card does. */
  private reportConflicts(cycle: IsaCycle): void {
    const [first, ...others] = cycle.answeredBy.filter((slot) => slot > 0 || !cycle.write);
    for (const slot of others) {
      const place = describeAddress(cycle.space, cycle.address);
      const message = `${describeSlot(first)} and ${describeSlot(slot)} both answered ${place}`;
      this.context.monitor.report('isa-address-conflict', slot, message, `${first} ${cycle.space}`);
    }
  }
}
