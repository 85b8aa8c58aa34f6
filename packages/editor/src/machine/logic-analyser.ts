import { type BusEvent, type BusProbe, matchesOn, nsToTicks, type TraceMatch } from '@mca-kit/sim';
import type { Capture, TriggerName } from '../waveform/capture.ts';
import { type BusReading, develop, type Exposure } from './develop.ts';

const HISTORY_EVENTS = 32;
const BEFORE_TICKS: number = nsToTicks(20_000);
const AFTER_TICKS: number = nsToTicks(200_000);
const MAX_EVENTS = 600;

/**
 * Every trigger can be armed at once, and each catches its first event, so that nobody has to choose before power-on.
 * Whole cycles are cheap to remember; they become edges only when a capture is complete.
 */
export class LogicAnalyser<Event extends BusEvent = BusEvent> {
  private readonly armed: Set<TriggerName> = new Set();
  private readonly finished: Capture[] = [];
  private exposures: Exposure<Event>[] = [];
  private readonly history: Event[] = [];
  /** By driver, the lines that were held when the history begins. */
  private readonly held: Map<string, Event> = new Map();
  private match: TraceMatch = {};

  constructor(
    private readonly probe: BusProbe<Event>,
    private readonly reading: BusReading<Event>,
  ) {
    probe.stream(true, (event) => this.see(probe.keep(event)));
  }

  /** The triggers whose capture is still to come. */
  get waiting(): TriggerName[] {
    return [...this.armed, ...this.exposures.map(({ trigger }) => trigger)];
  }

  /** `match` is for the trigger of that name, and fires as `mca boot --trigger` does. */
  arm(trigger: TriggerName, match?: TraceMatch): void {
    if (match) {
      this.match = match;
      this.exposures = this.exposures.filter((exposure) => exposure.trigger !== 'match');
    }
    this.armed.add(trigger);
  }

  /** Hands over the captures that were completed since the last call. */
  collect(): Capture[] {
    return this.finished.splice(0);
  }

  private see(event: Event): void {
    if (this.exposures.length > 0) this.expose(event);
    if (this.history.push(event) === 2 * HISTORY_EVENTS) this.forget(HISTORY_EVENTS);
    const trigger = this.reading.triggerOf(event);
    if (trigger && this.armed.delete(trigger)) this.start(trigger, event);
    if (this.armed.has('match') && matchesOn(this.probe, event, this.match)) {
      this.armed.delete('match');
      this.start('match', event);
    }
    if (this.armed.delete('now')) this.start('now', event);
  }

  private forget(count: number): void {
    for (const event of this.history.splice(0, count)) this.reading.follow(this.held, event);
  }

  private start(trigger: TriggerName, cause: Event): void {
    this.forget(this.history.findIndex(({ atTicks }) => atTicks >= cause.atTicks - BEFORE_TICKS));
    const { atTicks } = this.history[0];
    const standing = [...this.held.values()].map((event) => ({ ...event, atTicks }));
    this.exposures.push({ trigger, cause, events: [...standing, ...this.history] });
  }

  private expose(event: Event): void {
    this.exposures = this.exposures.filter((exposure) => {
      const isOver = exposure.events.length >= MAX_EVENTS || event.atTicks > exposure.cause.atTicks + AFTER_TICKS;
      if (isOver) this.finished.push(develop(exposure, this.reading));
      else exposure.events.push(event);
      return !isOver;
    });
  }
}
