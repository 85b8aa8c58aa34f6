// Which addresses a sweep probes. A decoder goes wrong in few ways: a range is too long or too short, an address bit
// is not decoded, or a choice selects another choice's range. The picked addresses find all of those; a lattice over
// the whole space, as fine as there is time for, looks for the rest.

import { ROM_AREA } from '@mca-kit/adf-parser';
import { type AddressRange, contains, KB, MB, type Space } from '@mca-kit/sim';
import { CLAIM_KINDS } from '../adapter/claims.ts';
import type { Case } from './cases.ts';

export const PORTS = 0x10000;
/** MADE 24 is active below this address. */
export const LOW_MEMORY = 0x1000000;
export const ALL_MEMORY = 0x100000000;

export const SPACE_SIZES: Record<Space, number> = { io: PORTS, memory: ALL_MEMORY };

/** For a card whose cycles cost next to nothing: 64 whole sweeps. */
const DEFAULT_BUDGET = 64 * PORTS;
const EDGE_DISTANCES: readonly number[] = [0, 1, 2, 4, 8, 16];
const PROBES_INSIDE_RANGE = 64;
const POS_PORTS: readonly number[] = [0x100, 0x101, 0x102, 0x103, 0x104, 0x105, 0x106, 0x107];
const PC_PORTS: Lattice = { start: 0, end: 0x3ff, step: 1 };
/** POST looks for a ROM at every 2 KB. */
export const ROM_STEP_BYTES = 2 * KB;

/** Every `step`th address from `start`. */
interface Lattice extends AddressRange {
  readonly step: number;
}

export interface SweepPlan {
  /** In ascending order. */
  readonly picked: readonly number[];
  /** They do not overlap. */
  readonly lattices: readonly Lattice[];
  /** What it probes stands for the whole space. Its lattices may then overlap. */
  readonly complete: boolean;
}

export interface SweepEffort {
  readonly exhaustive: boolean;
  /** Absent where cycles are cheap. */
  readonly budget?: number;
  /** As `CardModel.tellingMemory`, in this configuration. */
  readonly tellingMemory?: readonly AddressRange[];
}

export function planSweep(space: Space, cases: readonly Case[], index: number, effort: SweepEffort): SweepPlan {
  const whole = space === 'memory' ? wholeMemory(cases[index], effort) : undefined;
  const lattices = whole ?? (space === 'io' ? portLattices(cases.length, index, effort) : memoryLattices(effort));
  const picked = new Set([...(space === 'io' ? POS_PORTS : addressesOf({ ...ROM_AREA, step: ROM_STEP_BYTES }))]);
  // Cards that copy a PC card have fixed ports there, which an ADF may forget.
  if (space === 'io' && (index === 0 || index === cases.length - 1)) {
    for (const port of addressesOf(PC_PORTS)) picked.add(port);
  }
  const kind = CLAIM_KINDS[space];
  for (const claim of cases[index].claims) {
    if (claim.kind === kind) for (const address of around(claim, space)) picked.add(address);
    // A decoder that ignores M/-IO answers at the same address in the other space.
    else if (claim.kind === 'io' || claim.kind === 'mem') picked.add(claim.start % SPACE_SIZES[space]);
  }
  for (const claim of cases.flatMap(({ claims }) => claims)) {
    if (claim.kind === kind) picked.add(claim.start).add(claim.end);
  }
  const inSpace = [...picked].filter((address) => address >= 0 && address < SPACE_SIZES[space]);
  return { picked: inSpace.sort((a, b) => a - b), lattices, complete: whole !== undefined };
}

/** How many different addresses of a range the plan covers. The range is one that no lattice reaches out of. */
export function countCovered({ picked, lattices, complete }: SweepPlan, range: AddressRange): number {
  if (complete) return range.end - range.start + 1;
  const inside = lattices.filter(({ start }) => contains(range, start));
  const isOnLattice = (address: number): boolean =>
    inside.some((lattice) => contains(lattice, address) && (address - lattice.start) % lattice.step === 0);
  const extra = picked.filter((address) => contains(range, address) && !isOnLattice(address));
  return inside.reduce((sum, { start, end, step }) => sum + Math.floor((end - start) / step) + 1, extra.length);
}

function* addressesOf({ start, end, step }: Lattice): Iterable<number> {
  for (let address = start; address <= end; address += step) yield address;
}

function around({ start, end }: AddressRange, space: Space): number[] {
  const last = Math.min(end, SPACE_SIZES[space] - 1);
  // An odd step gives the low address bits every value.
  const step = last - start < PROBES_INSIDE_RANGE ? 1 : Math.ceil((last - start) / PROBES_INSIDE_RANGE) | 1;
  const addresses = [...addressesOf({ start, end: last, step })];
  for (const distance of EDGE_DISTANCES) addresses.push(start - distance, end + distance);
  for (let bit = 0; 2 ** bit < SPACE_SIZES[space]; bit++) {
    addresses.push((start ^ (1 << bit)) >>> 0, (end ^ (1 << bit)) >>> 0);
  }
  return addresses;
}

/** Whole sweeps while the budget lasts. If it does not pay for one, the cases share out the ports between them. */
function portLattices(cases: number, index: number, { exhaustive, budget = DEFAULT_BUDGET }: SweepEffort): Lattice[] {
  if (exhaustive || (index + 1) * PORTS <= budget) return [{ start: 0, end: PORTS - 1, step: 1 }];
  if (budget >= PORTS) return [];
  const step = Math.min(Math.ceil((PORTS * cases) / budget) | 1, PORTS - 1);
  return [{ start: index % step, end: PORTS - 1, step }];
}

/** Every telling address and every claimed one, if there is time for them. */
function wholeMemory({ claims }: Case, { exhaustive, budget, tellingMemory }: SweepEffort): Lattice[] | undefined {
  if (!tellingMemory) return undefined;
  const isTold = (claim: AddressRange): boolean =>
    tellingMemory.some((range) => contains(range, claim.start) && contains(range, claim.end));
  const ranges = [...tellingMemory, ...claims.filter((claim) => claim.kind === 'mem' && !isTold(claim))];
  const affordable = budget === undefined ? (exhaustive ? 32 * MB : 128 * KB) : exhaustive ? 128 * KB : 0;
  if (ranges.reduce((sum, { start, end }) => sum + end - start + 1, 0) > affordable) return undefined;
  return ranges.map(({ start, end }) => ({ start, end: Math.min(end, ALL_MEMORY - 1), step: 1 }));
}

function memoryLattices({ exhaustive, budget }: SweepEffort): Lattice[] {
  const cheap = budget === undefined;
  const lowStep = cheap ? (exhaustive ? 1 : 2 * KB) : exhaustive ? KB : MB / 2;
  const highStep = cheap ? (exhaustive ? 4 * KB : MB) : exhaustive ? MB : 256 * MB;
  return [
    { start: 0, end: LOW_MEMORY - 1, step: lowStep },
    { start: LOW_MEMORY, end: ALL_MEMORY - 1, step: highStep },
  ];
}
