import { ticksToNs } from '../clock.ts';
import type { BusFinding } from '../findings.ts';
import { formatLocation } from '../wording.ts';
import type { TraceFilter } from './filter.ts';
import { Folding, type LogLine } from './folding.ts';
import type { BusEvent, BusProbe, LogWords } from './probe.ts';
import { TimeOrder } from './time-order.ts';
import { startTrace, type Trace } from './trace.ts';

/** CS:IP comes last, so that the other columns stand where they do without it. */
const WIDTH_BEFORE_LOCATION = 76;

export interface LogOptions {
  /** Ends each finding, and each cycle of a machine's processor, with CS:IP. */
  readonly locations?: boolean;
  /** Puts one line in the place of a loop's repeats. */
  readonly fold?: boolean;
}

/** Writes one line for each event, in time order. Refresh is left out unless the filter's kinds name it. */
export function probeLog<Event extends BusEvent>(
  probe: BusProbe<Event>,
  write: (text: string) => void,
  filter: TraceFilter = {},
  { locations = false, fold = false }: LogOptions = {},
): Trace {
  const header: LogWords = ['who', cycleColumns('what', 'address', 'data', 'ns', 'answered by')];
  write(row('time (ns)', textOf(header, locations ? 'CS:IP' : undefined)));
  const show = ({ atTicks, text }: LogLine): void => write(row(ticksToNs(atTicks).toFixed(1), text));
  const folding = fold ? new Folding(show) : undefined;
  const order = new TimeOrder<LogLine>((lines) => lines.forEach(folding ? (line) => folding.add(line) : show));
  return startTrace(probe, filter, filter.kinds?.includes('refresh') === true, {
    record(event: Event): void {
      const words = probe.describe(event);
      const location = locations ? event.location : undefined;
      order.advance(event.atTicks);
      if (words) order.add({ atTicks: event.atTicks, text: textOf(words, location && formatLocation(location)) });
    },
    finish(): void {
      order.finish();
      folding?.finish();
    },
  });
}

export function cycleColumns(what: string, address: string, data: string, duration: string, answer: string): string {
  return `${what.padEnd(11)} ${address.padStart(8)} ${data.padStart(8)} ${duration.padStart(7)}  ${answer}`;
}

export function partyName(slot: number): string {
  return slot === 0 ? 'board' : `slot ${slot}`;
}

export function describeFindingEvent({ slot = 0, severity, rule, message }: BusFinding): LogWords {
  return [partyName(slot), `${severity} ${rule}: ${message}`];
}

function row(time: string, text: string): string {
  return `${time.padStart(14)}  ${text}\n`;
}

function textOf([who, what]: LogWords, location: string | undefined): string {
  const text = `${who.padEnd(8)}  ${what}`;
  return location ? `${text.padEnd(WIDTH_BEFORE_LOCATION)}  ${location}` : text;
}
