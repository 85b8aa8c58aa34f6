import { type Line, nsToTicks } from '@mca-kit/sim';
import { attributeToSlot } from '../card-error.ts';
import type { RuleName } from '../monitor/rules.ts';
import { CHANNEL_IRQS, type Slot } from '../slot.ts';
import { idleLevel } from '../trace/signals.ts';
import { MODEL_80_CORNER } from './corners.ts';
import { type CyclePlan, planCycles } from './cycle-plan.ts';
import { NEVER, PinHistory } from './pin-history.ts';
import { PinMeter } from './pin-meter.ts';
import { CARD_INPUTS, PIN, PIN_BITS, PIN_NAMES, PinChanges, type PinModel, type PinName } from './pin-model.ts';

/** A card that is ahead of the channel by less loses that lead when next idle. More would make its timers late. */
const LONGEST_LEAD_TICKS: number = nsToTicks(1000);
const MODEL_80_PLAN: CyclePlan = planCycles(MODEL_80_CORNER);

/** Hears of one change of an output, after the run that it came in. The last two are as in `PinHistory`. */
export type PinListener = (ticks: number, pin: number, levelChanged: number, driveChanged: number) => void;

/**
 * A pin model in its slot. It queues the inputs, runs the model, keeps what both sides did, and passes IRQs and -CHCK
 * on to the channel. Its times are the model's own, which may be a little ahead of the channel's or behind them.
 */
export class PinPort {
  readonly inputs: PinHistory;
  readonly outputs: PinHistory;
  readonly meter: PinMeter = new PinMeter(this);
  plan: CyclePlan = MODEL_80_PLAN;
  /** How far the model has run. */
  nowTicks: number = 0;
  /** When something last happened that may change the card's mind at any moment: a write, or a card-side input. */
  disturbedTicks: number = NEVER;
  /** An input to turn upside down, or -1. */
  invertedPin: number = -1;
  /** Called after each run. */
  onRun: () => void = () => {};
  /** The model's time less the channel's. */
  private offsetTicks: number;
  /** Inputs to come, latest last. */
  private readonly queue: PinChanges = new PinChanges();
  private readonly given: PinChanges = new PinChanges();
  private readonly taken: PinChanges = new PinChanges();
  private readonly reads: readonly boolean[];
  private readonly listeners: PinListener[][];
  /** By pin, for those that the card shares with others. */
  private readonly lines: Map<number, Line | undefined> = new Map();
  private linesChanged: boolean = false;

  constructor(
    readonly slot: Slot,
    readonly model: PinModel,
  ) {
    const bits = [...PIN_BITS, ...(model.watched ?? []).map((pin) => pin.bits)];
    const masks = Int32Array.from(bits, (count) => -1 >>> (32 - count));
    this.inputs = new PinHistory(masks);
    this.outputs = new PinHistory(masks);
    this.listeners = bits.map(() => []);
    this.reads = PIN_NAMES.map((name) => model.inputs.includes(name));
    this.offsetTicks = -slot.backplane.clock.nowTicks;
    for (const level of CHANNEL_IRQS) this.lines.set(PIN[`-IRQ${level}` as PinName], slot.irq(level));
    this.lines.set(PIN['-CHCK'], slot.channelCheck);
    for (const name of ['ARB', '-PREEMPT', '-BURST'] as const) this.lines.set(PIN[name], undefined);
    this.listen([...this.lines.keys()], () => {
      this.linesChanged = true;
    });
    this.driveIdle(0, CARD_INPUTS);
    if (this.reads[PIN.D]) this.given.add(0, PIN.D, 0, -1);
  }

  /** Whether the card runs at another timing than the channel's own. */
  get inCorner(): boolean {
    return this.plan !== MODEL_80_PLAN;
  }

  /** The channel's present, in the model's time. */
  get channelTicks(): number {
    return this.fromChannel(this.slot.backplane.clock.nowTicks);
  }

  setPlan(plan: CyclePlan | undefined): void {
    this.plan = plan ?? MODEL_80_PLAN;
  }

  fromChannel(ticks: number): number {
    if (this.nowTicks - this.slot.backplane.clock.nowTicks - this.offsetTicks > LONGEST_LEAD_TICKS) this.align();
    return ticks + this.offsetTicks;
  }

  /** Takes the model's present for this time of the channel's, so that it neither owes time nor is owed any. */
  align(channelTicks: number = this.slot.backplane.clock.nowTicks): void {
    this.offsetTicks = this.nowTicks - channelTicks;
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

  driveIdle(atTicks: number, names: readonly PinName[]): void {
    for (const name of names) {
      const { idle, idleFloating } = idleLevel(name, PIN_BITS[PIN[name]]);
      this.drive(atTicks, PIN[name], idle, idleFloating);
    }
  }

  /** Shows the card what others now drive on -PREEMPT and -BURST. */
  showRequests(atTicks: number): void {
    const { slot, backplane } = this.slot;
    const { control, requests } = backplane;
    if (this.reads[PIN['-PREEMPT']]) {
      this.drive(atTicks, PIN['-PREEMPT'], control.boardPreempts || requests.preemptedByOthers(slot) ? 0 : 1);
    }
    if (this.reads[PIN['-BURST']]) {
      this.drive(atTicks, PIN['-BURST'], control.burstingOwner && control.burstingOwner.slot !== slot ? 0 : 1);
    }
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
      throw attributeToSlot(this.slot.slot, error);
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
    if (this.linesChanged) this.followLines();
    this.onRun();
  }

  /** The bits that are at 0. A floating bit is not; an unknown one is not, and is reported if `wanted` has it. */
  lowBits(pin: number, atTicks: number, wanted: number = -1): number {
    const { outputs } = this;
    const low = outputs.low(pin, atTicks);
    if (outputs.value & outputs.unknown & wanted) {
      const levels = outputs.levels(pin, atTicks).replace(/^(z{8})+/, '');
      this.report('unknown-level', `${PIN_NAMES[pin]} was ${levels}`, PIN_NAMES[pin]);
    }
    return low;
  }

  /** Nothing that a card does during a reset counts. */
  report(rule: RuleName, message: string, subject?: string): void {
    if (!this.slot.inReset) this.slot.backplane.monitor.report(rule, this.slot.slot, message, subject);
  }

  /** Checks the levels of the shared lines, and puts them on the channel. */
  followLines(): void {
    this.linesChanged = false;
    for (const [pin, line] of this.lines) {
      const low = this.lowBits(pin, this.nowTicks);
      if (this.outputs.value & ~this.outputs.unknown) {
        this.report('open-collector', `${PIN_NAMES[pin]} was driven high`, PIN_NAMES[pin]);
      }
      line?.set(low !== 0);
    }
  }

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
