// A channel full of cards, and a mix of cycles to run on it.

import { CARD_ENABLE, FIRST_POS_PORT } from '@mca-kit/adf-parser';
import {
  ADAPTER_SETUP_PORT,
  CARD_SETUP,
  type Card,
  Channel,
  type Connector,
  PosRegisters,
  type Slave,
} from '@mca-kit/mca-bus';
import type { Space } from '@mca-kit/sim';

const SLOTS: readonly number[] = [1, 2, 3, 4, 5, 6, 7, 8];
const PORTS_EACH = 0x10;
const MEMORY_EACH = 0x2000;

function portOf(slot: number): number {
  return 0x300 + slot * PORTS_EACH;
}

function memoryOf(slot: number): number {
  return 0xc0000 + slot * MEMORY_EACH;
}

class LatchCard extends PosRegisters implements Card {
  private latch: number = 0;
  private port: number = 0;
  private memory: number = 0;
  private readonly slave: Slave = {
    width: 16,
    read: (): number => this.latch,
    write: (_address: number, value: number): void => {
      this.latch = value;
    },
  };

  constructor(private readonly narrows: boolean) {
    super(0x6a10);
  }

  connect(connector: Connector): void {
    const [port, memory] = [portOf(connector.slot), memoryOf(connector.slot)];
    [this.port, this.memory] = [port, memory];
    if (!this.narrows) return;
    connector.narrowDecode(
      [{ start: port, end: port + PORTS_EACH - 1 }],
      [{ start: memory, end: memory + MEMORY_EACH - 1 }],
    );
  }

  decode(space: Space, address: number): Slave | undefined {
    const offset = address - (space === 'io' ? this.port : this.memory);
    const size = space === 'io' ? PORTS_EACH : MEMORY_EACH;
    return this.enabled && offset >= 0 && offset < size ? this.slave : undefined;
  }
}

/** Cards that do not narrow their decode are each asked about every cycle, which takes the channel's general path. */
export function fullChannel(narrows: boolean = true): Channel {
  const channel = new Channel();
  for (const slot of SLOTS) {
    channel.insert(slot, new LatchCard(narrows));
    channel.writeIo(ADAPTER_SETUP_PORT, CARD_SETUP | (slot - 1));
    channel.writeIo(FIRST_POS_PORT, CARD_ENABLE);
  }
  channel.writeIo(ADAPTER_SETUP_PORT, 0);
  return channel;
}

/** Port and memory writes to each card in turn, each read back and checked. */
export function runCycles(channel: Channel, cycles: number): void {
  for (let round = 0; round < cycles / 4; round++) {
    const slot = 1 + (round & 7);
    const value = round & 0xff;
    channel.writeIo(portOf(slot), value, 1);
    const fromMemory = channel.readMemory(memoryOf(slot), 1);
    channel.writeMemory(memoryOf(slot), fromMemory, 1);
    if (channel.readIo(portOf(slot), 1) !== value) throw new Error(`slot ${slot} lost a byte`);
  }
}
