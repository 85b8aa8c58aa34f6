import { type AddressRange, matchesOn, type TraceKind, type TraceMatch } from '@mca-kit/sim';
import type { Cycle } from '../cycles/cycle.ts';
import type { LineChange } from '../observer.ts';
import type { TraceEvent } from './events.ts';

export function matches(event: TraceEvent, match: TraceMatch): boolean {
  return matchesOn({ isOfKind, reaches }, event, match);
}

export function reaches(event: TraceEvent, { start, end }: AddressRange): boolean {
  return event.type === 'cycle' && event.cycle.address <= end && event.cycle.address + event.cycle.bytes > start;
}

export function isOfKind(event: TraceEvent, kind: TraceKind): boolean {
  switch (event.type) {
    case 'cycle':
      return cycleIsOfKind(event.cycle, kind);
    case 'line':
      return kind === kindOfLine(event.change);
    case 'contest':
    case 'grant':
      return kind === 'arbitration';
    default:
      return kind === event.type;
  }
}

function cycleIsOfKind(cycle: Cycle, kind: TraceKind): boolean {
  if (kind === 'master') return cycle.master.kind === 'bus-master';
  const direction = cycle.write ? 'write' : 'read';
  return kind === cycle.space || kind === direction || kind === cycle.kind || kind === cycle.master.kind;
}

function kindOfLine({ line }: LineChange): TraceKind {
  if (line === 'PREEMPT' || line === 'BURST') return 'arbitration';
  return line === 'CHRESET' ? 'reset' : 'irq';
}
