/**
 * The 82357's second 8254. Counter 0, the fail-safe timer, counts OSC/48. Counter 2 counts BCLK from each refresh request,
 * and in the slow mode its one-shot holds the processor. There is no counter 1. Source: AMI Enterprise manual, 4.11.4.
 * Not modelled: a hold from counter 2 in any other mode.
 */
import { ReadBackCounter } from '@mca-kit/chips';
import { type Alarm, type Clock, nsToTicks, OPEN_BUS, type PortDevice } from '@mca-kit/sim';
import { BCLK_NS } from '../bus-timings.ts';

export const SECOND_TIMER_PORT = 0x48;
export const SECOND_TIMER_OFFSETS: readonly number[] = [0, 2, 3];

const CONTROL = 3;
const CONTROL_SELECT_SHIFT = 6;
const CONTROL_ACCESS = 0x30;
const CONTROL_MODE = 0x0e;
const MODE_ONE_SHOT = 0x02;
const READ_BACK = 3;
const READ_BACK_COUNTER_0 = 0x02;

/** 14.31818 MHz divided by 48 gives exactly 21 pulses in 70.4 us. */
const TICKS_PER_21_PULSES: number = nsToTicks(70_400);
const BCLK_TICKS: number = nsToTicks(BCLK_NS);
const NEVER: number = Number.POSITIVE_INFINITY;

class SpeedCounter extends ReadBackCounter {
  private isOneShot: boolean = false;

  get oneShotPulses(): number {
    return this.isOneShot ? (this.initialCount ?? 0) : 0;
  }

  override writeControl(value: number): void {
    super.writeControl(value);
    if (value & CONTROL_ACCESS) this.isOneShot = (value & CONTROL_MODE) === MODE_ONE_SHOT;
  }
}

export interface SecondTimerPins {
  /** OUT 0 has risen. */
  failSafe(): void;
  slowPeriodChanged(): void;
}

export class SecondTimer implements PortDevice {
  private failSafe: ReadBackCounter = new ReadBackCounter();
  private speed: SpeedCounter = new SpeedCounter();
  private readonly edge: Alarm;
  /** The counters have had the pulses up to here. */
  private seenTicks: number = 0;
  private refreshPeriodTicks: number = NEVER;
  private refreshStartTicks: number = 0;

  constructor(
    private readonly clock: Clock,
    private readonly pins: SecondTimerPins,
  ) {
    this.edge = clock.alarm(() => {
      this.catchUp();
      this.schedule();
    });
  }

  /** How long SLOWH# is active after each refresh request. */
  get slowPeriodNs(): number {
    return this.speed.oneShotPulses * BCLK_NS;
  }

  get isFailSafeCounting(): boolean {
    return this.edge.pending;
  }

  reset(): void {
    this.failSafe = new ReadBackCounter();
    this.speed = new SpeedCounter();
    this.edge.cancel();
    this.pins.slowPeriodChanged();
  }

  setRefreshPeriodNs(ns: number | undefined): void {
    const periodTicks = ns === undefined ? NEVER : nsToTicks(ns);
    if (periodTicks === this.refreshPeriodTicks) return;
    this.catchUp();
    this.refreshPeriodTicks = periodTicks;
    this.refreshStartTicks = this.clock.nowTicks;
  }

  read(offset: number): number {
    this.catchUp();
    return this.counterAt(offset)?.readCount() ?? OPEN_BUS;
  }

  write(offset: number, value: number): void {
    this.catchUp();
    const wasHigh = this.failSafe.out;
    const selected = value >> CONTROL_SELECT_SHIFT;
    if (offset !== CONTROL) this.counterAt(offset)?.writeCount(value);
    else if (selected !== READ_BACK) this.counterAt(selected)?.writeControl(value);
    else for (const index of [0, 2]) if (value & (READ_BACK_COUNTER_0 << index)) this.counterAt(index)?.readBack(value);
    if (this.failSafe.out && !wasHigh) this.pins.failSafe();
    this.schedule();
    this.pins.slowPeriodChanged();
  }

  private counterAt(index: number): ReadBackCounter | undefined {
    return [this.failSafe, undefined, this.speed][index];
  }

  private catchUp(): void {
    const { seenTicks, speed } = this;
    const { nowTicks } = this.clock;
    this.seenTicks = nowTicks;
    // Of the requests since the last look, only the latest still shows.
    const requestTicks = nowTicks - ((nowTicks - this.refreshStartTicks) % this.refreshPeriodTicks);
    const isTriggered = requestTicks > seenTicks;
    if (isTriggered) for (const level of [false, true]) speed.setGate(level);
    speed.advance(bclksAt(nowTicks) - bclksAt(isTriggered ? requestTicks : seenTicks));
    if (this.failSafe.advance(failSafePulsesAt(nowTicks) - failSafePulsesAt(seenTicks))) this.pins.failSafe();
  }

  private schedule(): void {
    const pulse = failSafePulsesAt(this.seenTicks) + this.failSafe.pulsesToNextEvent;
    if (Number.isFinite(pulse)) this.edge.fireAtTicks(Math.ceil((pulse * TICKS_PER_21_PULSES) / 21));
    else this.edge.cancel();
  }
}

function bclksAt(ticks: number): number {
  return Math.floor(ticks / BCLK_TICKS);
}

function failSafePulsesAt(ticks: number): number {
  return Math.floor((ticks * 21) / TICKS_PER_21_PULSES);
}
