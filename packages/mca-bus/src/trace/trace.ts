import { nsToTicks } from '@mca-kit/sim';
import type { Channel } from '../channel.ts';
import { followLines, keepEvent, streamEvents, type TraceEvent } from './events.ts';
import { matches, type TraceFilter } from './filter.ts';

export interface Trace {
  /** False while the trace still waits for its time or its trigger. */
  readonly started: boolean;
  /** Stops the trace, and passes on what it still holds. Closing it again does nothing. */
  close(): void;
}

export interface TraceSink {
  record(event: TraceEvent): void;
  finish(): void;
}

/** Sends the events that pass a filter to a recorder. A trace that is done costs nothing more. */
export function startTrace(channel: Channel, filter: TraceFilter, showRefresh: boolean, recorder: TraceSink): Trace {
  let started = false;
  let open = true;
  const gate = new Gate(filter, (event) => {
    started = true;
    if (showRefresh || event.type !== 'refresh') recorder.record(event);
  });
  const withRefresh = showRefresh || filter.trigger?.kinds?.includes('refresh') === true;
  let stop = (): void => {};
  stop = streamEvents(channel, withRefresh, (event) => {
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
class Gate {
  state: 'armed' | 'recording' | 'done' = 'armed';
  private history: TraceEvent[] = [];
  /** The last word of each driver, from before the history, so that a late start finds the lines as they are. */
  private readonly standing: Map<string, TraceEvent> = new Map();
  private cycles: number = 0;
  private readonly fromTicks: number;
  private readonly toTicks: number;

  constructor(
    private readonly filter: TraceFilter,
    private readonly record: (event: TraceEvent) => void,
  ) {
    this.fromTicks = nsToTicks(filter.fromNs ?? 0);
    this.toTicks = nsToTicks(filter.toNs ?? Number.POSITIVE_INFINITY);
  }

  take(event: TraceEvent): void {
    if (this.state === 'done') return;
    const wanted = event.type === 'finding' || matches(event, this.filter);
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

  private fires(event: TraceEvent): boolean {
    const { trigger } = this.filter;
    return event.atTicks >= this.fromTicks && (!trigger || matches(event, trigger));
  }

  private remember(event: TraceEvent): void {
    const before = this.filter.before ?? 0;
    if (before === 0 || event.atTicks < this.fromTicks) {
      this.forget(event);
      return;
    }
    this.history.push(keepEvent(event));
    if (this.history.length >= 2 * before) this.trimHistory();
  }

  private trimHistory(): void {
    const excess = this.history.length - (this.filter.before ?? 0);
    for (const event of this.history.splice(0, excess)) this.forget(event);
  }

  private forget(event: TraceEvent): void {
    if (event.type === 'contest') this.standing.set('arbitration', event);
    if (event.type === 'grant') this.standing.delete('arbitration');
    followLines(this.standing, event);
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
