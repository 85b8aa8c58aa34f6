/**
 * The Model 65 SX's memory registers: Memory Enable (POS 3), Memory Presence (POS 4) and Memory Control (POS 5).
 * Source: Model 65 SX Technical Reference, "System-Board Setup" and "System-Memory Map".
 * Not modelled: page hits and misses. Every RAM cycle takes the middle one of the three possible lengths.
 */

import { ROM_ADDRESS } from '@mca-kit/pc';
import { KB, MB, OPEN_BUS } from '@mca-kit/sim';
import { type MemoryController, type MemorySettings, splitBlock, stackBlocks } from './memory-controller.ts';

const POS_ENABLE = 3;
const POS_PRESENCE = 4;
const POS_CONTROL = 5;

const ENABLE_RAM = 0x01;
const PRESENCE_ENABLES = 0x0f;
const CONTROL_SPLIT_OFF = 0x20;
const CONTROL_ROM_ON = 0x10;
const CONTROL_FAST = 0x08;
const CONTROL_CONNECTOR = 0x07;

/** Memory card IDs by size in MB, for 80 ns cards. */
const CARD_IDS: Readonly<Record<number, number>> = { 0: 0xf, 1: 0x6, 2: 0x5, 4: 0x7 };
const BASE_BYTES = 640 * KB;

export class Model65MemoryController implements MemoryController {
  private readonly cardsMb: readonly number[];
  private enable: number = 0;
  private blockEnables: number[] = [0, 0];
  private control: number = CONTROL_SPLIT_OFF | CONTROL_ROM_ON;

  /** Each of the two connectors takes a card of 1, 2 or 4 MB. The larger goes into connector 1. */
  constructor(
    installedMb: number,
    private readonly changed: () => void,
  ) {
    const firstMb = [4, 2].find((size) => size <= installedMb) ?? 1;
    this.cardsMb = [firstMb, installedMb - firstMb];
  }

  reset(): void {
    this.enable = 0;
    this.blockEnables = [0, 0];
    this.control = CONTROL_SPLIT_OFF | CONTROL_ROM_ON;
    this.changed();
  }

  enableAll(): void {
    this.enable = ENABLE_RAM;
    this.blockEnables = this.cardsMb.map((size) => (1 << size) - 1);
    this.control = CONTROL_ROM_ON | CONTROL_FAST;
    this.changed();
  }

  readPos(register: number): number {
    const connector = this.control & CONTROL_CONNECTOR;
    if (register === POS_ENABLE) return this.enable;
    if (register === POS_CONTROL) return this.control;
    if (register !== POS_PRESENCE || connector >= this.cardsMb.length) return OPEN_BUS;
    return (CARD_IDS[this.cardsMb[connector]] << 4) | this.blockEnables[connector];
  }

  writePos(register: number, value: number): void {
    if (register === POS_ENABLE) this.enable = value;
    else if (register === POS_CONTROL) this.control = value;
    else if (register === POS_PRESENCE) this.blockEnables[this.control & CONTROL_CONNECTOR] = value & PRESENCE_ENABLES;
    this.changed();
  }

  layout(): MemorySettings {
    const blocks = this.enable & ENABLE_RAM ? this.enabledBlocks() : [];
    const windows = stackBlocks(blocks, BASE_BYTES);
    // Only the very first megabyte can be split.
    const isSplit = blocks[0] === 0 && !(this.control & CONTROL_SPLIT_OFF);
    const romOn = (this.control & CONTROL_ROM_ON) !== 0;
    if (isSplit) windows.push(splitBlock(blocks.length * MB, 0, BASE_BYTES, romOn));
    return {
      windows,
      shadow: isSplit ? { offset: ROM_ADDRESS, takesReads: !romOn, takesWrites: romOn } : undefined,
      ramWaitStates: this.control & CONTROL_FAST ? 1 : 2,
      romWaitStates: 3,
      checksParity: true,
      fastRefresh: false,
    };
  }

  private enabledBlocks(): number[] {
    const enabled = this.cardsMb.flatMap((size, connector) =>
      Array.from({ length: size }, (_, block) => (this.blockEnables[connector] >> block) & 1),
    );
    return enabled.flatMap((isOn, block) => (isOn ? block * MB : []));
  }
}
