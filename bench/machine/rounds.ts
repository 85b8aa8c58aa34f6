import { median, processorMs } from '../measure.ts';

const MEASURING_MS = 2000;
const MIN_ROUNDS = 6;

/** Times a workload's rounds in the host's processor time. */
export class Rounds {
  private readonly endsMs: number[] = [];

  get isEnough(): boolean {
    return this.endsMs.length >= MIN_ROUNDS && (this.endsMs.at(-1) ?? 0) - this.endsMs[0] >= MEASURING_MS;
  }

  /** The median of the later half, by when both emulators have compiled what they will. */
  get typicalMs(): number {
    const durations = this.endsMs.slice(1).map((end, index) => end - this.endsMs[index]);
    return median(durations.slice(durations.length >> 1));
  }

  endRound(): void {
    this.endsMs.push(processorMs());
  }
}
