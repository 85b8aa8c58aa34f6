/** Counts beeps from the writes to port 61h, whether the timer makes the tone or the processor does, as in AMI's POST. */
import type { Clock } from '@mca-kit/sim';

const SPEAKER_DATA = 0x02;
/** A shorter sound is a click, and a shorter silence is part of a tone. */
const SHORTEST_BEEP_NS = 20e6;
const SHORTEST_SILENCE_NS = 5e6;

export class BeepCounter {
  private earlier: number = 0;
  private isOn: boolean = false;
  /** Of the latest sound. */
  private startNs: number = Number.NEGATIVE_INFINITY;
  private endNs: number = Number.NEGATIVE_INFINITY;

  constructor(private readonly clock: Clock) {}

  get count(): number {
    const endNs = this.isOn ? this.clock.nowNs : this.endNs;
    return this.earlier + Number(endNs - this.startNs >= SHORTEST_BEEP_NS);
  }

  seeWrite(value: number): void {
    const { nowNs } = this.clock;
    if (this.isOn) this.endNs = nowNs;
    else if (value & SPEAKER_DATA && nowNs - this.endNs >= SHORTEST_SILENCE_NS) {
      this.earlier = this.count;
      this.startNs = nowNs;
    }
    this.isOn = (value & SPEAKER_DATA) !== 0;
  }
}
