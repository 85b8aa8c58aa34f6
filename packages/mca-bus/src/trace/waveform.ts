import { byteMask, EdgeQueue, type EdgeSink, slotBit, slotsIn, type TraceSink } from '@mca-kit/sim';
import type { Cycle } from '../cycles/cycle.ts';
import {
  type DrivePin,
  driveAddress,
  driveCommand,
  laneShift,
  releaseCommand,
  releaseStatus,
} from '../cycles/edges.ts';
import { DELAY, EDGE, REFRESH, readDataAt, readyAt } from '../cycles/timing.ts';
import type { LineChange, RefreshEvent } from '../observer.ts';
import type { TraceEvent } from './events.ts';
import { SIGNALS, SLOT_SIGNALS } from './signals.ts';

const INDEX: Readonly<Record<string, number>> = Object.fromEntries(SIGNALS.map(({ name }, index) => [name, index]));

function slotSignal(name: (typeof SLOT_SIGNALS)[number], slot: number): number {
  return INDEX['-CD_SETUP_1'] + (slot - 1) * SLOT_SIGNALS.length + SLOT_SIGNALS.indexOf(name);
}

/** Draws events, live or recorded, in the order in which they came. The last edges reach the sink at `finish`. */
export class WaveformBuilder implements TraceSink<TraceEvent> {
  private readonly queue: EdgeQueue;

  constructor(sink: EdgeSink) {
    this.queue = new EdgeQueue(SIGNALS, sink);
  }

  record(event: TraceEvent): void {
    const { queue } = this;
    queue.advance(event.atTicks);
    if (event.type === 'cycle') this.drawCycle(event.cycle);
    else if (event.type === 'refresh') this.drawRefresh(event.atTicks, event.refresh);
    else if (event.type === 'line') this.drawLine(event.atTicks, event.change);
    else if (event.type === 'contest') this.drawContest(event.atTicks, event.contest.rounds);
    else if (event.type === 'grant') queue.set(event.atTicks, INDEX['ARB/-GNT'], 0);
  }

  finish(): void {
    this.queue.finish();
  }

  private drawCycle(cycle: Cycle): void {
    const drive: DrivePin = (atTicks, pin, value, floating) => {
      const signal = pin === '-CD_SETUP' ? slotSignal(pin, cycle.setupSlot) : INDEX[pin];
      this.queue.set(cycle.startTicks + atTicks, signal, value, floating);
    };
    driveAddress(cycle, drive);
    driveCommand(cycle, drive);
    releaseStatus(cycle, drive);
    if (!cycle.write && !cycle.cutOff && (cycle.board || cycle.selectedSlots !== 0)) {
      const shift = laneShift(cycle.width, cycle.address);
      drive(readDataAt(cycle), 'D', cycle.data << shift, ~(byteMask(cycle.bytes) << shift));
    }
    releaseCommand(cycle, drive);
    this.drawAnswer(cycle);
  }

  private drawAnswer(cycle: Cycle): void {
    const pulse = (signal: number, from: number, to: number = cycle.durationTicks): void => {
      this.queue.set(cycle.startTicks + from, signal, 0);
      this.queue.set(cycle.startTicks + Math.min(to, cycle.durationTicks), signal, 1);
    };
    for (const slot of slotsIn(cycle.selectedSlots)) {
      if (cycle.feedbackSlots & slotBit(slot)) pulse(slotSignal('-CD_SFDBK', slot), EDGE.selected);
      if (cycle.width >= 16) pulse(slotSignal('-CD_DS_16', slot), EDGE.selected);
      if (cycle.width === 32) pulse(slotSignal('-CD_DS_32', slot), EDGE.selected);
      if (cycle.waitTicks > 0) pulse(slotSignal('CD_CHRDY', slot), EDGE.notReady, readyAt(cycle));
    }
    if (cycle.width >= 16) pulse(INDEX['-DS_16_RTN'], EDGE.selected);
    if (cycle.width === 32) pulse(INDEX['-DS_32_RTN'], EDGE.selected);
    if (cycle.waitTicks > 0) pulse(INDEX.CHRDYRTN, EDGE.notReady, readyAt(cycle));
    if (cycle.kind === 'matched') pulse(INDEX['-MMCR'], EDGE.matchedRequest);
  }

  private drawRefresh(startTicks: number, { cycle, raisesArbitrate, dueTicks }: RefreshEvent): void {
    const { queue } = this;
    queue.pull(dueTicks, INDEX['-PREEMPT'], true);
    queue.pull(cycle.startTicks, INDEX['-PREEMPT'], false);
    if (raisesArbitrate) {
      queue.set(startTicks + DELAY.recovery, INDEX['ARB/-GNT'], 1);
      queue.set(startTicks + REFRESH.duration, INDEX['ARB/-GNT'], 0);
    }
    this.drawCycle(cycle);
  }

  private drawContest(startTicks: number, rounds: readonly number[]): void {
    this.queue.set(startTicks, INDEX['ARB/-GNT'], 1);
    for (const [round, lines] of rounds.entries()) {
      this.queue.set(startTicks + (round + 1) * DELAY.settling, INDEX.ARB, lines);
    }
  }

  private drawLine(atTicks: number, { line, active }: LineChange): void {
    if (line === 'CHRESET') this.queue.set(atTicks, INDEX.CHRESET, Number(active));
    else this.queue.pull(atTicks, INDEX[`-${line}`], active);
  }
}
