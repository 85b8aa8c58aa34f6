import { CARD_ENABLE } from '@mca-kit/adf-parser';
import { type LocalArbiter, POS2 } from '@mca-kit/mca-bus';
import { OPEN_BUS } from '@mca-kit/sim';
import { type CardBench, DMA_BUFFER } from '../bench/card-bench.ts';
import { OTHER_CHANNEL, startDmaBlock } from '../bench/dma-block.ts';

export const RIVAL_SLOT = 2;
/** A port of the system board at which the bench has nothing. */
export const UNUSED_PORT = 0xef;

/** A bus master that competes with the card. It reads a port each time that it wins, and asks until it is stopped. */
export class Rival {
  private arbiter: LocalArbiter | undefined;
  private slave: LocalArbiter | undefined;

  constructor(private readonly bench: CardBench) {
    bench.channel.insert(RIVAL_SLOT, {
      connect: (connector) => {
        connector.narrowDecode([], []);
        this.arbiter = connector.busMaster({ width: 16, transfer: (bus) => void bus.readIo(UNUSED_PORT, 1) });
        this.arbiter.fairness = 'off';
        const terminalCount = (): void => this.slave?.release();
        this.slave = connector.dmaSlave({ width: 8, read: () => OPEN_BUS, write: () => {}, terminalCount });
        this.slave.fairness = 'off';
      },
      reset: () => {},
      decode: () => undefined,
      readPos: () => OPEN_BUS,
      writePos: () => {},
    });
  }

  /** Needed after each channel reset. It takes setup cycles, which `start` does not. */
  enable(): void {
    this.bench.writeSetup(POS2, CARD_ENABLE, RIVAL_SLOT);
  }

  start(level: number): void {
    if (!this.arbiter) return;
    this.arbiter.level = level;
    this.arbiter.request();
  }

  /** Takes a block as a DMA slave, one transfer at a time, up to -TC. */
  startBlock(level: number, transfers: number, toCard: boolean): void {
    if (!this.slave) return;
    const block = { level, toCard, width: 8, port: UNUSED_PORT, address: DMA_BUFFER, transfers } as const;
    startDmaBlock(this.bench.channel, block, OTHER_CHANNEL);
    this.slave.level = level;
    this.slave.request();
  }

  get isInBlock(): boolean {
    return this.slave?.requesting ?? false;
  }

  stop(): void {
    this.arbiter?.release();
  }
}
