import { attributeToSlot, type Line, NEVER, nsToTicks, PinRunner } from '@mca-kit/sim';
import type { RuleName } from '../monitor/rules.ts';
import { CHANNEL_IRQS, type Slot } from '../slot.ts';
import { idleLevel } from '../trace/signals.ts';
import { MODEL_80_CORNER } from './corners.ts';
import { type CyclePlan, planCycles } from './cycle-plan.ts';
import { PinMeter } from './pin-meter.ts';
import { CARD_INPUTS, PIN, PIN_BITS, PIN_NAMES, type PinModel, type PinName } from './pin-model.ts';

/** A card that is ahead of the channel by less loses that lead when next idle. More would make its timers late. */
const LONGEST_LEAD_TICKS: number = nsToTicks(1000);
const MODEL_80_PLAN: CyclePlan = planCycles(MODEL_80_CORNER);

/**
 * A pin model in its slot, which passes IRQs and -CHCK on to the channel.
 * Its times are the model's own, which may be a little ahead of the channel's or behind them.
 */
export class PinPort extends PinRunner<PinName> {
  readonly meter: PinMeter = new PinMeter(this);
  plan: CyclePlan = MODEL_80_PLAN;
  /** When something last happened that may change the card's mind at any moment: a write, or a card-side input. */
  disturbedTicks: number = NEVER;
  /** Called after each run. */
  onRun: () => void = () => {};
  /** The model's time less the channel's. */
  private offsetTicks: number;
  /** By pin, for those that the card shares with others. */
  private readonly lines: Map<number, Line | undefined> = new Map();
  private linesChanged: boolean = false;

  constructor(
    readonly slot: Slot,
    model: PinModel,
  ) {
    super(model, PIN_NAMES, PIN_BITS);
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

  protected override blame(thrown: unknown): unknown {
    return attributeToSlot(this.slot.slot, thrown);
  }

  protected override afterRun(): void {
    if (this.linesChanged) this.followLines();
    this.onRun();
  }
}
