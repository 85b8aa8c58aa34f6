// Holds the card-side strobes to what the chips behind them need.
import { JUST, NEVER } from './pin-history.ts';
import type { ChipNeed, SteadyNeed } from './pin-model.ts';
import type { PinRunner } from './pin-runner.ts';
import type { Limit } from './timing-log.ts';

interface MeteredPins extends PinRunner {
  readonly meter: {
    hold(limit: Limit, pin: number, fromTicks: number, toTicks: number, during?: undefined, hint?: string): void;
  };
}

/** Lines that must be steady round the strobe. */
interface SteadyLines {
  readonly pin: number;
  readonly setup: Limit | undefined;
  readonly hold: Limit | undefined;
  /** From when they must be steady, while their hold has yet to be measured. */
  sinceTicks: number;
}

export class ChipChecks {
  private readonly pulse: Limit | undefined;
  private readonly recovery: Limit | undefined;
  private readonly address: SteadyLines | undefined;
  private readonly data: SteadyLines | undefined;
  private active: boolean = false;
  private startTicks: number = NEVER;
  private endTicks: number = NEVER;

  /** `counts` tells whether the cycle in progress is one that a real machine runs, outside a reset. */
  constructor(
    private readonly port: MeteredPins,
    private readonly need: ChipNeed,
    private readonly counts: () => boolean,
  ) {
    this.pulse = this.limit('pulse', 'the width of the strobe', need.pulseNs);
    this.recovery = this.limit('recovery', 'the time between two strobes', need.recoveryNs);
    this.address = this.steadyLines('address', 'start', need.address);
    this.data = this.steadyLines('data', 'end', need.data);
    port.listen(
      need.when.map(({ watched }) => port.watchedPin(watched)),
      (ticks, pin) => this.takeStrobe(ticks, pin),
    );
  }

  private limit(name: string, what: string, limitNs: number | undefined): Limit | undefined {
    const parameter = `${this.need.name}: ${name}`;
    return limitNs === undefined
      ? undefined
      : { parameter, what, bound: 'min', limitNs, cause: parameter, ofChip: true };
  }

  private steadyLines(name: string, edge: string, need: SteadyNeed | undefined): SteadyLines | undefined {
    if (!need) return undefined;
    const lines: SteadyLines = {
      pin: this.port.watchedPin(need.watched),
      setup: this.limit(`${name} setup`, `steady ${name} to the ${edge} of the strobe`, need.setupNs),
      hold: this.limit(`${name} hold`, `steady ${name} after the end of the strobe`, need.holdNs),
      sinceTicks: NEVER,
    };
    this.port.listen([lines.pin], (ticks) => this.measureHold(lines, ticks));
    return lines;
  }

  private takeStrobe(ticks: number, pin: number): void {
    const { outputs, meter } = this.port;
    const active = this.need.when.every(({ watched, level }) => {
      outputs.seek(this.port.watchedPin(watched), ticks);
      return outputs.unknown === 0 && outputs.value === level;
    });
    if (active === this.active) return;
    this.active = active;
    if (active) {
      this.startTicks = this.counts() ? ticks : NEVER;
      if (this.startTicks === NEVER) return;
      if (this.recovery) meter.hold(this.recovery, pin, this.endTicks, ticks);
      this.measureSetup(this.address, ticks, ticks);
      return;
    }
    if (this.startTicks === NEVER) return;
    this.endTicks = ticks;
    if (this.pulse) meter.hold(this.pulse, pin, this.startTicks, ticks);
    this.measureSetup(this.data, ticks, ticks - JUST);
    if (this.address) this.address.sinceTicks = this.startTicks + JUST;
    if (this.data) this.data.sinceTicks = ticks;
    for (const lines of [this.address, this.data]) if (lines) this.measureHold(lines, ticks);
  }

  private measureSetup(lines: SteadyLines | undefined, edgeTicks: number, untilTicks: number): void {
    if (!lines?.setup) return;
    const { outputs, meter } = this.port;
    outputs.seek(lines.pin, untilTicks);
    // A narrow write leaves some lines of a wide bus without a level, but never all.
    if (outputs.unknown === outputs.masks[lines.pin]) {
      meter.hold(lines.setup, lines.pin, edgeTicks, edgeTicks, undefined, 'it was floating or unknown');
      return;
    }
    const changed = outputs.lastChange(lines.pin, NEVER, untilTicks, -1, -1);
    meter.hold(lines.setup, lines.pin, changed, edgeTicks);
  }

  private measureHold(lines: SteadyLines, untilTicks: number): void {
    if (lines.sinceTicks === NEVER) return;
    const changed = this.port.outputs.firstChange(lines.pin, lines.sinceTicks, untilTicks, -1, -1);
    if (changed === NEVER) return;
    lines.sinceTicks = NEVER;
    if (lines.hold) this.port.meter.hold(lines.hold, lines.pin, this.endTicks, changed);
  }
}
