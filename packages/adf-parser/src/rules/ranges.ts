// Ranges that no card can have.

import { formatHex, formatRange } from '@mca-kit/sim';
import { LAST_PORT } from '../architecture.ts';
import type { AdfRange } from '../model/types.ts';
import { card } from './examples.ts';
import type { CheckedRule } from './rule.ts';

export type RangeKind = 'io' | 'mem';

const LAST_ADDRESS: Record<RangeKind, number> = { io: LAST_PORT, mem: 0xffff_ffff };

/** As many as the whole ISA port space. */
const MAX_PORTS = 0x400;

/** A rule of this file reports the range, so other rules should not judge it. */
export function isImpossible(range: AdfRange, space: RangeKind): boolean {
  return range.start > range.end || range.end > LAST_ADDRESS[space] || isOversized(range, space);
}

function isOversized({ start, end }: AdfRange, space: RangeKind): boolean {
  return space === 'io' && end - start >= MAX_PORTS && end <= LAST_ADDRESS.io;
}

const reversedRange: CheckedRule = {
  id: 'reversed-range',
  severity: 'error',
  summary: 'A range ends before it starts.',
  explanation: 'A range is its first address and its last. Usually the two are swapped, or one has lost a digit.',
  wrong: card('FixedResources pos[0]=0000000Xb io 030Fh-0300h'),
  right: card('FixedResources pos[0]=0000000Xb io 0300h-030Fh'),
  check({ impossibleRanges, parsed }, report): void {
    for (const { range } of impossibleRanges) {
      const { start, end, source } = range;
      if (start <= end) continue;
      const swapped = parsed.text.slice(source.start, source.end).replace(/^(\w+)(\W+)(\w+)$/, '$3$2$1');
      const edits = [{ start: source.start, end: source.end, text: swapped }];
      // With ends of different lengths, a lost digit is more likely than a swap.
      const fix =
        formatHex(start).length === formatHex(end).length ? { title: 'Swap the ends', safe: false, edits } : undefined;
      report({ message: `this range ends at ${formatHex(end)}, before its start at ${formatHex(start)}`, source, fix });
    }
  },
};

const addressTooHigh: CheckedRule = {
  id: 'address-too-high',
  severity: 'error',
  summary: 'An I/O address is beyond FFFFh, or a memory address beyond FFFFFFFFh.',
  explanation: 'The channel has 16 address bits for I/O and 32 for memory. Often io stands where mem was meant.',
  wrong: card('FixedResources pos[0]=0000000Xb io 0C8000h-0CBFFFh'),
  right: card('FixedResources pos[0]=0000000Xb mem 0C8000h-0CBFFFh'),
  check({ impossibleRanges }, report): void {
    for (const { range, space } of impossibleRanges) {
      if (range.start > range.end || range.end <= LAST_ADDRESS[space]) continue;
      const last = `${formatHex(LAST_ADDRESS[space])}, the last ${space === 'io' ? 'I/O' : 'memory'} address`;
      report({ message: `${formatRange(range)} goes beyond ${last}`, source: range.source });
    }
  },
};

const oversizedRange: CheckedRule = {
  id: 'oversized-range',
  severity: 'warning',
  summary: `An I/O range has more than ${MAX_PORTS} ports.`,
  explanation:
    'Hardly any card decodes that many, and the claim keeps other cards out. Usually the end has a digit too many.',
  wrong: card('FixedResources pos[0]=0000000Xb io 0300h-30FFh'),
  right: card('FixedResources pos[0]=0000000Xb io 0300h-030Fh'),
  check({ impossibleRanges }, report): void {
    for (const { range, space, owner } of impossibleRanges) {
      if (!isOversized(range, space)) continue;
      const message = `${formatRange(range)} claims ${range.end - range.start + 1} ports; is one of its ends mistyped?`;
      report({ message, source: range.source, habit: owner });
    }
  },
};

export const RANGE_RULES: readonly CheckedRule[] = [reversedRange, addressTooHigh, oversizedRange];
