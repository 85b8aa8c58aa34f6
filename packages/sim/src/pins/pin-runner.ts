import { PinHistory } from './pin-history.ts';
import { PinChanges, type PinModelOf } from './pin-model.ts';

/** Hears of one change of an output, after the run that it came in. The last two are as in `PinHistory`. */
export type PinListener = (ticks: number, pin: number, levelChanged: number, driveChanged: number) => void;

/** Queues a pin model's inputs, runs it, and keeps what both sides did. Its times are the model's own. */
export abstract class PinRunner<Name extends string = string> {
  readonly inputs: PinHistory;
  readonly outputs: PinHistory;
  /** How far the model has run. */
  nowTicks: number = 0;
  /** An input to turn upside down, or -1. */
  invertedPin: number = -1;
  protected readonly given: PinChanges = new PinChanges();
  protected readonly reads: readonly boolean[];
  /** Inputs to come, latest last. */
  private readonly queue: PinChanges = new PinChanges();
  private readonly taken: PinChanges = new PinChanges();
  private readonly listeners: PinListener[][];

  /** `names` and `widths` are those of the bus's pins, by number. The watched pins are numbered after them. */
  constructor(
    readonly model: PinModelOf<Name>,
    names: readonly Name[],
    widths: readonly number[],
  ) {
    const bits = [...widths, ...(model.watched ?? []).map((pin) => pin.bits)];
    const masks = Int32Array.from(bits, (count) => -1 >>> (32 - count));
    this.inputs = new PinHistory(masks);
    this.outputs = new PinHistory(masks);
    this.listeners = bits.map(() => []);
    this.reads = names.map((name) => model.inputs.includes(name));
  }

  /** The number of the pin at this place in the model's `watched`. */
  watchedPin(place: number): number {
    return this.reads.length + place;
  }

  listen(pins: readonly number[], listener: PinListener): void {
    for (const pin of pins) this.listeners[pin].push(listener);
  }

  /** Queues a change of an input, for no earlier than now. The levels are encoded as in `PinChanges`. */
  drive(atTicks: number, pin: number, value: number, unknown: number = 0): void {
    if (!this.reads[pin]) return;
    const { queue } = this;
    const ticks = Math.max(Math.ceil(atTicks), this.nowTicks);
    const mask = this.inputs.masks[pin];
    let place = queue.length;
    queue.add(0, 0, 0, 0);
    for (; place > 0 && queue.ticks[place - 1] > ticks; place--) move(queue, place - 1, place);
    queue.ticks[place] = ticks;
    queue.pin[place] = pin;
    queue.value[place] = (pin === this.invertedPin ? value ^ ~unknown : value) & mask;
    queue.unknown[place] = unknown & mask;
  }

  /** Drops the changes of an input that have yet to come. */
  cancel(pin: number): void {
    const { queue } = this;
    let kept = 0;
    for (let index = 0; index < queue.length; index++) if (queue.pin[index] !== pin) move(queue, index, kept++);
    queue.length = kept;
  }

  /** Runs the model to this time, that moment included, unless it is there already with no input waiting. */
  runTo(ticks: number): void {
    const { given, taken, outputs } = this;
    const untilTicks = Math.max(Math.ceil(ticks), this.nowTicks);
    this.takeDue(untilTicks);
    if (untilTicks === this.nowTicks && given.length === 0) return;
    try {
      this.model.run(given, untilTicks, taken);
    } catch (error) {
      throw this.blame(error);
    } finally {
      given.length = 0;
    }
    this.nowTicks = untilTicks;
    const first = outputs.count;
    for (let index = 0; index < taken.length; index++) {
      outputs.record(taken.ticks[index], taken.pin[index], taken.value[index], taken.unknown[index]);
    }
    taken.length = 0;
    for (let change = Math.max(first, outputs.oldest); change < outputs.count; change++) {
      const place = outputs.placeOf(change);
      const pin = outputs.pin[place];
      for (const listener of this.listeners[pin]) {
        listener(outputs.ticks[place], pin, outputs.levelChanged[place], outputs.driveChanged[place]);
      }
    }
    this.afterRun();
  }

  /** What to throw in place of what the model threw. */
  protected abstract blame(thrown: unknown): unknown;

  protected abstract afterRun(): void;

  private takeDue(untilTicks: number): void {
    const { queue, given, inputs } = this;
    let due = 0;
    for (; due < queue.length && queue.ticks[due] <= untilTicks; due++) {
      const ticks = queue.ticks[due];
      const pin = queue.pin[due];
      if (isOverridden(queue, due) || !inputs.record(ticks, pin, queue.value[due], queue.unknown[due])) continue;
      given.add(ticks, pin, queue.value[due], queue.unknown[due]);
    }
    for (let index = due; index < queue.length; index++) move(queue, index, index - due);
    queue.length -= due;
  }
}

function move(changes: PinChanges, from: number, to: number): void {
  changes.ticks[to] = changes.ticks[from];
  changes.pin[to] = changes.pin[from];
  changes.value[to] = changes.value[from];
  changes.unknown[to] = changes.unknown[from];
}

/** Whether the same pin changes again in the same moment. */
function isOverridden({ length, ticks, pin }: PinChanges, index: number): boolean {
  for (let later = index + 1; later < length && ticks[later] === ticks[index]; later++) {
    if (pin[later] === pin[index]) return true;
  }
  return false;
}
