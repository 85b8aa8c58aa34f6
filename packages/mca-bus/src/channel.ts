import {
  AudioLine,
  Clock,
  checkedTicks,
  type MasterPort,
  SharedLine,
  type Size,
  type Space,
  ticksToNs,
} from '@mca-kit/sim';
import { ARBITRATION_PORT } from './arbitration/arbitration-register.ts';
import { ControlPoint } from './arbitration/control-point.ts';
import { Requests } from './arbitration/requests.ts';
import { type ChannelContext, type ChannelSpec, MODEL_80_CHANNEL } from './board.ts';
import { BoardSide } from './board-side.ts';
import type { Card } from './card.ts';
import { type Cycle, type Master, PROCESSOR_LEVEL } from './cycles/cycle.ts';
import { ChannelDirectAccess } from './cycles/direct-access.ts';
import { CycleEngine } from './cycles/engine.ts';
import { ADAPTER_SETUP_PORT, BOARD_SETUP_PORT, FEEDBACK_PORT, SetupPorts } from './cycles/setup.ts';
import { processorPace, REFRESH } from './cycles/timing.ts';
import { DMA_PORTS, DmaController } from './dma/dma-controller.ts';
import { checkResetPulse } from './monitor/cycle-checks.ts';
import { Monitor } from './monitor/monitor.ts';
import { type LineChange, type LineName, type Observer, Observers } from './observer.ts';
import { Refresh } from './refresh.ts';
import { type Backplane, Slot } from './slot.ts';
import type { Utilisation } from './utilisation.ts';

const IRQ_LINES = 16;
const MAX_SLOTS = 8;

/**
 * The Micro Channel, seen from the processor's place. Every read, write, spend and idle moves the clock, fires its
 * alarms, and lets refresh, DMA and bus masters take their turns. None of them may be called from an alarm or a card.
 */
export class Channel implements MasterPort {
  readonly board: BoardSide;
  readonly monitor: Monitor;
  /** @internal */
  readonly dma: DmaController = new DmaController();
  /** @internal */
  readonly audio: AudioLine = new AudioLine();
  /** @internal */
  readonly direct: ChannelDirectAccess;
  private readonly backplane: Backplane;
  private readonly engine: CycleEngine;
  private readonly refresh: Refresh;
  private readonly control: ControlPoint;
  private readonly setup: SetupPorts;
  private readonly processor: Master;
  private readonly startTicks: number;
  /** When CHRESET went active, while it is. */
  private resetSinceNs: number | undefined = undefined;
  /** Set while a call is moving the clock. */
  private moving: boolean = false;

  constructor(
    readonly clock: Clock = new Clock(),
    readonly spec: ChannelSpec = MODEL_80_CHANNEL,
  ) {
    if (spec.slots.length > MAX_SLOTS) throw new RangeError(`port 96h selects at most ${MAX_SLOTS} slots`);
    const observers = new Observers();
    this.monitor = new Monitor(clock, observers);
    const context: ChannelContext = { spec, clock, observers, monitor: this.monitor };
    const requests = new Requests(context, this.dma);
    this.setup = new SetupPorts((active) => this.followResetBit(active));
    this.engine = new CycleEngine(context, this.setup);
    this.refresh = new Refresh(context);
    this.control = new ControlPoint(context, this.engine, requests, this.refresh);
    this.processor = {
      kind: 'processor',
      pace: processorPace(spec),
      width: spec.processorWidth,
      level: PROCESSOR_LEVEL,
      slot: 0,
    };
    this.startTicks = clock.nowTicks;

    const probe = (line: LineName, active: boolean, slot: number): void =>
      observers.line(line, active, slot, clock.nowTicks);
    const irqs = Array.from(
      { length: IRQ_LINES },
      (_, level) => new SharedLine<LineName>(`IRQ${level}`, (active) => this.board.onIrq(level, active), probe),
    );
    const channelCheck = new SharedLine<LineName>('CHCK', (active) => this.board.onChannelCheck(active), probe);
    const { engine, refresh, control, audio } = this;
    this.backplane = { ...context, decoder: engine.decoder, refresh, control, requests, irqs, channelCheck, audio };
    this.direct = new ChannelDirectAccess(this.backplane, engine, this.setup, this);
    this.board = new BoardSide(this.backplane, this.setup, this.direct);
    this.board.attachPorts(ARBITRATION_PORT, ARBITRATION_PORT, this.control.register);
    for (const { start, end } of DMA_PORTS) this.board.attachPorts(start, end, this.dma);
    for (const port of [FEEDBACK_PORT, BOARD_SETUP_PORT, ADAPTER_SETUP_PORT]) {
      this.board.attachPorts(port, port, this.setup);
    }
  }

  /** The latest cycle but for refresh. After a read or write, it is the last cycle of that access. */
  get lastCycle(): Readonly<Cycle> {
    return this.engine.cycle;
  }

  /** @internal */
  get wasAnswered(): boolean {
    return this.engine.cycle.board || this.engine.cycle.selectedSlots !== 0;
  }

  /** Bit n is set while IRQ n is active. */
  get irqLines(): number {
    return this.backplane.irqs.reduce((mask, line, level) => (line.active ? mask | (1 << level) : mask), 0);
  }

  /** Whether -CHCK is active. */
  get channelCheck(): boolean {
    return this.backplane.channelCheck.active;
  }

  /** Connects and resets a card. Throws a RangeError if the slot is taken or does not exist. */
  insert(slot: number, card: Card): void {
    const spec = this.spec.slots[slot - 1];
    if (!spec) throw new RangeError(`there is no slot ${slot}: the slots are 1 to ${this.spec.slots.length}`);
    if (this.engine.decoder.slots[slot]) throw new RangeError(`slot ${slot} already holds a card`);
    new Slot(this.backplane, slot, spec, card).plugIn();
  }

  /** A system reset, which takes no time: the DMA controller and the channel's ports are cleared, and CHRESET pulses. */
  reset(): void {
    this.dma.reset();
    this.control.reset();
    this.setup.reset();
    if (this.resetSinceNs === undefined) this.driveChannelReset(true);
    this.driveChannelReset(false);
  }

  readIo(port: number, size: Size = 1): number {
    return this.access('io', false, port, 0, size) >>> 0;
  }

  writeIo(port: number, value: number, size: Size = 1): void {
    this.access('io', true, port, value | 0, size);
  }

  readMemory(address: number, size: Size = 1): number {
    return this.access('memory', false, address, 0, size) >>> 0;
  }

  writeMemory(address: number, value: number, size: Size = 1): void {
    this.access('memory', true, address, value | 0, size);
  }

  /**
   * The processor has worked for this long without a channel cycle. The clock moves by that, and by whatever refresh
   * and other owners took meanwhile. Spending a and then b is the same as spending a + b.
   */
  spendNs(ns: number): void {
    this.spendTicks(checkedTicks(ns));
  }

  /** @internal */
  spendTicks(ticks: number): void {
    const { clock } = this;
    const endTicks = clock.nowTicks + ticks;
    const isUneventful = endTicks < this.refresh.dueTicks && endTicks < clock.nextAlarmTicks;
    if (isUneventful && !this.control.busy && !this.moving) clock.advanceTicks(ticks);
    else this.spendAmongEvents(ticks);
  }

  /**
   * How much the processor can spend before an alarm or another owner may change what it sees: more than 0, and
   * Infinity if nothing is due. Any access may shorten it.
   */
  get quietNs(): number {
    return ticksToNs(this.processorTicksBefore(Number.POSITIVE_INFINITY));
  }

  /** @internal */
  processorTicksBefore(limitTicks: number): number {
    if (this.control.busy) return 1;
    return Math.max(1, this.refresh.freeTicksBefore(Math.min(limitTicks, this.clock.nextAlarmTicks)));
  }

  /**
   * Lets time pass with the processor halted or absent. A refresh or a transfer in progress is finished first, so the
   * clock may move a little further.
   */
  idleNs(ns: number): void {
    this.idleUntilTicks(this.clock.nowTicks + checkedTicks(ns));
  }

  /** Idles until the condition holds, and returns whether it does. It is tested after each alarm, grant and transfer. */
  idleUntil(condition: () => boolean, timeoutNs: number): boolean {
    this.idleUntilTicks(this.clock.nowTicks + checkedTicks(timeoutNs), condition);
    return condition();
  }

  /** @internal */
  idleUntilTicks(endTicks: number, stop?: () => boolean): void {
    if (!Number.isFinite(endTicks)) throw new RangeError('the channel can idle only for a finite time');
    while (!stop?.() && this.clock.nowTicks < endTicks) {
      this.enter();
      try {
        if (!this.control.step()) this.passFreeTime(this.freeTicksBefore(endTicks));
      } finally {
        this.moving = false;
      }
    }
  }

  /** Returns a function that stops the observer. */
  observe(observer: Observer): () => void {
    this.direct.onInvalidate();
    for (const change of this.activeLines()) observer.line?.(change);
    if (this.control.arbitrating) observer.contest?.(this.control.contest());
    return this.backplane.observers.add(observer);
  }

  /** Where the time has gone since the channel was made. */
  utilisation(): Utilisation {
    this.control.bookUsage();
    const elapsedTicks = this.clock.nowTicks - this.startTicks;
    return this.control.usage.summarise(elapsedTicks, this.refresh.count * REFRESH.duration, this.engine.cycleCount);
  }

  private access(space: Space, write: boolean, address: number, value: number, size: Size): number {
    this.enter();
    try {
      this.control.admitProcessor(false);
      return this.engine.access(this.processor, space, write, address, value, size);
    } finally {
      this.moving = false;
    }
  }

  private spendAmongEvents(ticks: number): void {
    this.enter();
    try {
      for (let left = ticks; left > 0; ) {
        this.control.admitProcessor(left < ticks);
        left -= this.passFreeTime(Math.min(left, this.freeTicksBefore(Number.POSITIVE_INFINITY)));
      }
    } finally {
      this.moving = false;
    }
  }

  private enter(): void {
    if (this.moving) throw new Error('a card, an alarm or an observer cannot run cycles or pass time on the channel');
    this.moving = true;
  }

  private freeTicksBefore(limitTicks: number): number {
    const handover = this.control.busy ? this.control.holdUntilTicks : Number.POSITIVE_INFINITY;
    return this.refresh.freeTicksBefore(Math.min(limitTicks, this.clock.nextAlarmTicks, handover));
  }

  private passFreeTime(ticks: number): number {
    this.refresh.pass(ticks, this.control.arbitrating);
    return ticks;
  }

  private followResetBit(active: boolean): void {
    if (this.resetSinceNs !== undefined) checkResetPulse(this.monitor, this.clock.nowNs - this.resetSinceNs);
    this.driveChannelReset(active);
  }

  private driveChannelReset(active: boolean): void {
    this.resetSinceNs = active ? this.clock.nowNs : undefined;
    this.backplane.observers.line('CHRESET', active, 0, this.clock.nowTicks);
    for (const slot of this.engine.decoder.slots) slot?.driveReset(active);
  }

  private activeLines(): LineChange[] {
    const { irqs, channelCheck, requests } = this.backplane;
    const lines: Pick<LineChange, 'line' | 'slot'>[] = [...irqs, channelCheck].flatMap(({ name, drivers }) =>
      drivers.filter((driver) => driver.active).map(({ slot }) => ({ line: name, slot })),
    );
    for (const { preempting, contender } of requests.list) {
      if (preempting) lines.push({ line: 'PREEMPT', slot: contender.slot });
    }
    if (this.control.burstingOwner) lines.push({ line: 'BURST', slot: this.control.burstingOwner.slot });
    if (this.resetSinceNs !== undefined) lines.push({ line: 'CHRESET', slot: 0 });
    return lines.map((line) => ({ ...line, active: true, atTicks: this.clock.nowTicks }));
  }
}
