// Plays the machine's speaker, and what its cards put on the AUDIO line.
import { type Signal, signal } from '@preact/signals';

export const isMuted: Signal<boolean> = signal(false);

const FULL_SCALE = 0x8000;
/** The sound comes in pieces, and not on time. */
const LEAD_SECONDS = 0.08;
/** Beyond this, pieces are dropped, so that the sound cannot fall behind the picture. */
const LONGEST_LEAD_SECONDS = 0.5;

export class Loudspeaker {
  private context: AudioContext | undefined;
  private nextSeconds: number = 0;

  constructor(private readonly sampleHz: number) {}

  play(samples: Int16Array): void {
    if (isMuted.peek() || samples.length === 0) return;
    // At the machine's own rate, so that no piece is resampled alone, which would click.
    this.context ??= new AudioContext({ sampleRate: this.sampleHz });
    const { context } = this;
    // A browser may keep it suspended until the user has clicked.
    if (context.state === 'suspended') context.resume().catch(() => {});
    if (this.nextSeconds > context.currentTime + LONGEST_LEAD_SECONDS) return;
    if (this.nextSeconds <= context.currentTime) {
      this.nextSeconds = Math.round((context.currentTime + LEAD_SECONDS) * this.sampleHz) / this.sampleHz;
    }
    const buffer = context.createBuffer(1, samples.length, this.sampleHz);
    buffer.copyToChannel(
      Float32Array.from(samples, (sample) => sample / FULL_SCALE),
      0,
    );
    const source = new AudioBufferSourceNode(context, { buffer });
    source.connect(context.destination);
    source.start(this.nextSeconds);
    this.nextSeconds += buffer.duration;
  }

  close(): void {
    this.context?.close().catch(() => {});
    this.context = undefined;
  }
}
