/**
 * The diskette's DMA while the processor is halted and nothing watches. Until the next alarm, nobody can tell when a
 * byte moves, so the bytes move at once and only their time is worked out. Each would have been: an arbitration, a
 * read and a write cycle, and a second arbitration that the processor wins.
 */
import { nsToTicks, type PacedBytes } from '@mca-kit/sim';
import { PROCESSOR_LEVEL } from '../cycles/cycle.ts';
import { DMA_PACE, REFRESH } from '../cycles/timing.ts';
import type { Backplane } from '../slot.ts';
import { ARBITRATION_TICKS } from './control-point.ts';
import { DISKETTE_LEVEL } from './requests.ts';

const TRANSFER_TICKS: number = DMA_PACE.defaultCycle + DMA_PACE.boardMemoryCycle;
/** At this pace, a byte is over long before the next is due, and no refresh is lost. */
const SHORTEST_BYTE_TICKS: number = nsToTicks(8000);

export class UnseenTransfers {
  /** When the next refresh is due, and when the channel is free of the last refresh or arbitration. */
  private dueTicks: number = 0;
  private freeTicks: number = 0;
  /** Of the byte that is being worked out. */
  private arbitrationTicks: number = 0;

  constructor(private readonly backplane: Backplane) {}

  /** Moves those of the bytes that are over before `endTicks`, but never a block's last. Returns how many. */
  move({ field, index, toMemory, byteTicks }: PacedBytes, endTicks: number): number {
    const { clock, control, decoder, refresh, requests } = this.backplane;
    const { ram } = decoder.map;
    const channel = requests.dma.channelAt(DISKETTE_LEVEL);
    const isFree = !control.busy && !control.register.masked && control.holdUntilTicks <= clock.nowTicks;
    if (!ram || !channel || !isFree || byteTicks < SHORTEST_BYTE_TICKS || refresh.dueTicks < clock.nowTicks) return 0;
    // A card that has not narrowed its decode would be asked about each I/O cycle.
    if (decoder.candidateSlots('io', 0) !== 0) return 0;

    const bytes = field.subarray(index);
    const start = channel.memoryAddress.current;
    let count = Math.min(bytes.length, channel.plainTransfers(toMemory));
    // Board memory comes in whole pages, and a field is shorter than one.
    if (!ram.contains(start) || !ram.contains(start + count - 1)) return 0;
    count = this.bookTime(count, byteTicks, Math.min(endTicks, clock.nextAlarmTicks));
    for (let done = 0; done < count; done++) {
      if (toMemory) ram.write(start + done, bytes[done], 1);
      else bytes[done] = ram.read(start + done, 1);
    }
    channel.countTransfers(count);
    return count;
  }

  /** Refresh itself is left to run as time passes, since it ends up as it would have. */
  private bookTime(most: number, byteTicks: number, endTicks: number): number {
    const { clock, control, refresh, spec } = this.backplane;
    const { usage } = control;
    const lastGrantTicks = endTicks - nsToTicks(spec.boardMemoryCycleNs);
    this.dueTicks = refresh.dueTicks;
    this.freeTicks = refresh.lastStartTicks + REFRESH.duration;
    for (let count = 0; count < most; count++) {
      const requestTicks = clock.nowTicks + count * byteTicks;
      while (this.dueTicks < requestTicks) this.runRefresh(this.dueTicks);
      this.arbitrationTicks = 0;
      const grantTicks = this.arbitrate(Math.max(requestTicks, this.freeTicks));
      if (this.arbitrate(grantTicks + TRANSFER_TICKS) >= lastGrantTicks) return count;
      usage.arbitrationTicks += this.arbitrationTicks;
      usage.granted(DISKETTE_LEVEL, 0);
      usage.waited(DISKETTE_LEVEL, grantTicks - requestTicks);
      usage.owned(DISKETTE_LEVEL, TRANSFER_TICKS);
      usage.granted(PROCESSOR_LEVEL, 0);
    }
    return most;
  }

  /** As `ControlPoint` does. Gives the time of the grant. */
  private arbitrate(startTicks: number): number {
    const { extended, processorCycles } = this.backplane.control.register;
    const waitsForRefresh = processorCycles && this.dueTicks <= startTicks;
    let grantTicks = startTicks + ARBITRATION_TICKS * (extended ? 2 : 1) + (waitsForRefresh ? REFRESH.duration : 0);
    if (this.dueTicks <= grantTicks) {
      this.runRefresh(Math.max(this.dueTicks, startTicks));
      grantTicks = Math.max(grantTicks, this.freeTicks);
      this.arbitrationTicks -= REFRESH.duration;
    }
    this.arbitrationTicks += grantTicks - startTicks;
    return grantTicks;
  }

  private runRefresh(startTicks: number): void {
    this.freeTicks = startTicks + REFRESH.duration;
    this.dueTicks += this.backplane.refresh.periodTicks;
  }
}
