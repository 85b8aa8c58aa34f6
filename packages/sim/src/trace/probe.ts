import type { AddressRange } from '../addresses.ts';
import type { CodeLocation } from '../findings.ts';
import type { BusSignal, EdgeSink } from '../vcd.ts';
import type { TraceKind } from './filter.ts';

/** Anything that a trace can show. Every bus has the types `cycle`, `refresh`, `line` and `finding`. */
export interface BusEvent {
  readonly type: string;
  readonly atTicks: number;
  /** The cards that take part. Bit 0 is slot 1. */
  readonly slots: number;
  readonly location?: CodeLocation;
}

export interface TraceSink<Event> {
  record(event: Event): void;
  finish(): void;
}

export type LogWords = [who: string, what: string];

/** What logs, waveforms and the editor's logic analyser need of a bus. */
export interface BusProbe<Event extends BusEvent = BusEvent> {
  /** An edge names one by its place in this list. */
  readonly signals: readonly BusSignal[];
  /** Sends everything on the bus, and returns a function that stops it. */
  stream(withRefresh: boolean, take: (event: Event) => void): () => void;
  /** A copy that outlives the callback. */
  keep(event: Event): Event;
  /** Keeps the events that still hold, with which a recording that starts late must begin. */
  follow(standing: Map<string, Event>, event: Event): void;
  isOfKind(event: Event, kind: TraceKind): boolean;
  reaches(event: Event, range: AddressRange): boolean;
  /** Its line in the log, if it has one. */
  describe(event: Event): LogWords | undefined;
  /** Draws events, live or kept, in the order in which they came. The last edges reach the sink at `finish`. */
  waveform(sink: EdgeSink): TraceSink<Event>;
}

/** Keeps a line's event, by its driver, for as long as that is active. */
export function followDriver<Event>(
  standing: Map<string, Event>,
  event: Event & { readonly change: { readonly line: string; readonly slot: number; readonly active: boolean } },
): void {
  const driver = `${event.change.line} ${event.change.slot}`;
  if (event.change.active) standing.set(driver, event);
  else standing.delete(driver);
}
