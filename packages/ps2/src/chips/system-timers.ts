/**
 * The system timers, ports 40h, 42h-44h and 47h: counters 0 and 2, the IRQ 0 latch and the watchdog.
 * Source: Model 80 Technical Reference, "System Timers".
 * Drives: IRQ 0, the watchdog's NMI, and CLK OUT 2 for port 61h and the speaker.
 * The counters catch up with the clock when they are looked at. An alarm is set only while an edge can matter.
 * Not modelled: counter 1, which these boards reserve.
 */
import { type AddressRange, type Alarm, type Clock, OPEN_BUS, type PortDevice } from '@mca-kit/sim';
import { TimerCounter } from './timer-counter.ts';
import { Watchdog } from './watchdog.ts';

const COUNTER_0: number = 0x40;
const COUNTER_2: number = 0x42;
const CONTROL: number = 0x43;
const WATCHDOG_COUNTER: number = 0x44;
const WATCHDOG_CONTROL: number = 0x47;

export const TIMER_PORTS: readonly AddressRange[] = [
  { start: COUNTER_0, end: COUNTER_0 },
  { start: COUNTER_2, end: WATCHDOG_COUNTER },
  { start: WATCHDOG_CONTROL, end: WATCHDOG_CONTROL },
];

// Fields of the control byte.
const SELECT_COUNTER: number = 0xc0;
const SELECT_COUNTER_0: number = 0x00;
const SELECT_COUNTER_2: number = 0x80;
const READ_WRITE: number = 0x30;
const LATCH_COUNTER_0: number = 0x00;

/** CLK is 14.31818 MHz divided by 12: exactly 21 pulses in this many ticks. */
const TICKS_PER_21_PULSES: number = 35_200;
export const TIMER_HZ: number = 105e6 / 88;

export interface SystemTimerPins {
  readonly clock: Clock;
  interrupt(active: boolean): void;
  watchdog(active: boolean): void;
}

/** Is told that CLK OUT 2 stayed at one level for some CLK pulses. */
export type ToneListener = (high: boolean, pulses: number) => void;

export class SystemTimers implements PortDevice {
  readonly watchdog: Watchdog;
  /** While this is set, counter 2 is followed edge by edge. */
  toneListener: ToneListener | undefined;

  private system: TimerCounter = new TimerCounter();
  private tone: TimerCounter = new TimerCounter();
  private readonly edge: Alarm;
  private pulsesSeen: number = 0;
  private irqLatch: boolean = false;

  constructor(private readonly pins: SystemTimerPins) {
    this.watchdog = new Watchdog(pins.watchdog);
    this.edge = pins.clock.alarm(() => {
      this.catchUp();
      this.watchCounter0();
    });
  }

  reset(): void {
    this.catchUp();
    this.system = new TimerCounter();
    this.tone = new TimerCounter();
    this.watchdog.disable();
    this.clearInterrupt();
  }

  read(port: number): number {
    this.catchUp();
    if (port === COUNTER_0) return this.system.readCount();
    if (port === COUNTER_2) return this.tone.readCount();
    return port === WATCHDOG_COUNTER ? this.watchdog.readCount() : OPEN_BUS;
  }

  write(port: number, value: number): void {
    this.catchUp();
    if (port === COUNTER_2) this.tone.writeCount(value);
    else if (port === CONTROL && (value & SELECT_COUNTER) === SELECT_COUNTER_2) this.tone.writeControl(value);
    else this.writeChannel0Or3(port, value);
  }

  get out2(): boolean {
    this.catchUp();
    return this.tone.out;
  }

  setGate2(high: boolean): void {
    this.catchUp();
    this.tone.setGate(high);
  }

  /** For an interrupt acknowledge with vector 08h, and for bit 7 of port 61h. */
  clearInterrupt(): void {
    this.catchUp();
    this.irqLatch = this.watchdog.inhibit = false;
    this.pins.interrupt(false);
    this.watchCounter0();
  }

  /** Applies the CLK pulses that have passed. */
  catchUp(): void {
    const now = Math.floor((this.pins.clock.nowTicks * 21) / TICKS_PER_21_PULSES);
    const pulses = now - this.pulsesSeen;
    if (pulses === 0) return;
    this.pulsesSeen = now;
    if (this.system.advance(pulses)) this.onOut0Rising();
    if (this.toneListener) this.followTone(pulses, this.toneListener);
    else this.tone.advance(pulses);
  }

  private writeChannel0Or3(port: number, value: number): void {
    const wasHigh = this.system.out;
    const isLatchCommand = port === CONTROL && (value & (SELECT_COUNTER | READ_WRITE)) === LATCH_COUNTER_0;
    if (port === WATCHDOG_COUNTER) this.watchdog.writeCount(value);
    else if (port === WATCHDOG_CONTROL) this.watchdog.writeControl(value);
    else if (this.watchdog.inhibit && !isLatchCommand) return;
    else if (port === COUNTER_0) this.system.writeCount(value);
    else if ((value & SELECT_COUNTER) === SELECT_COUNTER_0) this.system.writeControl(value);
    if (this.system.out && !wasHigh) this.onOut0Rising();
    this.watchCounter0();
  }

  private followTone(pulses: number, listener: ToneListener): void {
    for (let left = pulses; left > 0; ) {
      const run = Math.min(left, this.tone.pulsesToNextEvent);
      listener(this.tone.out, run);
      this.tone.advance(run);
      left -= run;
    }
  }

  private onOut0Rising(): void {
    if (this.irqLatch) this.watchdog.countMissedTick();
    this.irqLatch = true;
    this.pins.interrupt(true);
  }

  private watchCounter0(): void {
    const pulse = this.pulsesSeen + this.system.pulsesToNextEvent;
    const edgeMatters = !this.irqLatch || this.watchdog.enabled;
    if (edgeMatters && Number.isFinite(pulse)) this.edge.fireAtTicks(Math.ceil((pulse * TICKS_PER_21_PULSES) / 21));
    else this.edge.cancel();
  }
}
