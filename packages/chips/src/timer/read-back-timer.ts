/**
 * The whole 8254, as an AT has it: all three counters, and the read-back command with its status byte.
 * Source: Intel 82378IB data sheet, "Read Back Command".
 */
import { TimerCounter } from './counter.ts';
import { SELECT_SHIFT, TIMER_CONTROL, TIMER_HZ, Timer8254 } from './timer.ts';

const READ_BACK = 3;
const READ_BACK_NO_COUNT = 0x20;
const READ_BACK_NO_STATUS = 0x10;
const READ_BACK_COUNTER_0 = 0x02;

const CONTROL_BITS = 0x3f;
const CONTROL_ACCESS = 0x30;
const LATCH_COMMAND = 0;

const STATUS_OUT = 0x80;
const STATUS_NULL_COUNT = 0x40;

export class ReadBackCounter extends TimerCounter {
  /** A fault: no pulses reach CLK. */
  isStopped: boolean = false;

  private control: number = CONTROL_ACCESS;
  /** The count that was written last has not reached the counting element. */
  private nullCount: boolean = true;
  private latchedStatus: number | undefined;

  /** The pulses from one rise of OUT to the next, while it goes on by itself. */
  get repeatPulses(): number | undefined {
    return this.isPeriodic && this.initialCount !== undefined && !this.isStopped ? this.period : undefined;
  }

  /** Its part of a read-back command. */
  readBack(command: number): void {
    if (!(command & READ_BACK_NO_COUNT)) super.writeControl(LATCH_COMMAND);
    if (command & READ_BACK_NO_STATUS) return;
    this.latchedStatus ??= (this.out ? STATUS_OUT : 0) | (this.nullCount ? STATUS_NULL_COUNT : 0) | this.control;
  }

  override writeControl(value: number): void {
    super.writeControl(value);
    if (!(value & CONTROL_ACCESS)) return;
    this.control = value & CONTROL_BITS;
    this.nullCount = true;
    this.latchedStatus = undefined;
  }

  override writeCount(value: number): void {
    super.writeCount(value);
    if (this.lowByteWritten === undefined) this.nullCount = true;
  }

  override readCount(): number {
    const status = this.latchedStatus;
    this.latchedStatus = undefined;
    return status ?? super.readCount();
  }

  override get pulsesToNextEvent(): number {
    return this.isStopped ? Number.POSITIVE_INFINITY : super.pulsesToNextEvent;
  }

  override advance(pulses: number): boolean {
    return !this.isStopped && super.advance(pulses);
  }

  protected override reload(): void {
    super.reload();
    this.nullCount = false;
  }
}

export class ReadBackTimer extends Timer8254 {
  /** Is given the period of OUT 1 when it may have changed, or nothing if that no longer pulses. */
  onOut1Period: (ns: number | undefined) => void = () => {};

  declare protected counters: readonly ReadBackCounter[];

  override reset(): void {
    const stopped = this.counters.map((counter) => counter.isStopped);
    super.reset();
    for (const [index, counter] of this.counters.entries()) counter.isStopped = stopped[index];
    this.tellOut1Period();
  }

  override write(offset: number, value: number): void {
    super.write(offset, value);
    const selected = offset === TIMER_CONTROL ? value >> SELECT_SHIFT : offset;
    if (selected === 1 && (offset === 1 || value & CONTROL_ACCESS)) this.tellOut1Period();
    if (selected !== READ_BACK) return;
    for (const [index, counter] of this.counters.entries()) {
      if (value & (READ_BACK_COUNTER_0 << index)) counter.readBack(value);
    }
  }

  /** A fault: the counter stands still from now on. */
  stopCounter(index: number): void {
    this.catchUp();
    this.counters[index].isStopped = true;
    this.scheduleOut0();
    this.tellOut1Period();
  }

  protected override freshCounters(): ReadBackCounter[] {
    return [new ReadBackCounter(), new ReadBackCounter(), new ReadBackCounter()];
  }

  private tellOut1Period(): void {
    const pulses = this.counters[1].repeatPulses;
    this.onOut1Period(pulses && (pulses * 1e9) / TIMER_HZ);
  }
}
