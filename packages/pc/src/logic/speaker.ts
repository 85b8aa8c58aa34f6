/**
 * The speaker: CLK OUT 2 ANDed with bit 1 of port 61h, as samples. Source: Model 80 Technical Reference, "Audio
 * Subsystem". Each sample is the mean over its period, so that pulse-width speech plays, and the amplifier blocks DC.
 * Not modelled: the cone's own response.
 */
import { TIMER_HZ, type Timer8254 } from '@mca-kit/chips';

export const SPEAKER_SAMPLE_HZ = 44_100;

const PULSES_PER_SAMPLE = TIMER_HZ / SPEAKER_SAMPLE_HZ;
const AMPLITUDE = 16_000;
/** A one-pole high-pass filter at about 20 Hz. */
const DC_TRACKING: number = (2 * Math.PI * 20) / SPEAKER_SAMPLE_HZ;

export class Speaker {
  private enabled: boolean = false;
  private pulsesInSample: number = 0;
  private highPulses: number = 0;
  private offset: number = 0;

  constructor(private readonly timer: Timer8254) {}

  /** Speaker Data Enable. */
  setEnabled(enabled: boolean): void {
    this.flush();
    this.enabled = enabled;
  }

  /** From now on, gives every signed 16-bit sample to `output`. They come late: call `flush` for the rest. */
  listen(output: (sample: number) => void): void {
    this.flush();
    this.timer.onOut2 = (high, pulses) => this.play(high && this.enabled, pulses, output);
  }

  flush(): void {
    this.timer.catchUp();
  }

  private play(high: boolean, pulses: number, output: (sample: number) => void): void {
    let left = pulses;
    while (this.pulsesInSample + left >= PULSES_PER_SAMPLE) {
      const part = PULSES_PER_SAMPLE - this.pulsesInSample;
      const level = (this.highPulses + (high ? part : 0)) / PULSES_PER_SAMPLE;
      this.offset += (level - this.offset) * DC_TRACKING;
      output(Math.round((level - this.offset) * AMPLITUDE));
      this.pulsesInSample = this.highPulses = 0;
      left -= part;
    }
    this.pulsesInSample += left;
    if (high) this.highPulses += left;
  }
}
