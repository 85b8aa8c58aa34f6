// How much memory there is for POST to find, and which addresses Set Configuration keeps for the board's own.
import { type Adf, allSettings, FILE_START } from '@mca-kit/adf-parser';
import { type AddressRange, KB, MB } from '@mca-kit/sim';
import type { Claim } from './claims.ts';
import type { Configuration, SlotConfiguration } from './configuration.ts';
import { BOARD_SLOT, type FittedCard, type SetupVersion, type SlotRecord, type System } from './system.ts';

const VIDEO_MEMORY_END = 0xbffff;
const SYSTEM_ROM_START = 0xe0000;

export function without(range: AddressRange, cut: AddressRange): AddressRange[] {
  const below = { start: range.start, end: Math.min(range.end, cut.start - 1) };
  const above = { start: Math.max(range.start, cut.end + 1), end: range.end };
  return [below, above].filter(({ start, end }) => start <= end);
}

/** Claims for the ranges, less what the planar file itself claims. */
function claimsBeside(planar: Adf, file: string, whole: readonly AddressRange[]): Claim[] {
  let ranges = whole.filter(({ start, end }) => start <= end);
  for (const named of allSettings(planar).flatMap(({ mem }) => mem)) {
    ranges = ranges.flatMap((range) => without(range, named));
  }
  const source = planar.idSource ?? FILE_START;
  return ranges.map((range) => ({
    kind: 'mem',
    ...range,
    shared: false,
    source,
    slot: BOARD_SLOT,
    file,
    isReserved: true,
  }));
}

/**
 * The board answers up to the end of its RAM, except in the adapter ROM area. IBM's program of 1989 reserves all of
 * that. The manual's procedure knows only what a planar file would name, which is the ROM.
 */
export function boardMemory(
  planar: Adf,
  file: string,
  memoryMb: number,
  setup: SetupVersion,
): { reserved: Claim[]; unreserved: Claim[] } {
  const low = { start: 0, end: VIDEO_MEMORY_END };
  const high = { start: SYSTEM_ROM_START, end: memoryMb * MB - 1 };
  if (setup !== '1987') return { reserved: claimsBeside(planar, file, [low, high]), unreserved: [] };
  return {
    reserved: claimsBeside(planar, file, [{ ...high, end: MB - 1 }]),
    unreserved: claimsBeside(planar, file, [low, { ...high, start: MB }]),
  };
}

function mayAddMemory({ adf }: FittedCard): boolean {
  return !adf || adf.sysMem !== undefined || allSettings(adf).some(({ mem }) => mem.some(({ start }) => start >= MB));
}

/** The cards whose memory follows the board's without a gap, and where it ends. POST counts nothing beyond a gap. */
function memoryCards(slots: readonly SlotConfiguration[], start: number): { cards: SlotConfiguration[]; end: number } {
  for (const card of slots) {
    const next = card.claims.find((claim) => claim.kind === 'mem' && claim.start === start);
    if (!next) continue;
    const { cards, end } = memoryCards(slots, next.end + 1);
    return { cards: [card, ...cards], end };
  }
  return { cards: [], end: start };
}

/**
 * The extended memory that the next POST will count. Only POST knows for sure what the cards add, so its last count
 * stands until a memory card comes, moves or goes, or the system states all the memory that there is.
 */
export function expectedExtendedKb(
  system: System,
  { slots }: Configuration,
  saved: readonly SlotRecord[],
  countedKb: number | undefined,
): number {
  const { machine, memoryMb = machine.defaultMemoryMb } = system;
  const extendedKbOf = (mb: number): number => ((mb - 1) * MB) / KB + machine.splitKb;
  const { cards, end } = memoryCards(slots, memoryMb * MB);
  const hiddenKb = cards.length > 0 && !machine.splitFollowsCards ? machine.splitKb : 0;
  const expectedKb = extendedKbOf(Math.floor(end / MB)) - hiddenKb;
  if (countedKb === undefined || cards.some(({ kept }) => !kept)) return expectedKb;

  const hasGone = ({ slot, id }: SlotRecord): boolean =>
    slot !== BOARD_SLOT && !slots.some((card) => card.slot === slot && card.id === id);
  const hasMemoryGone = saved.some(hasGone) && countedKb > extendedKbOf(Math.max(...machine.memorySizesMb));
  const isAllKnown = slots.every((card) => cards.includes(card) || !mayAddMemory(card));
  const isStated = system.memoryMb !== undefined && !system.cards.some(mayAddMemory);
  return isStated || (isAllKnown && hasMemoryGone) ? expectedKb : countedKb;
}
