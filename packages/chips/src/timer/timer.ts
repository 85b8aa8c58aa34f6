/**
 * The 8254: counters at offsets 0 to 2 and the control word at 3, with a PC's 1.19 MHz on every CLK.
 * The counters catch up with the clock when they are looked at. An alarm is set only while an edge of OUT 0 is wanted.
 * Not modelled: the read-back command, which a PS/2 lacks. `ReadBackTimer` has it.
 */
import { type Alarm, type Clock, OPEN_BUS, type PortDevice } from '@mca-kit/sim';
import { TimerCounter } from './counter.ts';

export const TIMER_CONTROL = 3;
export const SELECT_SHIFT = 6;

/** CLK is 14.31818 MHz divided by 12: exactly 21 pulses in this many ticks. */
const TICKS_PER_21_PULSES = 35_200;
export const TIMER_HZ = 105e6 / 88;

export class Timer8254 implements PortDevice {
  /** OUT 0. Each rise is given once; a low level may be given again. */
  onOut0: (high: boolean) => void = () => {};
  /** While this says no, `onOut0` is called late, and once for several periods. Call `scheduleOut0` after a change. */
  wantsOut0: () => boolean = () => true;
  /** If set, is told that OUT 2 stayed at one level for some CLK pulses. */
  onOut2: ((high: boolean, pulses: number) => void) | undefined;

  protected counters: readonly TimerCounter[] = this.freshCounters();
  private readonly edge: Alarm;
  private pulsesSeen: number = 0;

  constructor(private readonly clock: Clock) {
    this.edge = clock.alarm(() => {
      this.catchUp();
      this.scheduleOut0();
    });
  }

  reset(): void {
    this.catchUp();
    this.counters = this.freshCounters();
    this.edge.cancel();
  }

  read(offset: number): number {
    this.catchUp();
    return offset === TIMER_CONTROL ? OPEN_BUS : this.counters[offset].readCount();
  }

  write(offset: number, value: number): void {
    this.catchUp();
    const index = offset === TIMER_CONTROL ? value >> SELECT_SHIFT : offset;
    const counter = this.counters[index];
    if (!counter) return;
    const wasHigh = counter.out;
    if (offset === TIMER_CONTROL) counter.writeControl(value);
    else counter.writeCount(value);
    if (index !== 0) return;
    this.driveOut0(counter.out && !wasHigh);
    this.scheduleOut0();
  }

  get out2(): boolean {
    this.catchUp();
    return this.counters[2].out;
  }

  /** The other two gates are tied high. */
  setGate2(high: boolean): void {
    this.catchUp();
    this.counters[2].setGate(high);
  }

  /** Applies the CLK pulses that have passed. */
  catchUp(): void {
    const now = Math.floor((this.clock.nowTicks * 21) / TICKS_PER_21_PULSES);
    const pulses = now - this.pulsesSeen;
    if (pulses === 0) return;
    this.pulsesSeen = now;
    this.driveOut0(this.counters[0].advance(pulses));
    this.counters[1].advance(pulses);
    const tone = this.counters[2];
    for (let left = pulses; left > 0; ) {
      const run = this.onOut2 ? Math.min(left, tone.pulsesToNextEvent) : left;
      this.onOut2?.(tone.out, run);
      tone.advance(run);
      left -= run;
    }
  }

  scheduleOut0(): void {
    const pulse = this.pulsesSeen + this.counters[0].pulsesToNextEvent;
    if (this.wantsOut0() && Number.isFinite(pulse))
      this.edge.fireAtTicks(Math.ceil((pulse * TICKS_PER_21_PULSES) / 21));
    else this.edge.cancel();
  }

  protected freshCounters(): TimerCounter[] {
    return [new TimerCounter(), new TimerCounter(), new TimerCounter()];
  }

  private driveOut0(rose: boolean): void {
    if (rose) {
      this.onOut0(false);
      this.onOut0(true);
    }
    if (!this.counters[0].out) this.onOut0(false);
  }
}
