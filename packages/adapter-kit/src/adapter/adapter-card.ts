import { type Adf, OPTION_BYTES } from '@mca-kit/adf-parser';
import { attributeToSlot, type Connector, POS2, PosRegisters, type Slave } from '@mca-kit/mca-bus';
import type { AddressRange, Space, StoragePlace } from '@mca-kit/sim';
import type { CardModel } from './api.ts';
import { Authorship } from './authorship.ts';
import type { Part } from './part.ts';
import { PinTable } from './pins.ts';
import type { DecodedRegion } from './region.ts';

/** The bus interface that every card made with `defineAdapter` shares: POS, card enable, reset and decoding. */
export class AdapterCard implements CardModel {
  id: number;
  readonly registers: PosRegisters;
  readonly pins: PinTable = new PinTable();
  readonly authorship: Authorship = new Authorship();
  readonly regions: Record<Space, DecodedRegion[]> = { io: [], memory: [] };
  readonly readbacks: Map<number, () => number> = new Map();
  readonly resetCallbacks: (() => void)[] = [];
  readonly configureCallbacks: (() => void)[] = [];
  readonly endCallbacks: (() => void)[] = [];
  connector: Connector | undefined;
  private readonly parts: Part[] = [];

  constructor(adf: Adf) {
    this.id = adf.id;
    this.registers = new PosRegisters(adf.id);
  }

  add<T extends Part>(part: T): T {
    if (this.connector) throw new Error('a card declares its parts once, in the function given to defineAdapter');
    this.parts.push(part);
    return part;
  }

  connect(connector: Connector): void {
    this.connector = connector;
    for (const part of this.parts) part.connect?.(connector);
  }

  reset(): void {
    this.registers.reset();
    for (const part of this.parts) part.reset?.();
    this.configureParts();
    for (const callback of this.resetCallbacks) callback();
  }

  readPos(register: number): number {
    if (register < POS2) return (this.id >> (8 * register)) & 0xff;
    const readback = this.readbacks.get(register - POS2);
    return readback ? readback() & 0xff : this.registers.readPos(register);
  }

  writePos(register: number, value: number): void {
    this.registers.writePos(register, value);
    if (!isOptionRegister(register)) return;
    this.configureParts();
    for (const callback of this.configureCallbacks) callback();
  }

  decode(space: Space, address: number): Slave | undefined {
    const regions = space === 'io' ? this.regions.io : this.regions.memory;
    for (let index = 0; index < regions.length; index++) {
      if (regions[index].selects(address)) return regions[index];
    }
    return undefined;
  }

  storageAt(start: number, length: number): StoragePlace | undefined {
    return this.regions.memory.find((region) => region.overlaps(start, length))?.storageAt(start, length);
  }

  tellingMemory(): AddressRange[] {
    return this.spans('memory');
  }

  /** A card that never went into a slot has had no run. */
  close(): void {
    if (!this.connector) return;
    try {
      for (const callback of this.endCallbacks.splice(0)) callback();
    } catch (error) {
      throw attributeToSlot(this.connector.slot, error);
    }
  }

  private configureParts(): void {
    for (const part of this.parts) part.configure?.(this.registers.enabled);
    this.connector?.narrowDecode(this.spans('io'), this.spans('memory'));
  }

  private spans(space: Space): AddressRange[] {
    return this.regions[space].flatMap(({ span }) => span ?? []);
  }
}

/** Whether a POS register is one of `pos[0]` to `pos[3]`: ports 102h to 105h. */
export function isOptionRegister(register: number): boolean {
  return register >= POS2 && register < POS2 + OPTION_BYTES;
}
