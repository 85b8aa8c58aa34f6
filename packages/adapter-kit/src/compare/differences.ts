// Where two runs first part.
import type { ScreenLines } from './guest-screen.ts';
import { isSameByte, type Stream, type StreamKind, type TrafficByte } from './traffic.ts';

export type Pair<T> = readonly [T, T];

/** Bytes that are shown before a difference. */
const CONTEXT_BYTES = 3;

export interface TrafficDifference {
  readonly slot: number;
  readonly kind: StreamKind;
  /** How many bytes were the same, with polls folded. */
  readonly index: number;
  /** The last of those, as each machine had them. */
  readonly before: Pair<readonly TrafficByte[]>;
  /** Undefined for a machine that had no more. */
  readonly bytes: Pair<TrafficByte | undefined>;
}

export interface TextDifference {
  /** `early` is what the guest printed before it first reached a card, such as DOS's own greeting. */
  readonly source: 'option-rom' | 'early' | 'screen' | 'serial';
  /** The line before, on which both agree. */
  readonly after?: string;
  /** Undefined for a machine that had no more. */
  readonly lines: Pair<string | undefined>;
}

export function compareStreams([a, b]: Pair<Stream>): TrafficDifference | undefined {
  const shorter = Math.min(a.bytes.length, b.bytes.length);
  let index = 0;
  while (index < shorter && isSameByte(a.bytes[index], b.bytes[index])) index++;
  if (index === shorter && (a.bytes.length === b.bytes.length || a.isCut || b.isCut)) return undefined;
  const contextOf = ({ bytes }: Stream): TrafficByte[] => bytes.slice(Math.max(0, index - CONTEXT_BYTES), index);
  return {
    slot: a.slot,
    kind: a.kind,
    index,
    before: [contextOf(a), contextOf(b)],
    bytes: [a.bytes[index], b.bytes[index]],
  };
}

/** With `isUnfinished`, one side may only be further on. */
export function compareLines(
  source: TextDifference['source'],
  [a, b]: Pair<readonly string[]>,
  isUnfinished: boolean = false,
): TextDifference | undefined {
  let index = 0;
  while (index < a.length && a[index] === b[index]) index++;
  if (index === a.length && index === b.length) return undefined;
  const leadsTo = (start: readonly string[], rest: readonly string[]): boolean =>
    index >= start.length || (index === start.length - 1 && (rest[index] ?? '').startsWith(start[index]));
  if (isUnfinished && (leadsTo(a, b) || leadsTo(b, a))) return undefined;
  return { source, after: a[index - 1], lines: [a[index], b[index]] };
}

/** At most one of each source, in the order in which they were printed. */
export function compareScreens(screens: Pair<ScreenLines>, isUnfinished: boolean): TextDifference[] {
  const [a, b] = [splitAtCard(screens[0], screens[1]), splitAtCard(screens[1], screens[0])];
  const late = compareLines('screen', [a.late, b.late], isUnfinished);
  return [
    compareLines('option-rom', [screens[0].ofRoms, screens[1].ofRoms]),
    compareLines('early', [a.early, b.early]),
    late && { ...late, after: late.after ?? a.early.at(-1) },
  ].filter((difference) => difference !== undefined);
}

function splitAtCard(own: ScreenLines, other: ScreenLines): { early: readonly string[]; late: readonly string[] } {
  const { ofGuest } = own;
  // Lines that have left the other screen cannot be compared.
  const lost = other.hasScrolled ? Math.max(0, ofGuest.indexOf(other.ofGuest[0])) : 0;
  // A guest that never reached a card is split where the other one did.
  const othersLast = other.ofGuest[(other.linesBeforeCard ?? 0) - 1];
  const split = Math.max(lost, own.linesBeforeCard ?? ofGuest.lastIndexOf(othersLast) + 1);
  return { early: ofGuest.slice(lost, split), late: ofGuest.slice(split) };
}
