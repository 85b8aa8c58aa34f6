/**
 * System Control Port B, 61h. Source: Model 65 SX Technical Reference, "System-Control Port B".
 * Drives: the gate of timer 2, the speaker's enable, the two check enables, and the reset of the IRQ 0 latch.
 */
import type { PortDevice } from '@mca-kit/sim';

const TIMER_2_GATE = 0x01;
const SPEAKER_DATA = 0x02;
const PARITY_CHECK_OFF = 0x04;
const CHANNEL_CHECK_OFF = 0x08;
const LATCHED_BITS = 0x0f;
const WRITE_RESET_IRQ_0 = 0x80;

const READ_REFRESH = 0x10;
const READ_TIMER_2 = 0x20;
const READ_CHANNEL_CHECK = 0x40;
const READ_PARITY_CHECK = 0x80;

export interface ControlPortBPins {
  gateTimer2(high: boolean): void;
  enableSpeaker(enabled: boolean): void;
  enableParityCheck(enabled: boolean): void;
  enableChannelCheck(enabled: boolean): void;
  resetIrq0(): void;
  refreshToggle(): boolean;
  timer2Out(): boolean;
  channelCheck(): boolean;
  parityCheck(): boolean;
}

export class ControlPortB implements PortDevice {
  private latch: number = 0;

  constructor(private readonly pins: ControlPortBPins) {}

  reset(): void {
    this.write(0, PARITY_CHECK_OFF | CHANNEL_CHECK_OFF);
  }

  read(): number {
    const { pins } = this;
    let value = this.latch;
    if (pins.refreshToggle()) value |= READ_REFRESH;
    if (pins.timer2Out()) value |= READ_TIMER_2;
    if (pins.channelCheck()) value |= READ_CHANNEL_CHECK;
    if (pins.parityCheck()) value |= READ_PARITY_CHECK;
    return value;
  }

  write(_offset: number, value: number): void {
    const { pins } = this;
    this.latch = value & LATCHED_BITS;
    pins.gateTimer2((value & TIMER_2_GATE) !== 0);
    pins.enableSpeaker((value & SPEAKER_DATA) !== 0);
    pins.enableParityCheck(!(value & PARITY_CHECK_OFF));
    pins.enableChannelCheck(!(value & CHANNEL_CHECK_OFF));
    if (value & WRITE_RESET_IRQ_0) pins.resetIrq0();
  }
}
