import { nsToTicks } from '../clock.ts';
import { VcdWriter } from '../vcd.ts';
import { matchesOn, type TraceFilter } from './filter.ts';
import type { BusEvent, BusProbe, TraceSink } from './probe.ts';

export interface Trace {
  /** False while the trace still waits for its time or its trigger. */
  readonly started: boolean;
  /** Stops the trace, and passes on what it still holds. Closing it again does nothing. */
  close(): void;
}

/** Writes a bus's signals as a Value Change Dump, piece by piece. */
export function probeVcd<Event extends BusEvent>(
  probe: BusProbe<Event>,
  write: (text: string) => void,
  filter: TraceFilter = {},
): Trace {
  const waveform = probe.waveform(new VcdWriter(probe.signals, write));
  return startTrace(probe, filter, filter.kinds?.includes('refresh') ?? true, waveform);
}

/** Sends the events that pass a filter to a recorder. A trace that is done costs nothing more. */
export function startTrace<Event extends BusEvent>(
  probe: BusProbe<Event>,
  filter: TraceFilter,
  showRefresh: boolean,
  recorder: TraceSink<Event>,
): Trace {
  let started = false;
  let open = true;
  const gate = new Gate(probe, filter, (event) => {
    started = true;
    if (showRefresh || event.type !== 'refresh') recorder.record(event);
  });
  const withRefresh = showRefresh || filter.trigger?.kinds?.includes('refresh') === true;
  let stop = (): void => {};
  stop = probe.stream(withRefresh, (event) => {
    gate.take(event);
    if (gate.state === 'done') stop();
  });
  return {
    get started(): boolean {
      return started;
    },
    close(): void {
      if (!open) return;
      open = false;
      stop();
      recorder.finish();
    },
  };
}

/** Applies a filter, as a logic analyser does: it waits for its time and its trigger, records, and then is done. */
class Gate<Event extends BusEvent> {
  state: 'armed' | 'recording' | 'done' = 'armed';
  private history: Event[] = [];
  /** The last word of each driver, from before the history, so that a late start finds the lines as they are. */
  private readonly standing: Map<string, Event> = new Map();
  private cycles: number = 0;
  private readonly fromTicks: number;
  private readonly toTicks: number;

  constructor(
    private readonly probe: BusProbe<Event>,
    private readonly filter: TraceFilter,
    private readonly record: (event: Event) => void,
  ) {
    this.fromTicks = nsToTicks(filter.fromNs ?? 0);
    this.toTicks = nsToTicks(filter.toNs ?? Number.POSITIVE_INFINITY);
  }

  take(event: Event): void {
    if (this.state === 'done') return;
    const wanted = event.type === 'finding' || matchesOn(this.probe, event, this.filter);
    // A line's edge may be stamped a little ahead of the events that follow it, so it cannot end the trace.
    if (event.atTicks > this.toTicks) {
      if (event.type !== 'line') this.state = 'done';
      return;
    }
    if (this.state === 'armed' && this.fires(event)) this.start(event.atTicks);
    if (!wanted) return;
    if (this.state === 'armed') this.remember(event);
    else if (event.type === 'cycle' && ++this.cycles > (this.filter.limit ?? this.cycles)) this.state = 'done';
    else this.record(event);
  }

  private fires(event: Event): boolean {
    const { trigger } = this.filter;
    return event.atTicks >= this.fromTicks && (!trigger || matchesOn(this.probe, event, trigger));
  }

  private remember(event: Event): void {
    const before = this.filter.before ?? 0;
    if (before === 0 || event.atTicks < this.fromTicks) {
      this.forget(event);
      return;
    }
    this.history.push(this.probe.keep(event));
    if (this.history.length >= 2 * before) this.trimHistory();
  }

  private trimHistory(): void {
    const excess = this.history.length - (this.filter.before ?? 0);
    for (const event of this.history.splice(0, excess)) this.forget(event);
  }

  private forget(event: Event): void {
    this.probe.follow(this.standing, event);
  }

  private start(triggerTicks: number): void {
    this.state = 'recording';
    this.trimHistory();
    const atTicks = this.history[0]?.atTicks ?? triggerTicks;
    for (const event of this.standing.values()) this.record({ ...event, atTicks });
    for (const event of this.history) this.record(event);
    this.history = [];
  }
}
