import {
  type Bus,
  type DirectAccess,
  type DirectDevice,
  type DirectStorage,
  lowestSlotIn,
  type PacedBytes,
  slotBit,
} from '@mca-kit/sim';
import { UnseenTransfers } from '../arbitration/unseen-transfers.ts';
import type { Backplane } from '../slot.ts';
import { PROCESSOR_LEVEL } from './cycle.ts';
import type { CycleEngine } from './engine.ts';
import type { SetupPorts } from './setup.ts';
import { REFRESH } from './timing.ts';

/** Offers video memory and a card's plain RAM or ROM, where leaving out their cycles changes nothing that can be seen. */
export class ChannelDirectAccess implements DirectAccess {
  onInvalidate: () => void = () => {};
  private readonly transfers: UnseenTransfers;
  /** Set during `idleUntilTicks`. */
  private idle: { readonly endTicks: number; stop(): boolean } | undefined = undefined;

  constructor(
    private readonly backplane: Backplane,
    private readonly engine: CycleEngine,
    private readonly setup: SetupPorts,
    private readonly bus: Pick<Bus, 'idleUntilTicks'>,
  ) {
    this.transfers = new UnseenTransfers(backplane);
    backplane.decoder.map.onChange = (): void => this.onInvalidate();
  }

  mappingAt(start: number, length: number): DirectStorage | DirectDevice | undefined {
    if (!this.hidesNothing()) return undefined;
    const { board, selectedSlots, feedbackSlots, width, durationTicks: cycleTicks } = this.engine.cycle;
    const { map, slots } = this.backplane.decoder;
    const candidates = map.candidateSlots('memory', start);
    const range = { start, end: start + length - 1 };
    if (board) {
      const decoders = candidates === 0 ? map.boardDecodersIn(range) : [];
      const decode = decoders.length === 1 ? decoders[0].direct : undefined;
      return decode && { decode, cycleTicks };
    }
    const slot = slots[lowestSlotIn(selectedSlots)];
    if (!slot?.enabled || candidates !== slotBit(slot.slot) || feedbackSlots !== selectedSlots) return undefined;
    const place = slot.card.storageAt?.(start, length);
    if (!place || map.boardDecodersIn(range).length > 0) return undefined;
    return {
      storage: place.storage,
      offset: place.offset,
      portBytes: Math.min(width, this.backplane.spec.processorWidth) / 8,
      cycleTicks,
    };
  }

  countCycles(cycles: number): void {
    this.engine.cycleCount += cycles;
    this.setup.feedback = true;
  }

  idleUntilTicks(endTicks: number, stop: () => boolean): void {
    this.idle = { endTicks, stop };
    try {
      this.bus.idleUntilTicks(endTicks, stop);
    } finally {
      this.idle = undefined;
    }
  }

  /** The diskette controller calls this in place of a request. Returns how many of the bytes have moved. */
  moveUnseen(paced: PacedBytes): number {
    const { idle } = this;
    if (!idle || idle.stop() || !this.hidesNothing()) return 0;
    const count = this.transfers.move(paced, idle.endTicks);
    if (count > 0) this.countCycles(2 * count);
    return count;
  }

  /**
   * A refresh waits for a cycle, but not for spent time. The total is the same, unless refresh is so fast that a
   * request is lost, and so is the processor's worst latency once a cycle has waited for a refresh.
   */
  private hidesNothing(): boolean {
    const { observers, decoder, refresh, control } = this.backplane;
    if (observers.list.length > 0 || decoder.followers.length > 0 || refresh.isFast) return false;
    return control.usage.worstLatencyTicks(PROCESSOR_LEVEL) >= REFRESH.duration;
  }
}
