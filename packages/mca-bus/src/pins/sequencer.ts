import { levelsOf, ticksToNs } from '@mca-kit/sim';
import { INPUT_PINS, type InputPin, type Levels, type PinDevice, type PinSample, type PinStep } from './pin-device.ts';

interface Change {
  readonly atTicks: number;
  readonly pin: InputPin;
  readonly levels: Levels;
}

/** Turns timed edges into steps for a pin device. Times count from the start of the current sequence. */
export class Sequencer {
  /** How far the device has run. It may be a little ahead of the channel, and loses that lead when next idle. */
  private deviceTicks: number;
  private originTicks: number;
  private changes: Change[] = [];
  private readonly planned: PinStep[] = [];
  private readonly driven: Partial<Record<InputPin, Levels>> = {};

  constructor(
    private readonly device: PinDevice,
    nowTicks: number,
  ) {
    this.deviceTicks = this.originTicks = nowTicks;
  }

  get positionTicks(): number {
    return this.deviceTicks - this.originTicks;
  }

  isBehind(ticks: number): boolean {
    return this.deviceTicks < ticks || this.planned.length > 0;
  }

  /** Makes the lead a gift: the device has had that time, and its timers will not be late by it. */
  forgetLead(nowTicks: number): void {
    this.deviceTicks = Math.min(this.deviceTicks, nowTicks);
  }

  begin(startTicks: number): void {
    this.originTicks = Math.max(startTicks, this.deviceTicks);
  }

  readonly drive = (atTicks: number, pin: InputPin, value: number, floating?: number): void => {
    const levels = levelsOf(INPUT_PINS[pin], value, floating);
    this.changes.push({ atTicks: Math.max(this.originTicks + atTicks, this.deviceTicks), pin, levels });
  };

  /** Goes on to this time with no sample, and so with no call: the steps go with the next one. */
  passTo(time: number): void {
    this.planTo(time, false);
  }

  /** Runs to the last of these times in one call, with a sample just before any edges at each. */
  sampleAt(...times: number[]): readonly PinSample[] {
    for (const time of times) this.planTo(time, true);
    const samples = this.device.run(this.planned.splice(0));
    if (samples.length !== times.length) {
      throw new Error(`the pin device gave ${samples.length} samples for ${times.length} requests`);
    }
    return samples;
  }

  private planTo(time: number, sample: boolean): void {
    this.changes.sort((a, b) => a.atTicks - b.atTicks);
    const endTicks = Math.max(this.originTicks + time, this.deviceTicks + 1);
    while (this.deviceTicks < endTicks) this.planned.push(this.nextStep(endTicks, sample));
  }

  private nextStep(endTicks: number, sample: boolean): PinStep {
    const due: Partial<Record<InputPin, Levels>> = {};
    while (this.changes.length > 0 && this.changes[0].atTicks <= this.deviceTicks) {
      const { pin, levels } = this.changes.shift() as Change;
      due[pin] = levels;
    }
    const drive: Partial<Record<InputPin, Levels>> = {};
    for (const pin of Object.keys(due) as InputPin[]) {
      if (due[pin] !== this.driven[pin]) drive[pin] = this.driven[pin] = due[pin];
    }
    const untilTicks = Math.min(endTicks, this.changes[0]?.atTicks ?? endTicks);
    const waitNs = ticksToNs(untilTicks - this.deviceTicks);
    this.deviceTicks = untilTicks;
    return { drive, waitNs, sample: sample && untilTicks === endTicks };
  }
}
