import { formatLocation, hexDigits, levelsOf, ticksToNs } from '@mca-kit/sim';
import type { Channel } from '../channel.ts';
import { type Cycle, PROCESSOR_LEVEL } from '../cycles/cycle.ts';
import type { Arbitration, LineChange } from '../observer.ts';
import type { TraceEvent } from './events.ts';
import type { TraceFilter } from './filter.ts';
import { Folding, type LogLine } from './folding.ts';
import { TimeOrder } from './time-order.ts';
import { startTrace, type Trace } from './trace.ts';

type Words = [who: string, what: string];

const HEADER: Words = ['who', cycleColumns('what', 'address', 'data', 'ns', 'answered by')];
/** CS:IP comes last, so that the other columns stand where they do without it. */
const WIDTH_BEFORE_LOCATION = 76;

export interface LogOptions {
  /** Ends each finding, and each cycle of a machine's processor, with CS:IP. */
  readonly locations?: boolean;
  /** Puts one line in the place of a loop's repeats. */
  readonly fold?: boolean;
}

/** Writes one line for each event, in time order. Refresh is left out unless the filter's kinds name it. */
export function traceLog(
  channel: Channel,
  write: (text: string) => void,
  filter: TraceFilter = {},
  { locations = false, fold = false }: LogOptions = {},
): Trace {
  write(row('time (ns)', textOf(HEADER, locations ? 'CS:IP' : undefined)));
  const show = ({ atTicks, text }: LogLine): void => write(row(ticksToNs(atTicks).toFixed(1), text));
  const folding = fold ? new Folding(show) : undefined;
  const order = new TimeOrder<LogLine>((lines) => lines.forEach(folding ? (line) => folding.add(line) : show));
  return startTrace(channel, filter, filter.kinds?.includes('refresh') === true, {
    record(event: TraceEvent): void {
      const words = describeEvent(event);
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

function row(time: string, text: string): string {
  return `${time.padStart(14)}  ${text}\n`;
}

function textOf([who, what]: Words, location: string | undefined): string {
  const text = `${who.padEnd(8)}  ${what}`;
  return location ? `${text.padEnd(WIDTH_BEFORE_LOCATION)}  ${location}` : text;
}

function cycleColumns(what: string, address: string, data: string, duration: string, answer: string): string {
  return `${what.padEnd(11)} ${address.padStart(8)} ${data.padStart(8)} ${duration.padStart(7)}  ${answer}`;
}

/** The words of an event's line in the log. A contest has none: its grant tells the story. */
function describeEvent(event: TraceEvent): Words | undefined {
  switch (event.type) {
    case 'cycle':
      return [masterName(event.cycle), describeCycle(event.cycle)];
    case 'refresh':
      return ['board', `refresh     ${hexDigits(event.refresh.cycle.address, 3).padStart(8)}`];
    case 'grant':
      return ['arbiter', describeGrant(event.arbitration)];
    case 'line':
      return [slotName(event.change.slot), describeLine(event.change)];
    case 'finding':
      return [
        slotName(event.finding.slot ?? 0),
        `${event.finding.severity} ${event.finding.rule}: ${event.finding.message}`,
      ];
    case 'contest':
      return undefined;
  }
}

function slotName(slot: number): string {
  return slot === 0 ? 'board' : `slot ${slot}`;
}

function masterName({ master }: Cycle): string {
  if (master.kind === 'processor') return 'cpu';
  return `${master.kind === 'dma' ? 'dma' : 'master'} ${hexDigits(master.level, 1)}`;
}

function describeCycle(cycle: Cycle): string {
  const space = cycle.kind === 'setup' ? 'setup' : cycle.space === 'io' ? 'io' : 'mem';
  const what = `${space} ${cycle.write ? 'write' : 'read'}`;
  const address = hexDigits(cycle.address, cycle.space === 'io' ? 4 : 6);
  const data = hexDigits(cycle.data, 2 * cycle.bytes);
  return cycleColumns(what, address, data, cycle.durationNs.toFixed(1), describeAnswer(cycle));
}

function describeAnswer(cycle: Cycle): string {
  const parties = cycle.answeredBy.map(slotName);
  const notes = [parties.join(' and ') || (cycle.setupSlot > 0 ? `nobody in slot ${cycle.setupSlot}` : 'nobody')];
  if (cycle.width > 8) notes.push(`${cycle.width}-bit`);
  if (cycle.kind === 'matched') notes.push('matched');
  if (cycle.waitTicks > 0) notes.push(`not ready ${cycle.waitNs} ns`);
  if (cycle.kind !== 'setup' && cycle.selectedSlots !== cycle.feedbackSlots) notes.push('no feedback');
  if (cycle.terminalCount) notes.push('terminal count');
  if (cycle.cutOff) notes.push('cut off');
  return notes.join(', ');
}

function describeGrant({ level, slot, rounds, startTicks, grantTicks }: Arbitration): string {
  const winner = level === PROCESSOR_LEVEL && slot === 0 ? 'cpu' : slotName(slot);
  const settling = rounds.map((lines) => levelsOf(4, lines)).join(' ');
  return `grant to level ${hexDigits(level, 1)} (${winner}) after ${ticksToNs(grantTicks - startTicks)} ns, ARB ${settling}`;
}

function describeLine({ line, active }: LineChange): string {
  return `${line === 'CHRESET' ? line : `-${line}`} ${active ? 'active' : 'released'}`;
}
