/**
 * The Model 80's memory registers: Split Address (E0h), Memory Encoding (E1h), and Memory Control and Memory Card
 * Definition (POS 3). Source for the Type 1 board: Model 80 Technical Reference, "System Board Memory Setup" and its six
 * memory maps. Where the manual calls a setting invalid or reserved, each bit simply does its own job.
 * The Type 2 board is not in the manual: it is what IBM's POST for it needs. Not modelled: its page hits and misses.
 */

import { ROM_ADDRESS } from '@mca-kit/pc';
import { type AddressRange, KB, MB, OPEN_BUS, type PortDevice } from '@mca-kit/sim';
import { type MemoryController, type MemorySettings, splitBlock, stackBlocks } from './memory-controller.ts';

const SPLIT_ADDRESS_PORT = 0xe0;
const ENCODING_PORT = 0xe1;
const POS_MEMORY = 3;

const SPLIT_MEGABYTE = 0x0f;

const ENCODING_SPLIT_OFF = 0x08;
const ENCODING_512K = 0x04;
const ENCODING_ROM_ON = 0x02;
const ENCODING_PARITY_OFF = 0x01;
const MEGABYTES_OFF = 0xf0f0;

const CONTROL_NORMAL_REFRESH = 0x02;

export interface Model80Board {
  readonly cardMb: number;
  /** POS 3, which describes the cards: with one, and with two. */
  readonly definitions: readonly [number, number];
  /** The bit that turns each megabyte off, with E0h as the high byte and E1h as the low. */
  readonly megabyteOff: readonly number[];
  /** Writes go under the ROM while it is on, and the copy is then read-only and no part of the split block. */
  readonly copiesRom: boolean;
  readonly romWaitStates: number;
}

export const TYPE_1: Model80Board = {
  cardMb: 1,
  definitions: [0x0c, 0x00],
  megabyteOff: [0x10, 0x40],
  copiesRom: false,
  romWaitStates: 1,
};

export const TYPE_2: Model80Board = {
  cardMb: 2,
  definitions: [0xfe, 0xfa],
  megabyteOff: [0x10, 0x20, 0x1000, 0x2000],
  copiesRom: true,
  romWaitStates: 3,
};

export class Model80MemoryController implements MemoryController {
  readonly ports: AddressRange & PortDevice = {
    start: SPLIT_ADDRESS_PORT,
    end: ENCODING_PORT,
    read: (port: number): number => (port === ENCODING_PORT ? this.encoding : this.splitAddress),
    write: (port: number, value: number): void => {
      if (port === ENCODING_PORT) this.encoding = value;
      else this.splitAddress = value;
      this.changed();
    },
  };

  /** Of the megabytes that are installed. */
  private readonly megabyteOff: readonly number[];
  private encoding: number = 0xff;
  private splitAddress: number = 0xff;
  private control: number = CONTROL_NORMAL_REFRESH;

  /** Each of the two connectors takes one card. */
  constructor(
    private readonly board: Model80Board,
    private readonly installedMb: number,
    private readonly changed: () => void,
  ) {
    this.megabyteOff = board.megabyteOff.slice(0, installedMb);
  }

  reset(): void {
    this.encoding = this.splitAddress = 0xff;
    this.control = CONTROL_NORMAL_REFRESH;
    this.changed();
  }

  enableAll(): void {
    const unused = this.megabyteOff.reduce((bits, off) => bits & ~off, MEGABYTES_OFF);
    this.encoding = (unused & 0xff) | ENCODING_ROM_ON;
    this.splitAddress = (unused >> 8) | this.installedMb;
    this.changed();
  }

  readPos(register: number): number {
    const { cardMb, definitions } = this.board;
    return register === POS_MEMORY ? definitions[this.installedMb / cardMb - 1] : OPEN_BUS;
  }

  writePos(register: number, value: number): void {
    if (register !== POS_MEMORY) return;
    this.control = value;
    this.changed();
  }

  layout(): MemorySettings {
    const { encoding } = this;
    const { copiesRom, romWaitStates } = this.board;
    const blocks = this.megabyteOff.flatMap((off, block) =>
      ((this.splitAddress << 8) | encoding) & off ? [] : block * MB,
    );
    const baseBytes = (encoding & ENCODING_512K ? 512 : 640) * KB;
    const windows = stackBlocks(blocks, baseBytes);
    const splitAddress = (this.splitAddress & SPLIT_MEGABYTE) * MB;
    if (blocks.length > 0 && !(encoding & ENCODING_SPLIT_OFF) && splitAddress > 0) {
      windows.push(splitBlock(splitAddress, blocks[0], baseBytes, !copiesRom));
    }
    const romOn = (encoding & ENCODING_ROM_ON) !== 0;
    const shadow = { offset: blocks[0] + ROM_ADDRESS, takesReads: !romOn, takesWrites: romOn === copiesRom };
    return {
      windows,
      shadow: blocks.length > 0 ? shadow : undefined,
      ramWaitStates: 1,
      romWaitStates,
      checksParity: !(encoding & ENCODING_PARITY_OFF),
      fastRefresh: !(this.control & CONTROL_NORMAL_REFRESH),
    };
  }
}
