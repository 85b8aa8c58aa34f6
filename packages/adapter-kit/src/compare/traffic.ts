// Each card's traffic, byte by byte, in a form that the speed and the width of a bus do not change.
import type { CodeLocation, Space } from '@mca-kit/sim';
import type { BusWatcher, CardCycle, DmaTransfer } from './bus-events.ts';
import { isBlockMove, isCodeFetch, type WatchedRun } from './watched-run.ts';

/** These run beside each other, so each is compared alone. */
export type StreamKind = 'processor' | 'dma' | 'bus-master';

const LONGEST_POLL = 8;
const MAX_BYTES_KEPT = 500_000;

export interface TrafficByte {
  readonly space: Space;
  /** A DMA transfer to memory counts as a read of the card. */
  readonly write: boolean;
  /** Absent where it is a buffer's, since DOS puts that elsewhere on another machine. */
  readonly address?: number;
  readonly data: number;
  readonly timeNs: number;
  /** Since the cycle before, polls included. */
  readonly gapNs: number;
  readonly location?: CodeLocation;
}

export function isSameByte(a: TrafficByte, b: TrafficByte): boolean {
  return a.address === b.address && a.data === b.data && a.write === b.write && a.space === b.space;
}

export class Stream {
  readonly bytes: TrafficByte[] = [];
  /** Whether there was more than is kept. */
  isCut: boolean = false;
  private lastNs: number = Number.NEGATIVE_INFINITY;

  constructor(
    readonly slot: number,
    readonly kind: StreamKind,
  ) {}

  add(cycle: Omit<TrafficByte, 'gapNs'>, count: number): void {
    const { bytes } = this;
    const gapNs = cycle.timeNs - this.lastNs;
    this.lastNs = cycle.timeNs;
    this.isCut ||= bytes.length >= MAX_BYTES_KEPT;
    if (this.isCut) return;
    for (let byte = 0; byte < count; byte++) {
      const address = cycle.address === undefined ? undefined : cycle.address + byte;
      bytes.push({ ...cycle, address, data: (cycle.data >>> (8 * byte)) & 0xff, gapNs });
      if (this.kind === 'processor') this.foldPoll();
    }
  }

  /** A faster machine goes round a poll more often, so a round that is like the one before is dropped. */
  private foldPoll(): void {
    const { bytes } = this;
    for (let period = 1; period <= LONGEST_POLL && 2 * period <= bytes.length; period++) {
      const start = bytes.length - period;
      if (!isSameByte(bytes[bytes.length - 1], bytes[start - 1])) continue;
      const round = bytes.slice(start);
      if (
        round.some(({ write }) => !write) &&
        round.every((byte, at) => isSameByte(byte, bytes[start - period + at]))
      ) {
        bytes.length = start;
        return;
      }
    }
  }
}

/** The firmware's own cycles are left out, since each POST looks for ROMs and memory in its own way; so are code fetches. */
export class Traffic implements BusWatcher {
  readonly streams: Stream[] = [];

  constructor(private readonly run: WatchedRun) {}

  cardCycle(cycle: CardCycle): void {
    const { slot, space, write, address, bytes, data } = cycle;
    const { machine } = this.run;
    if (this.run.isInFirmware ? !isBlockMove(machine, cycle) : isCodeFetch(machine, cycle)) return;
    const { location } = machine.processor;
    this.stream(slot, 'processor').add({ space, write, address, data, timeNs: machine.clock.nowNs, location }, bytes);
  }

  dmaTransfer({ slot, toMemory, bytes, data }: DmaTransfer): void {
    this.stream(slot, 'dma').add({ space: 'io', write: !toMemory, data, timeNs: this.run.machine.clock.nowNs }, bytes);
  }

  masterCycle({ slot, space, write, bytes, data }: CardCycle): void {
    this.stream(slot, 'bus-master').add({ space, write, data, timeNs: this.run.machine.clock.nowNs }, bytes);
  }

  stream(slot: number, kind: StreamKind): Stream {
    const found = this.streams.find((stream) => stream.slot === slot && stream.kind === kind);
    if (found) return found;
    this.streams.push(new Stream(slot, kind));
    return this.streams[this.streams.length - 1];
  }
}
