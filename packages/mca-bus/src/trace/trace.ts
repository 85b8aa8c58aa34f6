import type { Channel } from '../channel.ts';
import { streamEvents, type TraceEvent } from './events.ts';
import type { TraceFilter } from './filter.ts';
import { Gate } from './gate.ts';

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
