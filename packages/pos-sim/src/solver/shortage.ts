// Says in words why a set of items cannot coexist.

import { joined, KB } from '@mca-kit/sim';
import { type Claim, findClashes, type ResourceKind } from '../claims.ts';
import { describeClash, describeHolder } from '../describe.ts';
import { BOARD_SLOT } from '../system.ts';

/** One member of the set: the claims of each choice that it may take. */
export type Demand = readonly (readonly Claim[])[];

interface Range {
  readonly start: number;
  readonly end: number;
}

const KINDS: readonly ResourceKind[] = ['arb', 'irq', 'mem', 'io'];

/** In order, with the ranges that overlap made one. */
function merged(ranges: readonly Range[]): Range[] {
  const result: Range[] = [];
  for (const { start, end } of ranges.toSorted((a, b) => a.start - b.start)) {
    const last = result.at(-1);
    if (last && start <= last.end) result[result.length - 1] = { start: last.start, end: Math.max(last.end, end) };
    else result.push({ start, end });
  }
  return result;
}

function addressCount(ranges: readonly Range[]): number {
  return merged(ranges).reduce((sum, { start, end }) => sum + end - start + 1, 0);
}

/** How many of the ranges fit side by side. */
function mostDisjoint(ranges: readonly Range[]): number {
  let count = 0;
  let lastEnd = -1;
  for (const { start, end } of ranges.toSorted((a, b) => a.end - b.end)) {
    if (start <= lastEnd) continue;
    count++;
    lastEnd = end;
  }
  return count;
}

function onOffer(count: number, unit: string = ''): string {
  return `and only ${count}${unit} ${count === 1 ? 'is' : 'are'} on offer`;
}

/** `7 arbitration levels, and only 6 are on offer`, if a plain count of one kind of resource shows the shortage. */
function shortageOf(kind: ResourceKind, demands: readonly Demand[], taken: readonly Claim[]): string | undefined {
  const usable = demands.map((choices) =>
    choices
      .filter((claims) => findClashes(claims, taken, kind === 'irq').length === 0)
      .map((claims) => claims.filter((claim) => claim.kind === kind && !claim.shared)),
  );
  if (usable.some((choices) => choices.length === 0 || choices.some((claims) => claims.length === 0))) return undefined;
  const offered = usable.flat(2);
  const needed = (measure: (ranges: readonly Range[]) => number): number =>
    usable.reduce((sum, choices) => sum + Math.min(...choices.map(measure)), 0);

  const [count, available] = [needed(mostDisjoint), mostDisjoint(offered)];
  if (kind === 'arb' || kind === 'irq') {
    const levels = merged(offered).map(({ start }) => start);
    const noun = kind === 'arb' ? 'arbitration levels' : 'IRQ lines';
    return count > available ? `${count} ${noun}, ${onOffer(available)} (${levels.join(', ')})` : undefined;
  }
  if (count > available) return `${count} separate ${kind === 'io' ? 'I/O' : 'memory'} ranges, ${onOffer(available)}`;
  const [size, room] = [needed(addressCount), addressCount(offered)];
  if (size <= room) return undefined;
  if (kind === 'io') return `${size} I/O ports, ${onOffer(room)}`;
  const [scale, unit] = size % KB === 0 && room % KB === 0 ? [KB, ' KB'] : [1, ' bytes'];
  return `${size / scale}${unit} of memory, ${onOffer(room / scale, unit)}`;
}

function isBoardFixed([claims]: Demand): boolean {
  return claims[0]?.slot === BOARD_SLOT && claims[0].itemIndex === undefined;
}

function countingArgument(demands: readonly Demand[], exclusiveIrq: boolean): string | undefined {
  const taken = demands.filter(isBoardFixed).flat(2);
  const rest = demands.filter((demand) => !isBoardFixed(demand));
  for (const kind of KINDS) {
    const shortage = kind === 'irq' && !exclusiveIrq ? undefined : shortageOf(kind, rest, taken);
    if (!shortage) continue;
    const slots = new Set(rest.map(([claims]) => claims[0].slot));
    const who = slots.size === rest.length && !slots.has(BOARD_SLOT) ? 'cards' : 'items';
    const inTheWay = new Set(findClashes(rest.flat(2), taken, kind === 'irq').map(({ held }) => held));
    const aside = inTheWay.size > 0 ? `; ${joined([...inTheWay].map(describeHolder))}` : '';
    return `These ${rest.length} ${who} need ${shortage}${aside}.`;
  }
  return undefined;
}

export function explainShortage(demands: readonly Demand[], exclusiveIrq: boolean, sharePosBits: boolean): string {
  if (demands.length === 2 && demands.every((choices) => choices.length === 1)) {
    const [clash] = findClashes(demands[1][0], demands[0][0], exclusiveIrq);
    if (clash) return describeClash(clash);
  }
  const fault = sharePosBits
    ? 'claim the same resource or set the same POS bit differently'
    : 'claim the same resource';
  const who = demands.length === 2 ? 'they' : 'two of them';
  return (
    countingArgument(demands, exclusiveIrq) ?? `Whichever choices these ${demands.length} items take, ${who} ${fault}.`
  );
}
