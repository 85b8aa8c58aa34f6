import {
  type Limit,
  type Margin,
  marginNsOf,
  nsToTicks,
  type Plot,
  type PlottedPin,
  plotPins,
  roundedNs,
  type TimingLog,
} from '@mca-kit/sim';
import { PARAMETERS, type ParameterId } from '../cycles/parameters.ts';
import type { RuleName } from '../monitor/rules.ts';
import type { Family } from './corners.ts';
import { FIRST_WATCHED_PIN, PIN, PIN_NAMES, type PinName } from './pin-model.ts';
import type { PinPort } from './pin-port.ts';

const ONE_CAUSE: Readonly<Record<string, readonly ParameterId[]>> = {
  feedback: ['T14', 't7FC'],
  size: ['T13', 't5FC'],
  'not ready': ['T26', 'T27', 't17FC', 't18FC'],
  'read data': ['T19', 'T20', 'T28', 'T28D', 'T29S', 't12FC', 't13FC', 't20FC', 't21FC'],
  'data hold': ['T21', 't14FC'],
  'data release': ['T22', 't15FC'],
  'burst release': ['T55', 'T55A', 'T55E', 'T55X'],
  arbiter: ['T45', 'T45A', 'T46', 'T47'],
};

/** The monitor's rule for each cause that has one of its own. */
const RULES: Readonly<Record<string, RuleName>> = {
  feedback: 'late-answer',
  size: 'late-answer',
  'read data': 'late-answer',
  'not ready': 'chrdy-late',
  T65: 'chrdy-late',
  T42: 'preempt-held',
};

const LIMITS = Object.fromEntries(
  Object.entries(PARAMETERS).map(([parameter, { what, bound, ns }]): [string, Limit] => {
    const cause = Object.keys(ONE_CAUSE).find((name) => ONE_CAUSE[name].includes(parameter as ParameterId));
    return [parameter, { parameter, what, bound, limitNs: ns, cause: cause ?? parameter, ofChip: false }];
  }),
) as Record<ParameterId, Limit>;

const CYCLE_PINS: readonly PinName[] = ['A', '-S0', '-S1', '-CMD', '-MMC_CMD'];
const ARBITER_PINS: readonly PinName[] = ['ARB/-GNT', 'ARB', '-CMD'];
const MORE_PINS: Partial<Record<PinName, readonly PinName[]>> = { '-BURST': ['ARB/-GNT', '-TC'], CD_CHRDY: ['-ADL'] };
const LEAD_IN_TICKS: number = nsToTicks(100);
const LEAD_OUT_TICKS: number = nsToTicks(50);
const LONGEST_PLOT_TICKS: number = nsToTicks(4000);

/** What a measurement was taken in. */
export interface Occasion {
  describe(): string;
}

/** Holds the times on a card's pins to their limits. */
export class PinMeter {
  /** Takes every margin and breach. Without it, a breach is a finding of the monitor. */
  log: TimingLog<Family> | undefined = undefined;

  constructor(private readonly port: PinPort) {}

  /** `pin` is the output whose change came at one of the two times. */
  measure(id: ParameterId, pin: number, fromTicks: number, toTicks: number, during?: Occasion, hint?: string): void {
    this.hold(LIMITS[id], pin, fromTicks, toTicks, during, hint);
  }

  hold(limit: Limit, pin: number, fromTicks: number, toTicks: number, during?: Occasion, hint?: string): void {
    const { log, port } = this;
    const measuredNs = roundedNs(toTicks - fromTicks);
    if (!Number.isFinite(measuredNs) || port.slot.inReset) return;
    const { parameter, what, bound, limitNs } = limit;
    const marginNs = marginNsOf(limit, measuredNs);
    const isWorst = log?.isWorst(parameter, marginNs);
    if (marginNs >= 0 && !isWorst) return;

    const { corner } = port.plan;
    const margin: Margin = {
      parameter,
      what,
      bound,
      limitNs,
      measuredNs,
      marginNs,
      corner: corner.name,
      pin: this.nameOf(pin),
    };
    if (isWorst) log?.margins.set(parameter, margin);
    if (marginNs >= 0) return;
    const detail = (): string => `${during ? ` in ${during.describe()}` : ''}${hint ? ` (${hint})` : ''}`;
    if (log) {
      log.addBreach(limit, margin, corner.family, () => ({
        detail: detail(),
        plot: this.plotBreach(limit, pin, fromTicks, toTicks),
      }));
      return;
    }
    const message = `${parameter}, ${what}, was ${measuredNs} ns on ${margin.pin}${detail()}; the limit is ${limitNs} ns`;
    port.report(RULES[limit.cause] ?? 'timing-limit', message, limit.cause);
  }

  /** The cycles of the last stretch of time, with the data lines in both directions. */
  plotLatest(ticks: number, inputs: readonly PinName[]): Plot {
    const { nowTicks } = this.port;
    const pins = this.pinsToPlot([...new Set([...CYCLE_PINS, ...inputs])], PIN.D, nowTicks - ticks);
    return plotPins(pins, nowTicks - ticks, nowTicks, []);
  }

  private plotBreach({ parameter, bound, limitNs }: Limit, pin: number, fromTicks: number, toTicks: number): Plot {
    const limitTicks = fromTicks + nsToTicks(limitNs);
    const end = Math.min(this.port.nowTicks, Math.max(fromTicks, toTicks, limitTicks) + LEAD_OUT_TICKS);
    const start = Math.max(Math.min(fromTicks, toTicks) - LEAD_IN_TICKS, end - LONGEST_PLOT_TICKS);
    const context = pin === PIN.ARB || pin === PIN['-PREEMPT'] ? ARBITER_PINS : CYCLE_PINS;
    const inputs: readonly PinName[] = [...context, ...(MORE_PINS[PIN_NAMES[pin]] ?? [])];
    const marks: [number, string][] = [
      [fromTicks, `${parameter} counts from here`],
      [limitTicks, bound === 'min' ? 'earliest' : 'latest'],
      [toTicks, this.nameOf(pin)],
    ];
    const shown = marks.filter(([ticks]) => ticks >= start);
    return plotPins(
      this.pinsToPlot(inputs, pin, start),
      start,
      Math.max(end, Math.min(limitTicks, end + LEAD_IN_TICKS)),
      shown,
    );
  }

  /** Leaves out the lines that did not move. */
  private pinsToPlot(names: readonly PinName[], subject: number, fromTicks: number): PlottedPin[] {
    const { inputs, outputs, nowTicks } = this.port;
    const lines: PlottedPin[] = [
      ...names.map((name) => ({
        name: PIN[name] === subject ? `${name} (system)` : name,
        history: inputs,
        pin: PIN[name],
      })),
      ...[...names, 'CD_CHRDY' as const]
        .filter((name) => PIN[name] !== subject)
        .map((name) => ({
          name: name === 'CD_CHRDY' ? this.nameOf(PIN[name]) : `${name} (card)`,
          history: outputs,
          pin: PIN[name],
        })),
    ];
    const moved = lines.filter(({ history, pin }) => Number.isFinite(history.lastChange(pin, fromTicks, nowTicks)));
    return [...moved, { name: this.nameOf(subject), history: outputs, pin: subject }];
  }

  private nameOf(pin: number): string {
    return PIN_NAMES[pin]?.replaceAll('_', ' ') ?? this.port.model.watched?.[pin - FIRST_WATCHED_PIN].name;
  }
}
