/**
 * The amplifier before the speaker, which adds the channel's AUDIO line to the timer's tone. Source: Model 80 Technical
 * Reference, "Audio Subsystem". The line is 3 dB down at 50 Hz and at 10 kHz, as far as the manual allows.
 * Not modelled: the real balance of the two, which the manual does not give. A card's peak is half of full scale.
 */
import type { Clock } from '@mca-kit/sim';
import { SPEAKER_SAMPLE_HZ, type Speaker } from './speaker.ts';

const PEAK = 16_000;
const SAMPLE_LIMIT = 0x7fff;
const SAMPLE_NS = 1e9 / SPEAKER_SAMPLE_HZ;
const LOW_CORNER: number = (2 * Math.PI * 50) / SPEAKER_SAMPLE_HZ;
/** With the 0.7 dB that taking each sample's mean costs there, a one-pole filter of this weight gives 3 dB at 10 kHz. */
const HIGH_CORNER = 0.765;

/** A bus, as the source of its cards' sound. */
export interface AudioBus {
  readonly clock: Clock;
  readonly audio: { readonly level: number; onChange?: (level: number) => void };
}

export class AudioAmplifier {
  /** The line's changes that no sample has taken in yet, from `nextChange` on. */
  private readonly changes: { readonly atNs: number; readonly level: number }[] = [];
  private nextChange: number = 0;
  private level: number = 0;
  private smoothed: number = 0;
  private offset: number = 0;

  constructor(
    private readonly speaker: Speaker,
    private readonly bus: AudioBus,
  ) {}

  /** From now on, gives every signed 16-bit sample to `output`. They come late: call `flush` for the rest. */
  listen(output: (sample: number) => void): void {
    const { audio, clock } = this.bus;
    const startNs = clock.nowNs;
    let count = 0;
    this.level = this.smoothed = this.offset = audio.level;
    audio.onChange = (level) => void this.changes.push({ atNs: clock.nowNs, level });
    this.speaker.listen((tone) => {
      const line = this.filtered(this.meanFrom(startNs + count++ * SAMPLE_NS));
      output(Math.max(-SAMPLE_LIMIT, Math.min(SAMPLE_LIMIT, tone + Math.round(line * PEAK))));
    });
  }

  flush(): void {
    this.speaker.flush();
    this.changes.splice(0, this.nextChange);
    this.nextChange = 0;
  }

  /** The line's mean over one sample. */
  private meanFrom(startNs: number): number {
    const endNs = startNs + SAMPLE_NS;
    let mean = this.level;
    for (; this.nextChange < this.changes.length; this.nextChange++) {
      const { atNs, level } = this.changes[this.nextChange];
      if (atNs >= endNs) break;
      mean += (level - this.level) * Math.min(1, (endNs - atNs) / SAMPLE_NS);
      this.level = level;
    }
    return mean;
  }

  private filtered(level: number): number {
    this.smoothed += (level - this.smoothed) * HIGH_CORNER;
    this.offset += (this.smoothed - this.offset) * LOW_CORNER;
    return this.smoothed - this.offset;
  }
}
