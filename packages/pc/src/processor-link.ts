import { type Bus, nsToTicks, readBytes, ticksToNs, writeBytes } from '@mca-kit/sim';
import { type AccessSize, Processor, type ProcessorBus, type ProcessorOptions } from '@mca-kit/x86';
import { DirectPages } from './direct-pages.ts';
import type { MemoryMap } from './memory-map.ts';

/** Sees each of the processor's port accesses after it has run. */
export type PortWatcher = (port: number, size: AccessSize, value: number, isWrite: boolean) => void;

export type RunResult = 'elapsed' | 'stopped' | 'breakpoint';

/** Two cycles of three clocks, and four idle states between them. */
const ACKNOWLEDGE_CLOCKS = 10;

/** Shorter than it takes the guest to scroll the screen once. */
const POLL_TICKS: number = nsToTicks(2e6);

/** A board's logic between the processor and memory, such as a cache. It sees the accesses that no mapped page takes. */
export interface MemoryInterposer {
  /** Undefined leaves the read to the bus. */
  readMemory(address: number, size: AccessSize): number | undefined;
  /** Whether it has dealt with the write. */
  writeMemory(address: number, size: AccessSize, value: number): boolean;
}

interface LinkParts extends Omit<ProcessorOptions, 'bus' | 'memory'> {
  readonly bus: Bus;
  readonly memory: MemoryMap;
  readonly clockNs: number;
  acknowledgeInterrupt(): number;
}

/**
 * Joins the processor to the bus. The processor runs ahead of the clock in slices that end at the next alarm, and
 * the clock is brought up to date before every access that leaves the board's memory.
 */
export class ProcessorLink implements ProcessorBus {
  readonly processor: Processor;
  readonly portWatchers: PortWatcher[] = [];
  /** Is called for each write to an address at which no memory answers. */
  onLostWrite: (address: number) => void = () => {};
  /** Is called at a triple fault, before the reset. */
  onShutdown: () => void = () => {};
  interposer: MemoryInterposer | undefined = undefined;

  private readonly bus: Bus;
  /** So many clocks last a whole number of ticks: one, unless `setSpeed` says otherwise. */
  private periodClocks: number = 1;
  private periodTicks: number;
  /** What the clocks so far have lasted beyond whole ticks, in units of a tick divided by `periodClocks`. */
  private remainder: number = 0;
  /** Absent where the processor keeps to its plain paths. */
  private readonly pages: DirectPages | undefined;
  private clocksCharged: number = 0;
  private limitTicks: number = 0;
  private stopped: boolean = false;
  private readonly endsIdle = (): boolean => !this.processor.halted || this.stopped;

  constructor(private readonly parts: LinkParts) {
    this.bus = parts.bus;
    this.periodTicks = nsToTicks(parts.clockNs);
    this.processor = new Processor({ ...parts, memory: parts.memory.physical, bus: this });
    const direct = parts.translate === false ? undefined : parts.bus.direct;
    const clocksIn = (ticks: number): number => (ticks * this.periodClocks) / this.periodTicks;
    this.pages = direct && new DirectPages(direct, this.processor, parts.memory.physical, clocksIn);
  }

  get clockNs(): number {
    return ticksToNs(this.periodTicks) / this.periodClocks;
  }

  /** From now on, `clocks` of the processor's last `ns`. 6 MHz is 3 in 500. */
  setSpeed(clocks: number, ns: number): void {
    this.periodClocks = clocks;
    this.periodTicks = nsToTicks(ns);
    this.remainder = 0;
    this.forgetDirectPages();
  }

  /** For a board that has changed what its interposer must see. */
  forgetDirectPages(): void {
    this.pages?.direct.onInvalidate();
  }

  /** Runs for some time, or until `until` says so, which is asked at fixed instants. */
  run(ticks: number, until?: () => boolean): RunResult {
    const { clock } = this.bus;
    const endTicks = clock.nowTicks + ticks;
    if (!until) return this.runUntil(endTicks);
    while (clock.nowTicks < endTicks) {
      const pollTicks = (Math.floor(clock.nowTicks / POLL_TICKS) + 1) * POLL_TICKS;
      const result = this.runUntil(Math.min(endTicks, pollTicks));
      if (result !== 'elapsed') return result;
      if (until()) return 'stopped';
    }
    return 'elapsed';
  }

  private runUntil(limitTicks: number): RunResult {
    const { bus, processor } = this;
    const { clock } = bus;
    this.limitTicks = limitTicks;
    this.stopped = false;
    while (clock.nowTicks < limitTicks && !this.stopped) {
      if (processor.halted) {
        (this.pages?.direct ?? bus).idleUntilTicks(limitTicks, this.endsIdle);
      } else {
        const reason = processor.run(this.sliceClocks());
        this.chargeClocks();
        if (reason === 'breakpoint') return reason;
      }
    }
    return this.stopped ? 'stopped' : 'elapsed';
  }

  step(): void {
    this.processor.step();
    this.chargeClocks();
  }

  stop(): void {
    this.stopped = true;
    this.processor.endSlice();
  }

  readMemory(address: number, size: AccessSize): number {
    const interposed = this.interposer?.readMemory(address, size);
    if (interposed !== undefined) return interposed;
    const device = this.pages?.skipCyclesAt(address, size);
    if (device) return readBytes(device, address, size);
    const value = this.readOnBus(address, size);
    this.pages?.mapPageAt(address);
    return value;
  }

  writeMemory(address: number, size: AccessSize, value: number): void {
    if (this.interposer?.writeMemory(address, size, value)) return;
    if (this.parts.memory.contains(address)) {
      this.parts.memory.write(address, value, size);
      return;
    }
    const device = this.pages?.skipCyclesAt(address, size);
    if (device) writeBytes(device, address, size, value);
    else if (this.writeOnBus(address, size, value)) this.pages?.mapPageAt(address);
  }

  /** Runs the cycles, and leaves the page unmapped. */
  readOnBus(address: number, size: AccessSize): number {
    this.chargeClocks();
    const value = this.bus.readMemory(address, size);
    this.shortenSlice();
    return value;
  }

  /** The same for a write. Returns whether anything answered. */
  writeOnBus(address: number, size: AccessSize, value: number): boolean {
    this.chargeClocks();
    this.bus.writeMemory(address, value, size);
    if (!this.bus.wasAnswered) this.onLostWrite(address);
    this.shortenSlice();
    return this.bus.wasAnswered;
  }

  readPort(port: number, size: AccessSize): number {
    this.chargeClocks();
    const value = this.bus.readIo(port, size);
    this.shortenSlice();
    for (const watch of this.portWatchers) watch(port, size, value, false);
    return value;
  }

  writePort(port: number, size: AccessSize, value: number): void {
    this.chargeClocks();
    this.bus.writeIo(port, value, size);
    this.shortenSlice();
    for (const watch of this.portWatchers) watch(port, size, value, true);
  }

  acknowledgeInterrupt(): number {
    this.chargeClocks();
    const vector = this.parts.acknowledgeInterrupt();
    this.processor.stall(ACKNOWLEDGE_CLOCKS);
    this.shortenSlice();
    return vector;
  }

  /** The board answers a shutdown cycle with a reset, which is how software leaves protected mode on an AT. */
  shutdown(): void {
    this.onShutdown();
    this.processor.reset();
  }

  private chargeClocks(): void {
    const { clocks } = this.processor;
    const spent = clocks - this.clocksCharged;
    this.clocksCharged = clocks;
    const skippedCycles = this.processor.takeSkippedCycles();
    if (skippedCycles > 0) this.bus.direct?.countCycles(skippedCycles);
    this.bus.spendTicks(this.periodClocks === 1 ? spent * this.periodTicks : this.wholeTicksIn(spent));
  }

  private wholeTicksIn(clocks: number): number {
    const parts = clocks * this.periodTicks + this.remainder;
    this.remainder = parts % this.periodClocks;
    return (parts - this.remainder) / this.periodClocks;
  }

  /** An access may have set an alarm that falls inside the running slice. */
  private shortenSlice(): void {
    this.processor.endSlice(this.sliceClocks());
  }

  private sliceClocks(): number {
    const ticks = this.bus.processorTicksBefore(this.limitTicks);
    return Math.ceil((this.periodClocks === 1 ? ticks : ticks * this.periodClocks - this.remainder) / this.periodTicks);
  }
}
