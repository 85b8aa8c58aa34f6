/**
 * The Model 80's memory registers: Split Address (E0h), Memory Encoding (E1h), and Memory Control and Memory Card
 * Definition (POS 3). Source: Model 80 Technical Reference, "System Board Memory Setup" and its six memory maps.
 * Where the manual calls a setting invalid or reserved, each bit simply does its own job.
 */

import { ROM_ADDRESS } from '@mca-kit/pc';
import { type AddressRange, KB, MB, OPEN_BUS, type PortDevice } from '@mca-kit/sim';
import { type MemoryController, type MemorySettings, stackBlocks } from './memory-controller.ts';

const SPLIT_ADDRESS_PORT = 0xe0;
const ENCODING_PORT = 0xe1;
const POS_MEMORY = 3;

const SPLIT_MEGABYTE = 0x0f;

/** EN1 and EN3, for connectors 1 and 2. */
const ENCODING_CARD_OFF: readonly number[] = [0x10, 0x40];
const ENCODING_SPLIT_OFF = 0x08;
const ENCODING_512K = 0x04;
const ENCODING_ROM_ON = 0x02;
const ENCODING_PARITY_OFF = 0x01;
const ENCODING_RESERVED = 0xa0;

const CONTROL_NORMAL_REFRESH = 0x02;
const DEFINITION_NO_CARD_2 = 0x0c;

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

  private encoding: number = 0xff;
  private splitAddress: number = 0xff;
  private control: number = CONTROL_NORMAL_REFRESH;

  /** Each of the two connectors takes a card of 1 MB. */
  constructor(
    private readonly installedMb: number,
    private readonly changed: () => void,
  ) {}

  reset(): void {
    this.encoding = this.splitAddress = 0xff;
    this.control = CONTROL_NORMAL_REFRESH;
    this.changed();
  }

  enableAll(): void {
    this.encoding = ENCODING_RESERVED | ENCODING_ROM_ON | (this.installedMb > 1 ? 0 : ENCODING_CARD_OFF[1]);
    this.splitAddress = this.installedMb;
    this.changed();
  }

  readPos(register: number): number {
    if (register !== POS_MEMORY) return OPEN_BUS;
    return this.installedMb > 1 ? 0 : DEFINITION_NO_CARD_2;
  }

  writePos(register: number, value: number): void {
    if (register !== POS_MEMORY) return;
    this.control = value;
    this.changed();
  }

  layout(): MemorySettings {
    const { encoding } = this;
    const blocks = ENCODING_CARD_OFF.slice(0, this.installedMb).flatMap((off, card) =>
      encoding & off ? [] : card * MB,
    );
    const baseBytes = (encoding & ENCODING_512K ? 512 : 640) * KB;
    const windows = stackBlocks(blocks, baseBytes);
    const splitAddress = (this.splitAddress & SPLIT_MEGABYTE) * MB;
    if (blocks.length > 0 && !(encoding & ENCODING_SPLIT_OFF) && splitAddress > 0) {
      windows.push({ address: splitAddress, offset: blocks[0] + baseBytes, length: MB - baseBytes });
    }
    const replacesRom = blocks.length > 0 && !(encoding & ENCODING_ROM_ON);
    return {
      windows,
      shadow: replacesRom ? { offset: blocks[0] + ROM_ADDRESS, takesReads: true, takesWrites: true } : undefined,
      ramWaitStates: 1,
      romWaitStates: 1,
      checksParity: !(encoding & ENCODING_PARITY_OFF),
      fastRefresh: !(this.control & CONTROL_NORMAL_REFRESH),
    };
  }
}
