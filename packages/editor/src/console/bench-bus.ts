// What the console needs of a bench that differs between the buses, and the Micro Channel's side of that.
import { type BenchBase, type CardBench, type DmaBlock, startDmaBlock, stopDma } from '@mca-kit/adapter-kit';
import type { IsaEvent } from '@mca-kit/isa-bus';
import { PinCard, type TraceEvent } from '@mca-kit/mca-bus';
import type { BusReading } from '../machine/develop.ts';
import { CHANNEL_READING } from '../machine/events.ts';

export type BenchEvent = TraceEvent | IsaEvent;

export interface BenchBus {
  readonly bench: BenchBase;
  /** The card has jumpers in place of POS, and its levels are DMA channels. */
  readonly isIsa: boolean;
  readonly reading: BusReading<BenchEvent>;
  canMaster(): boolean;
  /** Returns a function that stops it. */
  watchCycles(see: (cycle: Extract<BenchEvent, { type: 'cycle' }>['cycle']) => void): () => void;
  /** Makes the board ready for a request: of a DMA slave, or else of a bus master. */
  open(block: DmaBlock, isSlave: boolean): void;
  serves(level: number): boolean;
  close(level: number): void;
}

export function channelBenchBus(bench: CardBench): BenchBus {
  const { card, channel } = bench;
  return {
    bench,
    isIsa: false,
    reading: CHANNEL_READING,
    canMaster: () =>
      card instanceof PinCard
        ? card.pinModel.outputs.includes('-CMD')
        : card.authorship?.own.has('bus-master') === true,
    watchCycles: (cycle) => channel.observe({ cycle }),
    // A bus master must find no DMA channel at its level.
    open: (block, isSlave) => void (isSlave && startDmaBlock(channel, block)),
    serves: (level) => channel.dma.serves(level),
    close: () => stopDma(channel),
  };
}
