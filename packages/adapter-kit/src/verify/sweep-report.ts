// Words what a sweep has found.
import { type AddressRange, contains, counted, formatHex, formatRange, groupBy, type Space } from '@mca-kit/sim';
import { CLAIM_KINDS } from '../adapter/claims.ts';
import type { CaseClaim } from './cases.ts';
import type { CheckId } from './report.ts';
import type { SessionBase } from './session-base.ts';
import type { AddressSweep } from './sweep.ts';
import { LOW_MEMORY } from './sweep-plan.ts';

export const DECODE_CHECKS: Record<Space, CheckId> = { io: 'io-decode', memory: 'memory-decode' };
export const SPACE_NOUNS: Record<Space, string> = { io: 'I/O', memory: 'memory' };
const RANGES_SHOWN = 4;

/** Runs the telling cycles again for the waveform, as a sweep itself is too long to record. */
function replay(session: SessionBase, sweep: AddressSweep, addresses: readonly number[]): void {
  session.restartRecording();
  for (const address of addresses) sweep.answers(address, true);
}

export function reportStrays(session: SessionBase, sweep: AddressSweep, claims: readonly CaseClaim[]): void {
  const { space } = sweep;
  for (const [claim, ranges] of groupByNearestClaim(sweep.stray, claims)) {
    replay(session, sweep, [claim?.start ?? ranges[0].start, ranges[0].start]);
    const expected = claim
      ? `answers at ${SPACE_NOUNS[space]} ${formatRange(claim)} only`
      : `no ${SPACE_NOUNS[space]} answers`;
    if (ranges.length > RANGES_SHOWN) session.ledger.noteMore(DECODE_CHECKS[space]);
    const hint = claim ? aliasHint(claim, ranges) : '';
    session.fail(DECODE_CHECKS[space], claim ?? session.current, expected, `answers at ${listed(ranges)}${hint}`);
  }
}

/** A stray range belongs to the claim that it adjoins, or else to the one from which it differs in fewest bits. */
export function groupByNearestClaim(
  stray: readonly AddressRange[],
  claims: readonly CaseClaim[],
): Map<CaseClaim | undefined, AddressRange[]> {
  return groupBy(stray, (range) => {
    const distance = ({ start, end }: AddressRange): number =>
      start === range.end + 1 || end === range.start - 1 ? 0 : setBits(start ^ range.start).length;
    return claims.toSorted((a, b) => distance(a) - distance(b)).at(0);
  });
}

function aliasHint(claim: AddressRange, ranges: readonly AddressRange[]): string {
  const copies = ranges.filter(({ start, end }) => end - start === claim.end - claim.start);
  const bits = copies.map(({ start }) => setBits(start ^ claim.start)).flatMap((set) => (set.length === 1 ? set : []));
  // A card in the first 16 MB needs no address line above A23.
  const names = bits.map((bit) => (claim.start < LOW_MEMORY && 2 ** bit >= LOW_MEMORY ? 'MADE 24' : `A${bit}`));
  return names.length > 0 ? ` (is the decoder missing ${[...new Set(names)].join(', ')}?)` : '';
}

function setBits(value: number): number[] {
  return Array.from({ length: 32 }, (_, bit) => bit).filter((bit) => (value >>> bit) & 1);
}

/** Only a warning: an ADF that claims too much wastes addresses, but two cards will never answer together. */
export function reportSilence(session: SessionBase, sweep: AddressSweep, claim: CaseClaim): void {
  const silent = sweep.silent.filter(({ start }) => contains(claim, start)).sort((a, b) => a.start - b.start);
  if (silent.length === 0) return;
  replay(session, sweep, [claim.start, silent[0].start]);
  if (silent.length >= RANGES_SHOWN) session.ledger.noteMore(DECODE_CHECKS[sweep.space]);
  const starts = [claim.start, ...silent.map(({ end }) => end + 1)];
  const answered = starts
    .map((start, index) => ({ start, end: index < silent.length ? silent[index].start - 1 : claim.end }))
    .filter(({ start, end }) => start <= end);
  const expected = `answers at all of ${SPACE_NOUNS[sweep.space]} ${formatRange(claim)}`;
  const seen = answered.length > 0 ? `answers at ${listed(answered)}, and none at ${listed(silent)}` : 'none there';
  session.warn(DECODE_CHECKS[sweep.space], claim, expected, seen);
}

export function listed(ranges: readonly AddressRange[]): string {
  const shown = ranges.map((range) => (range.start === range.end ? formatHex(range.start) : formatRange(range)));
  return shown.slice(0, RANGES_SHOWN).join(', ') + (shown.length > RANGES_SHOWN ? ' and more' : '');
}

export function passDecoding({ cases, ledger }: SessionBase, limitOf: (space: Space) => string = () => ''): void {
  for (const space of ['io', 'memory'] as const) {
    const claimed = cases.some(({ claims }) => claims.some((claim) => claim.kind === CLAIM_KINDS[space]));
    const outcome = claimed ? 'the answers match the claims' : 'nothing is claimed, and nothing answers,';
    ledger.pass(DECODE_CHECKS[space], `${outcome} in ${counted(cases.length, 'configuration')}${limitOf(space)}`);
  }
}
