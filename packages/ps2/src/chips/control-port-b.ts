/**
 * System Control Port B, 61h. Source: Model 65 SX Technical Reference, "System-Control Port B".
 * Drives: the gate of timer 2, the speaker's enable, the two check enables, and the reset of the IRQ 0 latch.
 */
import type { PortDevice } from '@mca-kit/sim';
import type { NmiLogic } from './nmi-logic.ts';
import type { Speaker } from './speaker.ts';
import type { SystemTimers } from './system-timers.ts';

export const CONTROL_PORT_B: number = 0x61;

const TIMER_2_GATE: number = 0x01;
const SPEAKER_DATA: number = 0x02;
const PARITY_CHECK_OFF: number = 0x04;
const CHANNEL_CHECK_OFF: number = 0x08;
const LATCHED_BITS: number = 0x0f;
const WRITE_RESET_IRQ_0: number = 0x80;

const READ_REFRESH: number = 0x10;
const READ_TIMER_2: number = 0x20;
const READ_CHANNEL_CHECK: number = 0x40;
const READ_PARITY_CHECK: number = 0x80;

export interface ControlPortBPins {
  readonly timers: SystemTimers;
  readonly speaker: Speaker;
  readonly nmi: NmiLogic;
  refreshToggle(): boolean;
}

export class ControlPortB implements PortDevice {
  private latch: number = 0;

  constructor(private readonly pins: ControlPortBPins) {}

  reset(): void {
    this.write(CONTROL_PORT_B, PARITY_CHECK_OFF | CHANNEL_CHECK_OFF);
  }

  read(): number {
    const { timers, nmi } = this.pins;
    let value = this.latch;
    if (this.pins.refreshToggle()) value |= READ_REFRESH;
    if (timers.out2) value |= READ_TIMER_2;
    if (nmi.channelCheckLatched) value |= READ_CHANNEL_CHECK;
    if (nmi.parityLatched) value |= READ_PARITY_CHECK;
    return value;
  }

  write(_port: number, value: number): void {
    const { timers, speaker, nmi } = this.pins;
    this.latch = value & LATCHED_BITS;
    timers.setGate2((value & TIMER_2_GATE) !== 0);
    speaker.setEnabled((value & SPEAKER_DATA) !== 0);
    nmi.set('parityCheckEnabled', !(value & PARITY_CHECK_OFF));
    nmi.set('channelCheckEnabled', !(value & CHANNEL_CHECK_OFF));
    if (value & WRITE_RESET_IRQ_0) timers.clearInterrupt();
  }
}
