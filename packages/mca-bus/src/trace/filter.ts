import { type AddressRange, slotBit } from '@mca-kit/sim';
import type { Cycle } from '../cycles/cycle.ts';
import type { LineChange } from '../observer.ts';
import type { TraceEvent } from './events.ts';

export type TraceKind =
  | 'io'
  | 'memory'
  | 'read'
  | 'write'
  | 'setup'
  | 'matched'
  | 'dma'
  | 'master'
  | 'refresh'
  | 'arbitration'
  | 'irq'
  | 'reset'
  | 'finding';

/** An event matches if it fits every list that is given. One entry of a list is enough. */
export interface TraceMatch {
  readonly slots?: readonly number[];
  /** Ports or memory addresses. Only cycles have one. */
  readonly addresses?: readonly AddressRange[];
  readonly kinds?: readonly TraceKind[];
}

export interface TraceFilter extends TraceMatch {
  readonly fromNs?: number;
  readonly toNs?: number;
  /** Nothing is recorded until an event matches this, whether or not the filter lets that event through. */
  readonly trigger?: TraceMatch;
  /** How many events from before the trigger are kept. */
  readonly before?: number;
  /** The trace ends after this many cycles, counted from the trigger. */
  readonly limit?: number;
}

export function matches(event: TraceEvent, { slots, addresses, kinds }: TraceMatch): boolean {
  if (slots && !slots.some((slot) => event.slots & slotBit(slot))) return false;
  if (kinds && !kinds.some((kind) => isOfKind(event, kind))) return false;
  if (!addresses) return true;
  if (event.type !== 'cycle') return false;
  const { address, bytes } = event.cycle;
  return addresses.some(({ start, end }) => address <= end && address + bytes > start);
}

function isOfKind(event: TraceEvent, kind: TraceKind): boolean {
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
