// Sweeps both address spaces in every configuration, and compares the answers with the claims.
import { type AddressRange, contains, counted, formatHex, formatRange, groupBy, type Space } from '@mca-kit/sim';
import { CLAIM_KINDS } from '../../adapter/claims.ts';
import type { CaseClaim } from '../cases.ts';
import type { CheckId } from '../report.ts';
import type { Session } from '../session.ts';
import { AddressSweep, probe } from '../sweep.ts';
import { ALL_MEMORY, countCovered, LOW_MEMORY, PORTS, planSweep, type SweepPlan } from '../sweep-plan.ts';
import { reportUnclaimedLines } from './idle-lines.ts';

const CHECK_IDS: Record<Space, CheckId> = { io: 'io-decode', memory: 'memory-decode' };
const NOUNS: Record<Space, string> = { io: 'I/O', memory: 'memory' };
const RANGES_SHOWN = 4;

export function tryDecoding(session: Session): void {
  const { bench, cases, ledger } = session;
  const effort = { exhaustive: session.options.exhaustive ?? false, budget: bench.card.sweepBudget };
  for (const [index, testCase] of cases.entries()) {
    session.progress(`addresses: ${testCase.choice}`, index / cases.length);
    session.begin(testCase);
    const io = planSweep('io', cases, index, effort);
    const memory = planSweep('memory', cases, index, { ...effort, tellingMemory: bench.card.tellingMemory?.() });
    // The writes of a sweep may start a transfer for which no DMA channel is ready.
    session.excused = ['grant-timeout'];
    bench.boardRam.fitted = false;
    const [portSweep, memorySweep] = [sweepSpace(session, 'io', io), sweepSpace(session, 'memory', memory)];
    session.restartRecording();
    memorySweep.writeClaims(memory);
    portSweep.writeClaims(io);
    for (const sweep of [portSweep, memorySweep]) reportFeedback(session, sweep);
    bench.boardRam.fitted = true;
    reportUnclaimedLines(session);
    session.sweeps.push({
      choice: testCase.choice,
      ports: countCovered(io, { start: 0, end: PORTS - 1 }),
      lowMemory: countCovered(memory, { start: 0, end: LOW_MEMORY - 1 }),
      highMemory: countCovered(memory, { start: LOW_MEMORY, end: ALL_MEMORY - 1 }),
    });
  }
  for (const space of ['io', 'memory'] as const) {
    const claimed = cases.some(({ claims }) => claims.some((claim) => claim.kind === CLAIM_KINDS[space]));
    const outcome = claimed ? 'the answers match the claims' : 'nothing is claimed, and nothing answers,';
    ledger.pass(CHECK_IDS[space], `${outcome} in ${counted(cases.length, 'configuration')}`);
  }
}

function sweepSpace(session: Session, space: Space, plan: SweepPlan): AddressSweep {
  const { bench } = session;
  const claims = session.claims(CLAIM_KINDS[space]);
  const sweep = new AddressSweep(bench.channel, space, claims);
  // What is wrong with a whole range, such as too long a wait, shows at its first address, and so gets a waveform.
  bench.recorder.start();
  for (const { start } of claims) sweep.answers(start, true);
  session.stopRecording();
  sweep.run(plan);

  reportStrays(session, sweep, claims);
  for (const claim of claims) reportSilence(session, sweep, claim);
  return sweep;
}

/** Runs the telling cycles again for the waveform, as a sweep itself is too long to record. */
function replay(session: Session, sweep: AddressSweep, addresses: readonly number[]): void {
  session.restartRecording();
  for (const address of addresses) sweep.answers(address, true);
}

function reportStrays(session: Session, sweep: AddressSweep, claims: readonly CaseClaim[]): void {
  const { space } = sweep;
  for (const [claim, ranges] of groupByNearestClaim(sweep.stray, claims)) {
    replay(session, sweep, [claim?.start ?? ranges[0].start, ranges[0].start]);
    const expected = claim ? `answers at ${NOUNS[space]} ${formatRange(claim)} only` : `no ${NOUNS[space]} answers`;
    if (ranges.length > RANGES_SHOWN) session.ledger.noteMore(CHECK_IDS[space]);
    const hint = claim ? aliasHint(claim, ranges) : '';
    session.fail(CHECK_IDS[space], claim ?? session.current, expected, `answers at ${listed(ranges)}${hint}`);
  }
}

/** A stray range belongs to the claim that it adjoins, or else to the one from which it differs in fewest bits. */
function groupByNearestClaim(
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
function reportSilence(session: Session, sweep: AddressSweep, claim: CaseClaim): void {
  const silent = sweep.silent.filter(({ start }) => contains(claim, start)).sort((a, b) => a.start - b.start);
  if (silent.length === 0) return;
  replay(session, sweep, [claim.start, silent[0].start]);
  if (silent.length >= RANGES_SHOWN) session.ledger.noteMore(CHECK_IDS[sweep.space]);
  const starts = [claim.start, ...silent.map(({ end }) => end + 1)];
  const answered = starts
    .map((start, index) => ({ start, end: index < silent.length ? silent[index].start - 1 : claim.end }))
    .filter(({ start, end }) => start <= end);
  const expected = `answers at all of ${NOUNS[sweep.space]} ${formatRange(claim)}`;
  const seen = answered.length > 0 ? `answers at ${listed(answered)}, and none at ${listed(silent)}` : 'none there';
  session.warn(CHECK_IDS[sweep.space], claim, expected, seen);
}

function reportFeedback(session: Session, sweep: AddressSweep): void {
  const address = sweep.firstWithoutFeedback;
  if (sweep.answered > 0) session.ledger.pass('feedback', 'every answer came with -CD SFDBK');
  if (address === undefined) return;
  session.restartRecording();
  for (const write of [false, true]) probe(session.bench.channel, sweep.space, address, write);
  const place = session.claims(CLAIM_KINDS[sweep.space]).find((claim) => contains(claim, address)) ?? session.current;
  session.fail('feedback', place, `-CD SFDBK at ${NOUNS[sweep.space]} ${formatHex(address)}`, 'an answer without it');
}

function listed(ranges: readonly AddressRange[]): string {
  const shown = ranges.map((range) => (range.start === range.end ? formatHex(range.start) : formatRange(range)));
  return shown.slice(0, RANGES_SHOWN).join(', ') + (shown.length > RANGES_SHOWN ? ' and more' : '');
}
