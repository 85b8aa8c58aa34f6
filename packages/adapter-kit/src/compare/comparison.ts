// What two finished runs show together.
import { counted, formatHex } from '@mca-kit/sim';
import type { AnyMachineName } from '@mca-kit/system';
import type { ComparedRun } from './compared-run.ts';
import { durationNs, type PortRun } from './delays.ts';
import {
  compareLines,
  compareScreens,
  compareStreams,
  type Pair,
  type TextDifference,
  type TrafficDifference,
} from './differences.ts';
import { type CountedSighting, HAZARDS, type HazardName } from './hazards.ts';
import type { StreamKind } from './traffic.ts';

/** Accesses this close are back to back on any of the machines. */
const BACK_TO_BACK_NS = 2000;
const MUCH_SHORTER = 0.8;
const STREAM_KINDS: readonly StreamKind[] = ['processor', 'dma', 'bus-master'];

export interface Hazard {
  readonly name: HazardName;
  readonly slot?: number;
  /** On one machine or on both, at one instruction or at several. */
  readonly sightings: readonly (Omit<CountedSighting, 'name' | 'slot' | 'subject'> & {
    readonly machine: AnyMachineName;
  })[];
  readonly cause: string;
  readonly advice: string;
}

/** Of one card's cycles, DMA transfers or master cycles. */
export interface StreamComparison {
  readonly slot: number;
  readonly kind: StreamKind;
  /** With polls folded. */
  readonly bytes: Pair<number>;
  /** Whether there was more than could be compared. */
  readonly isCut: boolean;
  readonly difference?: TrafficDifference;
}

export interface Comparison {
  readonly traffic: readonly StreamComparison[];
  /** The first of each source. */
  readonly text: readonly TextDifference[];
  /** Whether one machine ended in a graphics mode, and the other not with the same picture. */
  readonly picturesDiffer: boolean;
  readonly hazards: readonly Hazard[];
}

export function compareRuns(runs: Pair<ComparedRun>): Comparison {
  const [a, b] = runs;
  const traffic = compareTraffic(runs);
  const text = compareText(runs);
  const picturesDiffer = runs.some(({ machine }) => !machine.vga.textScreen()) && !haveSamePicture(runs);
  for (const [run, other] of [runs, [b, a]]) {
    findDelays(run, other);
    findStaleReads(run, other);
    for (const pulse of run.interrupts.pulsesBeside(other.interrupts)) run.sightings.add(pulse);
  }
  if (picturesDiffer || text.some(({ source }) => source !== 'early')) {
    for (const { difference } of traffic) if (difference) findHastyAccess(runs, difference);
  }
  return { traffic, text, picturesDiffer, hazards: mergeSightings(runs) };
}

function compareTraffic([a, b]: Pair<ComparedRun>): StreamComparison[] {
  const slots = [...new Set([...a.traffic.streams, ...b.traffic.streams].map(({ slot }) => slot))].sort();
  return slots.flatMap((slot) =>
    STREAM_KINDS.flatMap((kind): StreamComparison[] => {
      const streams = [a.traffic.stream(slot, kind), b.traffic.stream(slot, kind)] as const;
      const bytes = [streams[0].bytes.length, streams[1].bytes.length] as const;
      const isCut = streams.some((stream) => stream.isCut);
      return bytes[0] + bytes[1] > 0 ? [{ slot, kind, bytes, isCut, difference: compareStreams(streams) }] : [];
    }),
  );
}

/** At each step that both scripts reached, and then at the end. */
function compareText([a, b]: Pair<ComparedRun>): TextDifference[] {
  const steps = Math.min(a.screens.length, b.screens.length) - 1;
  const isUnfinished = a.isUnfinished || b.isUnfinished;
  const found = [
    ...a.screens.slice(0, steps).flatMap((screen, step) => compareScreens([screen, b.screens[step]], true)),
    ...compareScreens([a.screens[a.screens.length - 1], b.screens[b.screens.length - 1]], isUnfinished),
    ...[compareLines('serial', [a.serialText.split(/\r?\n/), b.serialText.split(/\r?\n/)], isUnfinished) ?? []].flat(),
  ];
  return found.filter(({ source }, index) => found.findIndex((other) => other.source === source) === index);
}

function haveSamePicture(runs: Pair<ComparedRun>): boolean {
  const [a, b] = runs.map(({ machine }) => machine.vga.frame().rgba);
  return a.length === b.length && a.every((byte, index) => byte === b[index]);
}

function findDelays(run: ComparedRun, other: ComparedRun): void {
  for (const { delay, longerPoll } of run.delays.beside(other.delays)) {
    const { slot, location } = delay;
    const message = longerPoll
      ? `the program gave up after ${describeAccesses(delay)}; on the ${other.name} the value changed after ${micros(longerPoll)} us`
      : `the program passed time with ${describeAccesses(delay)}`;
    run.sightings.add({ name: 'io-delay', slot, subject: location.eip, message, location });
  }
}

function describeAccesses(run: PortRun): string {
  const { port, isWrite, count } = run;
  const accesses = `${counted(count, isWrite ? 'write' : 'read')} ${isWrite ? 'to' : 'of'} port ${formatHex(port)}`;
  return `${accesses}${count > 1 ? `, which took ${micros(run)} us` : ''}`;
}

function micros(run: PortRun): string {
  return (durationNs(run) / 1000).toFixed(1);
}

function findStaleReads(cached: ComparedRun, other: ComparedRun): void {
  for (const { slot, address, location } of other.cachedReads.changed) {
    if (!cached.cachedReads.hasCached(address)) continue;
    const message = `the program read a byte at ${formatHex(address)} that the card had changed; the ${cached.name} gives the old one`;
    other.sightings.add({ name: 'stale-cache', slot, message, location });
  }
}

/**
 * No one can tell what recovery time a chip needs. So this is reported only with evidence: after the same accesses, a
 * card answered otherwise on the machine that had made them closer together, and the guest's output shows it.
 */
function findHastyAccess(runs: Pair<ComparedRun>, { slot, kind, before, bytes: [a, b] }: TrafficDifference): void {
  if (kind !== 'processor' || !a || !b || a.write || b.write || a.address !== b.address) return;
  // A 16-bit card spoils the data of another's memory.
  const explains = (sighting: CountedSighting): boolean =>
    sighting.slot === slot || (sighting.name === 'memory-width' && a.space === 'memory');
  if (runs.some(({ sightings }) => sightings.all.some(explains))) return;
  const accesses = [
    [...before[0], a],
    [...before[1], b],
  ];
  for (const [side, own] of accesses.entries()) {
    const others = accesses[1 - side];
    const index = own.findIndex(({ gapNs }, at) => gapNs < BACK_TO_BACK_NS && gapNs < MUCH_SHORTER * others[at].gapNs);
    if (index < 0) continue;
    const { address = 0, gapNs, location } = own[index];
    const gaps = `${Math.round(gapNs)} ns after the one before, against ${Math.round(others[index].gapNs)} ns on the ${runs[1 - side].name}`;
    const message = `an access at ${formatHex(address)} came ${gaps}, and the card then answered otherwise`;
    runs[side].sightings.add({ name: 'recovery-time', slot, message, location });
    return;
  }
}

/** A driver that has moved data on the PS/2 with none of the 8237's own modes knows which bus it is on. */
function avoids8237Modes({ isIsa, traffic, sightings }: ComparedRun): boolean {
  const hasMoved = traffic.streams.some(({ kind, bytes }) => kind === 'dma' && bytes.length > 0);
  return !isIsa && hasMoved && sightings.all.every(({ name }) => name !== 'dma-8237-mode');
}

/** In the order of the table. */
function mergeSightings(runs: Pair<ComparedRun>): Hazard[] {
  const hazards = new Map<string, Hazard>();
  const knowsBus = runs.some(avoids8237Modes);
  for (const { name: machine, sightings } of runs) {
    for (const sighting of sightings.all) {
      const { name, slot, subject: _, ...seen } = sighting;
      if (knowsBus && name === 'dma-8237-mode') continue;
      const earlier = hazards.get(`${name} ${slot}`)?.sightings ?? [];
      hazards.set(`${name} ${slot}`, { name, slot, sightings: [...earlier, { machine, ...seen }], ...HAZARDS[name] });
    }
  }
  const names = Object.keys(HAZARDS);
  return [...hazards.values()].sort((a, b) => names.indexOf(a.name) - names.indexOf(b.name));
}
