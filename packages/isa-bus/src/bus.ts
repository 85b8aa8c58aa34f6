import {
  AudioLine,
  byteMask,
  Clock,
  checkedTicks,
  type MasterPort,
  nsToTicks,
  SharedLine,
  type Size,
  type Space,
  sequence,
} from '@mca-kit/sim';
import { AtArbiter } from './arbitration/arbiters.ts';
import { BusControl } from './arbitration/bus-control.ts';
import { IsaBoardSide } from './board-side.ts';
import type { IsaCard } from './card.ts';
import { IsaContext } from './context.ts';
import { IsaAddressMap } from './cycles/address-map.ts';
import { ISA_PROCESSOR, type IsaCycle } from './cycles/cycle.ts';
import { IsaDirectAccess } from './cycles/direct-access.ts';
import { IsaCycleEngine } from './cycles/engine.ts';
import { AtDma } from './dma/at-dma.ts';
import type { IsaMonitor } from './monitor/monitor.ts';
import type { IsaLineChange, IsaObserver } from './observer.ts';
import { IsaRefreshLogic } from './refresh.ts';
import { RequestLine } from './request-line.ts';
import { type IsaBackplane, IsaSlot } from './slot.ts';
import { AT_BUS, type IsaBridge, type IsaBusSpec, type IsaTimings } from './spec.ts';

/** A set of slots must fit an Int16Array. */
const MAX_SLOTS = 15;
/** While others ask for the bus, the processor's turn is as long as one of its own cycles. */
const TURN_SYSCLKS = 2;

/**
 * An ISA or EISA bus, seen from the processor's place. Every read, write, spend and idle moves the clock, fires its
 * alarms, and lets refresh, DMA and bus masters take their turns. None of them may be called from an alarm or a card.
 */
export class IsaBus implements MasterPort {
  /** @internal */
  readonly board: IsaBoardSide;
  readonly monitor: IsaMonitor;
  readonly clock: Clock;
  /** @internal */
  readonly spec: IsaBusSpec;
  /** @internal */
  readonly dma: AtDma;
  /** @internal */
  readonly audio: AudioLine = new AudioLine();
  /** @internal */
  readonly direct: IsaDirectAccess;
  private readonly backplane: IsaBackplane;
  private readonly engine: IsaCycleEngine;
  private readonly refresh: IsaRefreshLogic;
  private readonly control: BusControl;
  /** Set while a call is moving the clock. */
  private moving: boolean = false;

  /** @internal */
  constructor(clock: Clock = new Clock(), spec: IsaBusSpec = AT_BUS) {
    this.clock = clock;
    this.spec = spec;
    if (spec.slots.length > MAX_SLOTS) throw new RangeError(`a bus has at most ${MAX_SLOTS} slots`);
    const context = new IsaContext(clock, spec);
    const map = new IsaAddressMap();
    this.monitor = context.monitor;
    this.dma = spec.dma?.() ?? new AtDma();
    this.engine = new IsaCycleEngine(context, map);
    this.refresh = new IsaRefreshLogic(context);
    const { dma, engine, refresh, audio } = this;
    this.control = new BusControl({ context, engine, dma, refresh }, spec.arbiter?.() ?? new AtArbiter());
    const irqs = sequence(0, 15).map(
      (level) => new RequestLine(context, 'IRQ', level, (on) => this.board.onIrq(level, on)),
    );
    const channelCheck = new SharedLine<'IOCHCK'>(
      'IOCHCK',
      (active) => this.board.onChannelCheck(active),
      (line, active, slot) => context.announce(line, active, slot),
    );
    this.backplane = { context, map, control: this.control, irqs, channelCheck, audio };
    this.direct = new IsaDirectAccess(context, engine, this);
    this.board = new IsaBoardSide(this.backplane, engine, refresh);
    for (const { start, end } of dma.ports) this.board.attachPorts(start, end, dma);
  }

  /** @internal */
  get timings(): IsaTimings {
    return this.backplane.context.timings;
  }

  /** @internal The latest cycle but for refresh. After a read or write, it is the last cycle of that access. */
  get lastCycle(): Readonly<IsaCycle> {
    return this.engine.cycle;
  }

  /** How many cycles have run, but for refresh. */
  get cycleCount(): number {
    return this.engine.cycleCount;
  }

  /** @internal */
  get wasAnswered(): boolean {
    return this.engine.cycle.board || this.engine.cycle.selectedSlots !== 0;
  }

  /** Bit n is set while IRQ n asks, as the interrupt controller sees it. */
  get irqLines(): number {
    return bitsOf(this.backplane.irqs);
  }

  /** Bit n is set while DRQ n is high. */
  get drqLines(): number {
    return bitsOf(this.control.drqs);
  }

  /** Whether -IOCHCK is active. */
  get channelCheck(): boolean {
    return this.backplane.channelCheck.active;
  }

  /** @internal */
  get isHeldByMaster(): boolean {
    return this.control.tenure?.master.kind === 'bus-master';
  }

  /** @internal Whether a card that drives -MASTER is asking on this channel. */
  isMasterAsking(channel: number): boolean {
    return this.control.requesters[channel].some(({ master, line }) => master && line.active);
  }

  /** Connects and resets a card. Throws a RangeError if the slot is taken or does not exist. */
  insert(number: number, card: IsaCard): void {
    const { slots } = this.backplane.map;
    const width = this.spec.slots[number - 1];
    if (!width) throw new RangeError(`this bus has slots 1 to ${this.spec.slots.length}, and no slot ${number}`);
    if (slots[number]) throw new RangeError(`slot ${number} already holds a card`);
    const slot = new IsaSlot(this.backplane, number, width, card);
    slots[number] = slot;
    slot.guard(() => card.connect?.(slot));
    slot.driveReset(true);
    if (!this.board.isResetting) slot.driveReset(false);
  }

  /** A system reset, which takes no time: the DMA controllers are cleared, and RESET DRV pulses. */
  reset(): void {
    this.control.reset();
    this.board.driveReset(true);
    this.board.driveReset(false);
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

  /** The processor has worked for this long without a cycle. The clock moves by that, and by what the others took. */
  spendNs(ns: number): void {
    this.spendTicks(checkedTicks(ns));
  }

  /** @internal */
  spendTicks(ticks: number): void {
    const { clock, control, refresh } = this;
    const isUneventful = clock.nowTicks + ticks < Math.min(refresh.dueTicks, clock.nextAlarmTicks);
    if (isUneventful && this.isProcessorFree && !this.moving) {
      clock.advanceTicks(ticks);
      return;
    }
    this.enter();
    try {
      for (let left = ticks; left > 0; ) {
        control.admitProcessor();
        const isContended = control.busy || refresh.isDue;
        const turn = isContended
          ? nsToTicks(TURN_SYSCLKS * this.timings.sysclkNs)
          : refresh.freeTicksBefore(clock.nextAlarmTicks);
        const spent = Math.min(left, turn);
        if (isContended) clock.advanceTicks(spent);
        else refresh.pass(spent);
        left -= spent;
      }
    } finally {
      this.moving = false;
    }
  }

  /** @internal */
  processorTicksBefore(limitTicks: number): number {
    if (this.control.busy) return 1;
    return Math.max(1, this.refresh.freeTicksBefore(Math.min(limitTicks, this.clock.nextAlarmTicks)));
  }

  /** Lets time pass with the processor halted or absent. A transfer in progress is finished, so it may be a little more. */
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
    const { clock, control, refresh } = this;
    if (!Number.isFinite(endTicks)) throw new RangeError('the bus can idle only for a finite time');
    this.enter();
    try {
      while (!stop?.() && clock.nowTicks < endTicks) {
        if (!control.step(false)) refresh.pass(refresh.freeTicksBefore(Math.min(endTicks, clock.nextAlarmTicks)));
      }
    } finally {
      this.moving = false;
    }
  }

  /** The observer is first told of the lines that are active. Returns a function that stops it. */
  observe(observer: IsaObserver): () => void {
    this.direct.onInvalidate();
    for (const line of this.activeLines()) observer.line?.({ ...line, active: true, atTicks: this.clock.nowTicks });
    return this.backplane.context.observers.add(observer);
  }

  private get isProcessorFree(): boolean {
    return !this.control.busy && this.clock.nowTicks >= this.refresh.heldUntilTicks;
  }

  private access(space: Space, write: boolean, address: number, value: number, size: Size): number {
    this.enter();
    try {
      if (!this.isProcessorFree || this.refresh.isDue) this.control.admitProcessor();
      const { bridge } = this.board;
      if (space === 'io' && bridge?.claims(address, size, write))
        return this.accessBridge(bridge, write, address, value, size);
      if (write) bridge?.passesWrite();
      return this.engine.access(ISA_PROCESSOR, space, write, address, value, size);
    } finally {
      this.moving = false;
    }
  }

  private accessBridge(bridge: IsaBridge, write: boolean, port: number, value: number, size: Size): number {
    this.engine.waitUntil(this.engine.freeAtTicks);
    if (write) bridge.write(port, value, size);
    const result = write ? 0 : bridge.read(port, size) & byteMask(size);
    this.clock.advanceTicks(nsToTicks(bridge.accessNs));
    return result;
  }

  private enter(): void {
    if (this.moving) throw new Error('a card, an alarm or an observer cannot run cycles or pass time on the bus');
    this.moving = true;
  }

  private activeLines(): Omit<IsaLineChange, 'active' | 'atTicks'>[] {
    const { irqs, channelCheck } = this.backplane;
    const { drqs, tenure, eisaMasters } = this.control;
    return [
      ...[...irqs, ...drqs].flatMap(({ name: line, drivers }) =>
        drivers
          .filter(({ isAsking }) => isAsking)
          .map(({ slot, shared }) => ({ line, slot, ...(shared && { shared }) })),
      ),
      ...channelCheck.drivers.filter(({ active }) => active).map(({ slot }) => ({ line: channelCheck.name, slot })),
      ...eisaMasters.filter(({ line }) => line.active).map(({ slot }) => ({ line: 'MREQ' as const, slot })),
      ...(tenure?.lines.map((line) => ({ line, slot: tenure.master.slot })) ?? []),
      ...(this.board.isResetting ? [{ line: 'RESETDRV' as const, slot: 0 }] : []),
    ];
  }
}

function bitsOf(lines: readonly RequestLine[]): number {
  return lines.reduce((bits, { active, number }) => (active ? bits | (1 << number) : bits), 0);
}
