import {
  attributeToSlot,
  ChipChecks,
  type Limit,
  marginNsOf,
  nsToTicks,
  PinRunner,
  type Plot,
  type PlottedPin,
  plotPins,
  roundedNs,
  type TimingLog,
} from '@mca-kit/sim';
import type { IsaRuleName } from '../monitor/rules.ts';
import { type IsaCorner, SLOW_ISA_CORNER } from './corners.ts';
import {
  ISA_CARD_INPUTS,
  ISA_PIN,
  ISA_PIN_BITS,
  ISA_PIN_NAMES,
  type IsaPinModel,
  type IsaPinName,
  inactiveLevel,
} from './isa-pins.ts';

const LEAD_IN_TICKS: number = nsToTicks(150);
const LONGEST_PLOT_TICKS: number = nsToTicks(4000);

/** Holds the times on a card's pins to their limits. */
class IsaPinMeter {
  /** Takes every margin and breach. Without it, a breach is a finding of the monitor. */
  log: TimingLog | undefined = undefined;

  constructor(private readonly port: IsaPinPort) {}

  /** `pin` is the output whose change came at one of the two times. */
  hold(limit: Limit, pin: number, fromTicks: number, toTicks: number, _during?: undefined, hint?: string): void {
    const { log, port } = this;
    const measuredNs = roundedNs(toTicks - fromTicks);
    if (!Number.isFinite(measuredNs) || port.inReset) return;
    const { parameter, what, bound, limitNs, cause } = limit;
    const marginNs = marginNsOf(limit, measuredNs);
    const isWorst = log?.isWorst(parameter, marginNs);
    if (marginNs >= 0 && !isWorst) return;
    const where = { corner: port.corner.name, pin: port.nameOf(pin) };
    const margin = { parameter, what, bound, limitNs, measuredNs, marginNs, ...where };
    if (isWorst) log?.margins.set(parameter, margin);
    if (marginNs >= 0) return;
    const detail = ` in ${port.occasion()}${hint ? ` (${hint})` : ''}`;
    if (log)
      log.addBreach(limit, margin, undefined, () => ({ detail, plot: this.plot(limit, pin, fromTicks, toTicks) }));
    else {
      const message = `${parameter}, ${what}, was ${measuredNs} ns on ${where.pin}${detail}; the limit is ${limitNs} ns`;
      port.report('isa-timing-limit', message, cause);
    }
  }

  private plot({ parameter, bound, limitNs }: Limit, pin: number, fromTicks: number, toTicks: number): Plot {
    const limitTicks = fromTicks + nsToTicks(limitNs);
    const end = Math.max(fromTicks, toTicks, limitTicks) + LEAD_IN_TICKS / 3;
    const start = Math.max(
      Math.min(fromTicks, toTicks, this.port.commandTicks) - LEAD_IN_TICKS,
      end - LONGEST_PLOT_TICKS,
    );
    const marks: [number, string][] = [
      [fromTicks, `${parameter} counts from here`],
      [limitTicks, bound === 'min' ? 'earliest' : 'latest'],
      [toTicks, 'measured to here'],
    ];
    const shown = marks.filter(([ticks]) => ticks >= start);
    return plotPins(this.port.movedPins(start, end, pin), start, end, shown);
  }
}

/** A pin model in an ISA slot: what the players of cycles share. */
export class IsaPinPort extends PinRunner<IsaPinName> {
  readonly meter: IsaPinMeter = new IsaPinMeter(this);
  corner: IsaCorner = SLOW_ISA_CORNER;
  inReset: boolean = true;
  /** When the latest command began. */
  commandTicks: number = 0;
  /** What is going on, as a message would end: "a read of port 0300h". */
  occasion: () => string = () => 'the time after a reset';
  /** Faults with one rule and one subject have one cause. */
  onFault: (rule: IsaRuleName, message: string, subject: string) => void = () => {};
  /** The card may drive SD from this time on. */
  dataFromTicks: number = Infinity;

  constructor(
    model: IsaPinModel,
    private readonly slot: number,
  ) {
    super(model, ISA_PIN_NAMES, ISA_PIN_BITS);
    for (const name of ISA_CARD_INPUTS) if (name !== 'SD') this.drive(0, ISA_PIN[name], inactiveLevel(name));
    if (this.reads[ISA_PIN.SD]) this.given.add(0, ISA_PIN.SD, 0, 0xffff);
    for (const need of model.needs ?? []) new ChipChecks(this, need, () => !this.inReset);
    this.listen([ISA_PIN.SD], (ticks, pin, _, driveChanged) => {
      if (ticks >= this.dataFromTicks || !(this.outputs.driven(pin, ticks) & driveChanged)) return;
      this.report('isa-data-contention', `the card drove SD with no read command for it, in ${this.occasion()}`, 'SD');
    });
  }

  /** Gives an active-low input one pulse. With no end, the caller ends it. */
  pulseLow(pin: number, fromTicks: number, toTicks?: number): void {
    this.drive(fromTicks, pin, 0);
    if (toTicks !== undefined) this.drive(toTicks, pin, 1);
  }

  /** Runs to this time, if someone wants to look at the card then. */
  showAt(ticks: number, spy: (() => void) | undefined): void {
    if (!spy) return;
    this.runTo(ticks);
    spy();
  }

  float(atTicks: number, pin: number): void {
    this.drive(atTicks, pin, 0, -1);
  }

  /** Whether the card pulls a line low. An unknown level does not, and is reported. */
  isLow(pin: number, atTicks: number = this.nowTicks): boolean {
    const { outputs } = this;
    const low = outputs.low(pin, atTicks);
    if (outputs.value & outputs.unknown) {
      this.report('isa-unknown-level', `${this.nameOf(pin)} was x in ${this.occasion()}`, this.nameOf(pin));
    }
    return low !== 0;
  }

  isHigh(pin: number, atTicks: number = this.nowTicks): boolean {
    const { outputs } = this;
    outputs.seek(pin, atTicks);
    return (outputs.value & ~outputs.unknown) !== 0;
  }

  /** Nothing that a card does during a reset counts. */
  report(rule: IsaRuleName, message: string, subject: string): void {
    if (!this.inReset) this.onFault(rule, message, subject);
  }

  nameOf(pin: number): string {
    return ISA_PIN_NAMES[pin]?.replace('_', ' ') ?? this.model.watched?.[pin - ISA_PIN_NAMES.length].name;
  }

  /** The pins that changed in a stretch of time, the system's first. `subject` is among them in any case. */
  movedPins(fromTicks: number, toTicks: number, subject?: number): PlottedPin[] {
    const { inputs, outputs } = this;
    const moved = (history: typeof inputs): number[] =>
      [...ISA_PIN_NAMES.keys()].filter((pin) => Number.isFinite(history.lastChange(pin, fromTicks, toTicks, -1, -1)));
    const driven = [...new Set([...moved(outputs), ...(subject === undefined ? [] : [subject])])];
    const nameOfInput = (pin: number): string => `${this.nameOf(pin)}${driven.includes(pin) ? ' (system)' : ''}`;
    return [
      ...moved(inputs).map((pin) => ({ name: nameOfInput(pin), history: inputs, pin })),
      ...driven.map((pin) => ({ name: this.nameOf(pin), history: outputs, pin })),
    ];
  }

  protected override blame(thrown: unknown): unknown {
    return attributeToSlot(this.slot, thrown);
  }

  protected override afterRun(): void {}
}
