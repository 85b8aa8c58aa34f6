// Sweeps both address spaces at every setting of the jumpers, and compares the answers with the claims.

import { ISA_PORT_MASK, tenBitPorts } from '@mca-kit/pos-sim';
import { type AddressRange, contains, formatHex, formatRange, type Space, sequence } from '@mca-kit/sim';
import { CLAIM_KINDS } from '../../adapter/claims.ts';
import type { CaseClaim } from '../cases.ts';
import { read, write } from '../registers.ts';
import { AddressSweep, type Answer } from '../sweep.ts';
import { ALL_MEMORY, countCovered, LOW_MEMORY, PORTS, planSweep, type SweepPlan } from '../sweep-plan.ts';
import {
  DECODE_CHECKS,
  groupByNearestClaim,
  listed,
  passDecoding,
  reportSilence,
  reportStrays,
  SPACE_NOUNS,
} from '../sweep-report.ts';
import { reportUnclaimedLines } from './lines.ts';
import { everyPort, type IsaSession } from './session.ts';
import { judgeWidths, type WidthsSeen } from './widths.ts';
import { WriteWatch } from './write-watch.ts';

const TEN_BIT_PORTS: AddressRange = { start: 0, end: ISA_PORT_MASK };

/** One space, as far as the card can tell its addresses apart. */
interface Sweeping {
  readonly space: Space;
  readonly plan: SweepPlan;
  readonly claims: readonly CaseClaim[];
  /** An ISA card may answer at the images of its ports, and need not. */
  isImage(address: number): boolean;
}

export function tryIsaDecoding(session: IsaSession): void {
  const { bench, cases } = session;
  const unseen = new Set<Space>();
  for (const [index, testCase] of cases.entries()) {
    session.progress(`addresses: ${testCase.choice}`, index / cases.length);
    session.begin(testCase);
    bench.boardRam.fitted = false;
    const spaces = [portsToSweep(session, index), memoryToSweep(session, index)];
    const widths: WidthsSeen = { io: new Map(), memory: new Map() };
    const sweeps = spaces.map((sweeping) => sweepSpace(session, sweeping, widths));
    for (const [place, sweep] of sweeps.entries()) reportStrays(session, sweep, spaces[place].claims);

    // Writes come last, as they may change what the card answers. These run on the bus, so that the monitor sees them.
    const places = session.places();
    judgeWidths(session, widths, places);
    for (const place of places) {
      read(bench, place);
      write(bench, place, 0);
    }
    useEveryPort(session);
    const watch = session.pins && new WriteWatch(session, session.pins, places);
    for (const [place, sweeping] of spaces.entries()) {
      const own = places.filter(({ space }) => space === sweeping.space).map(({ address }) => address);
      const taken = watch?.find(sweeping.space, own, watch.plainWrite(sweeping.space));
      for (const claim of sweeping.claims) judgeSilence(session, sweeps[place], claim, taken);
      if (watch && own.length > 0 && taken?.size === 0) unseen.add(sweeping.space);
      if (watch) reportStrayWrites(session, sweeping, sweeps[place], watch);
    }
    bench.boardRam.fitted = true;
    reportUnclaimedLines(session);
    const [io, memory] = spaces.map(({ plan }) => plan);
    const above = { start: LOW_MEMORY, end: ALL_MEMORY - 1 };
    session.sweeps.push({
      choice: testCase.choice,
      ports: countCovered(io, { start: 0, end: PORTS - 1 }),
      lowMemory: countCovered(memory, { start: 0, end: LOW_MEMORY - 1 }),
      highMemory: countCovered({ ...memory, complete: memory.complete || !reachesHighMemory(session) }, above),
    });
  }
  passDecoding(session, (space) => (unseen.has(space) ? ', in reads: no register or output shows a write' : ''));
}

/** Any port may have a wait of its own. A model gives it only in a cycle on the bus, and a design's reads were swept. */
function useEveryPort(session: IsaSession): void {
  const { bench, pins } = session;
  for (const port of everyPort(session)) {
    if (pins) session.touch('io', port, true);
    else {
      bench.readIo(port);
      bench.writeIo(port, 0);
    }
  }
}

function reachesHighMemory({ bench }: IsaSession): boolean {
  return bench.fitted?.card.memoryAddressBits === 32;
}

function planOf(session: IsaSession, space: Space, index: number): SweepPlan {
  const { sweepBudget: budget, tellingMemory } = session.bench.fitted?.model ?? {};
  const effort = { exhaustive: session.options.exhaustive ?? false, budget };
  return planSweep(space, session.cases, index, {
    ...effort,
    tellingMemory: tellingMemory?.call(session.bench.fitted?.model),
  });
}

function portsToSweep(session: IsaSession, index: number): Sweeping {
  const claims = session.claims('io');
  const inTenBits = claims.map((claim) => ({ ...claim, ...tenBitPorts(claim) }));
  const plan = planOf(session, 'io', index);
  if (session.portBits > 10) {
    const isIn = (ranges: readonly AddressRange[], port: number): boolean =>
      ranges.some((range) => contains(range, port));
    return {
      space: 'io',
      plan,
      claims,
      isImage: (port) => isIn(inTenBits, port & ISA_PORT_MASK) && !isIn(claims, port),
    };
  }
  const picked = [...new Set(plan.picked.map((port) => port & ISA_PORT_MASK))].sort((a, b) => a - b);
  const whole = { picked, lattices: [{ ...TEN_BIT_PORTS, step: 1 }], complete: true };
  return { space: 'io', plan: whole, claims: inTenBits, isImage: (port) => port > ISA_PORT_MASK };
}

function memoryToSweep(session: IsaSession, index: number): Sweeping {
  const { picked, lattices, complete } = planOf(session, 'memory', index);
  const isBeyond = (address: number): boolean => address >= LOW_MEMORY && !reachesHighMemory(session);
  // Every 128 KB block has a -MEMCS16 of its own.
  const blocks = sequence(0, 127).map((block) => block * 0x20000);
  // An output that follows a port's address alone shows in a memory cycle at that address.
  const ports = session.pins ? everyPort(session) : [];
  const plan = {
    picked: [...new Set([...picked, ...blocks, ...ports])]
      .filter((address) => !isBeyond(address))
      .sort((a, b) => a - b),
    lattices: lattices.filter(({ start }) => !isBeyond(start)),
    complete,
  };
  return { space: 'memory', plan, claims: session.claims(CLAIM_KINDS.memory), isImage: isBeyond };
}

function sweepSpace(session: IsaSession, { space, plan, claims, isImage }: Sweeping, widths: WidthsSeen): AddressSweep {
  const { bench } = session;
  let isSweeping = true;
  function probe(address: number, isWrite: boolean): Answer {
    if (isImage(address)) return 'none';
    const { isAnswered, width } = session.touch(space, address, isWrite);
    if (isSweeping && (isAnswered || width > 8)) widths[space].set(address, width);
    // A model has no pins, so the waveform of a fault needs a cycle on the bus.
    if (!isSweeping && !session.pins) bench[space === 'io' ? 'readIo' : 'readMemory'](address);
    return isAnswered ? 'with-feedback' : 'none';
  }
  const sweep = new AddressSweep(probe, space, claims);
  sweep.run(plan);
  isSweeping = false;
  return sweep;
}

/** A port that only takes writes may show nothing, so a design's range of ports is silent only if all of it is. */
function judgeSilence(session: IsaSession, sweep: AddressSweep, claim: CaseClaim, taken?: Map<number, string>): void {
  const isWholly = sweep.silent.some(({ start, end }) => start <= claim.start && end >= claim.end);
  const mask = sweep.space === 'io' ? 2 ** session.portBits - 1 : -1;
  const takesWrites = [...(taken?.keys() ?? [])].some((address) => contains(claim, address & mask));
  if (!taken || (sweep.space === 'memory' && !isWholly)) reportSilence(session, sweep, claim);
  else if (isWholly && !takesWrites) {
    const expected = `answers at ${SPACE_NOUNS[sweep.space]} ${formatRange(claim)}`;
    session.warn(
      DECODE_CHECKS[sweep.space],
      claim,
      expected,
      'no read answered there, and no output that shows a write',
    );
  }
}

function reportStrayWrites(
  session: IsaSession,
  { space, plan, claims, isImage }: Sweeping,
  sweep: AddressSweep,
  watch: WriteWatch,
): void {
  const isKnown = (address: number): boolean =>
    isImage(address) || [...claims, ...sweep.stray].some((range) => contains(range, address));
  const probe = watch.plainWrite(space);
  const found = watch.find(
    space,
    plan.picked.filter((address) => !isKnown(address)),
    probe,
  );
  const ranges: { start: number; end: number }[] = [];
  for (const address of found.keys()) {
    const last = ranges.at(-1);
    if (last?.end === address - 1) last.end = address;
    else ranges.push({ start: address, end: address });
  }
  for (const [claim, own] of groupByNearestClaim(ranges, claims)) {
    const [{ start }] = own;
    probe(start, 0, () => {});
    const expected = claim
      ? `writes taken at ${SPACE_NOUNS[space]} ${formatRange(claim)} only`
      : `no ${SPACE_NOUNS[space]} writes taken`;
    const seen = `writes taken at ${listed(own)} (after one to ${formatHex(start)}, ${found.get(start)})`;
    session.fail(DECODE_CHECKS[space], claim ?? session.current, expected, seen);
  }
}
