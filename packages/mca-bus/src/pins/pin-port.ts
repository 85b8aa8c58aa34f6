import type { Line } from '@mca-kit/sim';
import { attributeToSlot } from '../card-error.ts';
import { CHANNEL_IRQS, type Slot } from '../slot.ts';
import { idleLevel } from '../trace/signals.ts';
import { INPUT_PINS, type InputPin, type OutputPin, type PinDevice, type PinSample } from './pin-device.ts';
import { Sequencer } from './sequencer.ts';

/** A pin device in its slot. It reads samples, checks their levels, and passes IRQs and -CHCK on to the channel. */
export class PinPort {
  readonly sequencer: Sequencer;
  /** The latest sample. */
  outputs: PinSample = {};
  /** Called after each run, for the arbiter to follow -PREEMPT. */
  onSample: () => void = () => {};
  private readonly lines: readonly (readonly [OutputPin, Line])[];

  constructor(
    readonly slot: Slot,
    readonly device: PinDevice,
  ) {
    this.sequencer = new Sequencer(device, slot.backplane.clock.nowTicks);
    const irqs = CHANNEL_IRQS.map((level) => [`-IRQ${level}` as OutputPin, slot.irq(level)] as const);
    this.lines = [...irqs, ['-CHCK', slot.channelCheck]];
    this.driveIdle(Object.keys(INPUT_PINS) as InputPin[]);
  }

  driveIdle(pins: readonly InputPin[]): void {
    for (const pin of pins) {
      const { idle, idleFloating } = idleLevel(pin, INPUT_PINS[pin]);
      this.sequencer.drive(0, pin, idle, idleFloating);
    }
  }

  /** Starts a sequence, and shows the card what others now drive on -PREEMPT and -BURST. */
  begin(startTicks: number = this.slot.backplane.clock.nowTicks): void {
    this.sequencer.begin(startTicks);
    const { control, requests } = this.slot.backplane;
    const { slot } = this.slot;
    this.sequencer.drive(0, '-PREEMPT', control.boardPreempts || requests.preemptedByOthers(slot) ? 0 : 1);
    this.sequencer.drive(0, '-BURST', control.burstingOwner && control.burstingOwner.slot !== slot ? 0 : 1);
  }

  sampleAt(...times: number[]): readonly PinSample[] {
    let samples: readonly PinSample[];
    try {
      samples = this.sequencer.sampleAt(...times);
    } catch (error) {
      throw attributeToSlot(this.slot.slot, error);
    }
    this.outputs = samples[samples.length - 1];
    for (const [pin, line] of this.lines) line.set(this.pulledLow(pin) !== 0);
    this.onSample();
    return samples;
  }

  /** Waits a little longer, and samples. */
  sampleAfter(ticks: number): PinSample {
    return this.sampleAt(Math.max(0, this.sequencer.positionTicks) + ticks)[0];
  }

  /** The bits that are at 0. A floating bit is not; an unknown one is not, and is reported if `wanted` has it. */
  lowBits(sample: PinSample, pin: OutputPin, wanted: number = -1): number {
    const levels = sample[pin];
    if (levels === undefined) return 0;
    if (bitsAt(levels, 'x') & wanted && !this.slot.inReset) {
      this.slot.backplane.monitor.report('unknown-level', this.slot.slot, `${pin} was ${levels}`, pin);
    }
    return bitsAt(levels, '0');
  }

  /** The bits of an open-collector line that the card pulls low in the latest sample. */
  pulledLow(pin: OutputPin): number {
    if (this.outputs[pin]?.includes('1') && !this.slot.inReset) {
      this.slot.backplane.monitor.report('open-collector', this.slot.slot, `${pin} was driven high`, pin);
    }
    return this.lowBits(this.outputs, pin);
  }
}

export function drivesData(sample: PinSample): boolean {
  return /[^z]/.test(sample.D ?? '');
}

function bitsAt(levels: string, level: string): number {
  let bits = 0;
  for (let index = 0; index < levels.length; index++) bits = (bits << 1) | (levels[index] === level ? 1 : 0);
  return bits;
}
