import { type Space, slotsIn, ticksToNs } from '@mca-kit/sim';
import type { ChannelSpec } from '../board.ts';
import type { Width } from '../card.ts';
import { type CycleKind, DMA_PACE, type Pace } from './timing.ts';

export const PROCESSOR_LEVEL = 0xf;

/** Whoever runs a cycle. */
export interface Master {
  readonly kind: 'processor' | 'dma' | 'bus-master';
  /** The arbitration level at which it holds the channel: 15 for the processor. */
  readonly level: number;
  /** The card that won the channel, or 0 for the system board. */
  readonly slot: number;
  /** @internal */
  readonly pace: Pace;
  /** @internal */
  readonly width: 16 | 32;
}

/** The DMA controller runs refresh cycles. */
const REFRESH_MASTER: Master = { kind: 'dma', pace: DMA_PACE, width: 16, level: PROCESSOR_LEVEL, slot: 0 };

/** One cycle on the channel. The channel reuses the object: `copy` it to keep it. */
export class Cycle {
  kind: CycleKind = 'default';
  master: Master = REFRESH_MASTER;
  space: Space = 'memory';
  write: boolean = false;
  address: number = 0;
  /** How many bytes moved. */
  bytes: number = 1;
  /** The width of the slave. */
  width: Width = 8;
  /** Whether the DMA controller pulsed -TC. */
  terminalCount: boolean = false;

  /** @internal */
  startTicks: number = 0;
  /** @internal */
  durationTicks: number = 0;
  /** @internal */
  waitTicks: number = 0;
  /** @internal */
  pace: Pace = DMA_PACE;
  /** @internal A board with no 32-bit slot has no D16-D31, -BE or TR 32. */
  channelWidth: 16 | 32 = 32;
  /** @internal */
  cutOff: boolean = false;
  /** @internal How many bytes the master enabled. */
  offeredBytes: number = 1;
  /** @internal In a write, all that the master enabled. */
  offeredData: number = 0;
  /** @internal Signed, so that it stays a small integer. */
  signedData: number = 0;
  /** @internal The cards that answered. Bit 0 is slot 1. */
  selectedSlots: number = 0;
  /** @internal The cards that drove -CD SFDBK. */
  feedbackSlots: number = 0;
  /** @internal Whether something on the system board answered. */
  board: boolean = false;
  /** @internal The slot whose -CD SETUP is active, or 0. */
  setupSlot: number = 0;

  /** The bytes that moved, little-endian and unsigned. */
  get data(): number {
    return this.signedData >>> 0;
  }

  /** The slots that answered, with 0 for the system board. */
  get answeredBy(): number[] {
    return [...(this.board ? [0] : []), ...slotsIn(this.selectedSlots)];
  }

  /** Whether any card drove -CD SFDBK. */
  get feedback(): boolean {
    return this.feedbackSlots !== 0;
  }

  get startNs(): number {
    return ticksToNs(this.startTicks);
  }

  get durationNs(): number {
    return ticksToNs(this.durationTicks);
  }

  /** How long CD CHRDY was inactive. */
  get waitNs(): number {
    return ticksToNs(this.waitTicks);
  }

  copy(): Cycle {
    const copy = Object.assign(new Cycle(), this);
    const { kind, pace, width, level, slot } = this.master;
    copy.master = { kind, pace, width, level, slot };
    return copy;
  }
}

/** A cycle record for this board. */
export function cycleOn({ slots }: ChannelSpec): Cycle {
  const cycle = new Cycle();
  cycle.channelWidth = slots.some(({ width }) => width === 32) ? 32 : 16;
  return cycle;
}
