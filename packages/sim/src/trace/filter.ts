import type { AddressRange } from '../addresses.ts';
import { slotBit } from '../slot-numbers.ts';
import type { BusEvent, BusProbe } from './probe.ts';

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

export function matchesOn<Event extends BusEvent>(
  bus: Pick<BusProbe<Event>, 'isOfKind' | 'reaches'>,
  event: Event,
  { slots, addresses, kinds }: TraceMatch,
): boolean {
  if (slots && !slots.some((slot) => event.slots & slotBit(slot))) return false;
  if (kinds && !kinds.some((kind) => bus.isOfKind(event, kind))) return false;
  return !addresses || addresses.some((range) => bus.reaches(event, range));
}
