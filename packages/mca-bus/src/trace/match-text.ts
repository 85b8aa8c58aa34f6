// Triggers, filters and times as users type them. It has an entry point of its own, which does not load the channel.
import type { AddressRange, TraceKind, TraceMatch } from '@mca-kit/sim';

/** Its message is a sentence that says what to type. */
export class MatchTextError extends Error {}

const KINDS: Record<TraceKind, true> = {
  io: true,
  memory: true,
  read: true,
  write: true,
  setup: true,
  matched: true,
  dma: true,
  master: true,
  refresh: true,
  arbitration: true,
  irq: true,
  reset: true,
  finding: true,
};

export const TRACE_KINDS = Object.keys(KINDS) as TraceKind[];
export const KIND_NAMES: string = TRACE_KINDS.join(', ');

const NS_PER_UNIT: Record<string, number> = { ns: 1, us: 1e3, ms: 1e6, s: 1e9 };

export function parseSlots(text: string, earlier: readonly number[] = []): number[] {
  const slots = text.split(',').map((slot) => {
    if (!/^[1-8]$/.test(slot)) throw new MatchTextError('A slot is a number from 1 to 8.');
    return Number(slot);
  });
  return [...earlier, ...slots];
}

export function parseAddresses(text: string, earlier: readonly AddressRange[] = []): AddressRange[] {
  const ranges = text.split(',').map((range) => {
    const found = /^(?:0x)?([\da-f]{1,8})h?(?:-(?:0x)?([\da-f]{1,8})h?)?$/i.exec(range);
    if (!found) throw new MatchTextError('Give hexadecimal addresses or ranges, such as 96h or 300h-30Fh.');
    const start = Number.parseInt(found[1], 16);
    const end = Number.parseInt(found[2] ?? found[1], 16);
    if (end < start) throw new MatchTextError(`The range ${range} ends before it starts.`);
    return { start, end };
  });
  return [...earlier, ...ranges];
}

export function parseKinds(text: string, earlier: readonly TraceKind[] = []): TraceKind[] {
  const kinds = text.split(',').map((kind) => {
    if (!Object.hasOwn(KINDS, kind)) throw new MatchTextError(`The kinds are ${KIND_NAMES}.`);
    return kind as TraceKind;
  });
  return [...earlier, ...kinds];
}

export function parseTimeNs(text: string): number {
  const found = /^(\d+(?:\.\d+)?)(ns|us|ms|s)$/.exec(text);
  if (!found) throw new MatchTextError('Give a time with its unit: 500ns, 20us, 1.5ms or 2s.');
  return Number(found[1]) * NS_PER_UNIT[found[2]];
}

/** Reads `slot=1,address=300h-30Fh,kind=write`. Conditions with one name are alternatives. */
export function parseTrigger(text: string, earlier: TraceMatch = {}): TraceMatch {
  return text.split(/[, ]+(?=\w+=)/).reduce(addCondition, earlier);
}

function addCondition(match: TraceMatch, condition: string): TraceMatch {
  const [, name, value] = /^(\w+)=(.*)$/.exec(condition) ?? [];
  if (name === 'slot') return { ...match, slots: parseSlots(value, match.slots) };
  if (name === 'address') return { ...match, addresses: parseAddresses(value, match.addresses) };
  if (name === 'kind') return { ...match, kinds: parseKinds(value, match.kinds) };
  throw new MatchTextError('A trigger is made of slot=, address= and kind=, such as slot=1,kind=write.');
}
