import {
  cycleColumns,
  describeFindingEvent,
  hexDigits,
  type LogWords,
  levelsOf,
  partyName,
  ticksToNs,
} from '@mca-kit/sim';
import { type Cycle, PROCESSOR_LEVEL } from '../cycles/cycle.ts';
import type { Arbitration, LineChange } from '../observer.ts';
import type { TraceEvent } from './events.ts';

/** The words of an event's line in the log. A contest has none: its grant tells the story. */
export function describeEvent(event: TraceEvent): LogWords | undefined {
  switch (event.type) {
    case 'cycle':
      return [masterName(event.cycle), describeCycle(event.cycle)];
    case 'refresh':
      return ['board', `refresh     ${hexDigits(event.refresh.cycle.address, 3).padStart(8)}`];
    case 'grant':
      return ['arbiter', describeGrant(event.arbitration)];
    case 'line':
      return [partyName(event.change.slot), describeLine(event.change)];
    case 'finding':
      return describeFindingEvent(event.finding);
    case 'contest':
      return undefined;
  }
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
  const parties = cycle.answeredBy.map(partyName);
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
  const winner = level === PROCESSOR_LEVEL && slot === 0 ? 'cpu' : partyName(slot);
  const settling = rounds.map((lines) => levelsOf(4, lines)).join(' ');
  return `grant to level ${hexDigits(level, 1)} (${winner}) after ${ticksToNs(grantTicks - startTicks)} ns, ARB ${settling}`;
}

function describeLine({ line, active }: LineChange): string {
  return `${line === 'CHRESET' ? line : `-${line}`} ${active ? 'active' : 'released'}`;
}
