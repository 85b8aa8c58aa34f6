// Turns an ADF round: from the bits that each choice writes to a table that finds the choice by its bits.
import {
  type Adf,
  BOARD_PORTS,
  type BytePattern,
  type Choice,
  differingBits,
  type Item,
  itemMasks,
  MAX_POS_BYTES,
  resolveConditions,
  type Settings,
} from '@mca-kit/adf-parser';
import {
  DEFAULT_MACHINE,
  encodePos,
  MACHINES,
  patternsOf,
  type Resource,
  resourcesOf,
  tidyName,
  turnsCardOff,
  uniqueNames,
} from '@mca-kit/pos-sim';
import { overlaps } from '@mca-kit/sim';

/** Below this are the ports that no card can take over, the POS registers last. */
const FIRST_FREE_PORT = 0x108;

export interface RowClaim extends Resource {
  /** Where the ADF's range starts, if that is among the board's ports and the card's starts later. */
  readonly writtenStart?: number;
}

export interface Row {
  readonly name: string;
  /** Which of the decoder's choices it stands for. */
  readonly choice: number;
  /** In the order of the bytes, and none of them all X. */
  readonly patterns: readonly BytePattern[];
  readonly claims: readonly RowClaim[];
  /** An `If` keeps it from the default machine. */
  readonly isForOtherMachines: boolean;
  /** It leaves out bits that a later item may overwrite. */
  readonly isPartial?: boolean;
}

/** FixedResources, or one item. */
export interface PosDecoder {
  /** As a script names it. */
  readonly prompt: string;
  /** Absent for FixedResources. */
  readonly item?: Item;
  /** In the ADF's order, with the bits that each writes. */
  readonly choices: readonly Row[];
  /** The first row that matches wins. */
  readonly rows: readonly Row[];
}

/** The ADF as the machine in the card's system.json sees it. */
export function forDefaultMachine(adf: Adf): Adf {
  return resolveConditions(adf, MACHINES[DEFAULT_MACHINE].symbols);
}

/** FixedResources comes first. An item that only an adapter program sets has no rows. */
export function decodersOf(adf: Adf): PosDecoder[] {
  const here = forDefaultMachine(adf);
  const anywhere = forDefaultMachine({
    ...adf,
    items: adf.items.map((item) => ({ ...item, choices: item.choices.map((one) => ({ ...one, conditions: [] })) })),
  });
  const fixedBytes = encodePos(here, [], false);
  const prompts = uniqueNames(adf.items.map(({ prompt }) => prompt));
  const fixed = { name: '', choice: 0, patterns: [], claims: claimsIn(here.fixed), isForOtherMachines: false };
  const decoders = anywhere.items.map((item, at): PosDecoder => {
    const offered = new Set(here.items[at].choices.map(({ source }) => source));
    const choices = item.choices.map((one, choice) => rowOf(one, choice, !offered.has(one.source)));
    // With no choice on this machine the item's bits are 0, which must not pass for another machine's choice.
    const decoded = offered.size === 0 ? [] : choices.filter(({ choice }) => hasKnownBits(item.choices[choice]));
    const rank = ({ choice, patterns }: Row): number =>
      turnsCardOff(item.choices[choice]) ? -1 : bitsChanged(patterns, fixedBytes);
    const own = decoded.filter((row) => !row.isForOtherMachines);
    const others = decoded.filter((row) => row.isForOtherMachines);
    const overwritten = here.items.slice(at + 1).map(itemMasks);
    const partial = own.map((row) => withoutBits(row, overwritten));
    const rows = [own, partial, others].flatMap((group) => inPriorityOrder(group, rank));
    return { prompt: prompts[at], item, choices, rows: withoutUnreachable(rows) };
  });
  return [{ prompt: 'FixedResources', choices: [], rows: [fixed] }, ...decoders];
}

function rowOf(settings: Choice, choice: number, isForOtherMachines: boolean): Row {
  const name = tidyName(settings.name);
  return { name, choice, patterns: writtenBits(settings), claims: claimsIn(settings), isForOtherMachines };
}

/** Shipped files have `io 0220-022fh`, which starts at DCh. Such a card is given the ports that were meant. */
function claimsIn(settings: Settings): RowClaim[] {
  return resourcesOf(settings).map((claim) => {
    if (!takesBoardPorts(claim) || claim.end < FIRST_FREE_PORT) return claim;
    const asHex = Number.parseInt(String(claim.start), 16);
    const start = asHex >= FIRST_FREE_PORT && asHex <= claim.end ? asHex : FIRST_FREE_PORT;
    return { ...claim, start, writtenStart: claim.start };
  });
}

export function takesBoardPorts(claim: Resource): boolean {
  return claim.kind === 'io' && BOARD_PORTS.some((ports) => ports.end < FIRST_FREE_PORT && overlaps(ports, claim));
}

export function writtenBits(settings: Settings): BytePattern[] {
  const patterns = patternsOf(settings).filter(({ index, mask }) => mask !== 0 && index < MAX_POS_BYTES);
  return patterns.sort((a, b) => a.index - b.index);
}

function hasKnownBits(choice: Choice): boolean {
  return choice.exec.length === 0 || writtenBits(choice).length > 0;
}

/** Bits that a choice leaves as X keep these values, so the choice that changes most is the one that was meant. */
function bitsChanged(patterns: readonly BytePattern[], fixedBytes: readonly number[]): number {
  const changed = patterns.map(({ index, mask, value }) => (((fixedBytes[index] ?? 0) ^ value) & mask).toString(2));
  return changed.join('').replaceAll('0', '').length;
}

function withoutBits(row: Row, masks: readonly ReadonlyMap<number, number>[]): Row {
  const patterns = row.patterns.map(({ index, mask, value }) => {
    const kept = masks.reduce((bits, other) => bits & ~(other.get(index) ?? 0), mask);
    return { index, mask: kept, value: value & kept };
  });
  return { ...row, patterns: patterns.filter(({ mask }) => mask !== 0), isPartial: true };
}

/** Keeps the ADF's order unless some bits match two rows. */
function inPriorityOrder(rows: readonly Row[], rank: (row: Row) => number): readonly Row[] {
  const overlap = (a: Row, b: Row): boolean =>
    a.patterns.every((one) => b.patterns.every((other) => differingBits(one, other) === 0));
  const isAmbiguous = rows.some((row, at) => rows.some((other, otherAt) => otherAt < at && overlap(row, other)));
  return isAmbiguous ? rows.toSorted((a, b) => rank(b) - rank(a)) : rows;
}

function withoutUnreachable(rows: readonly Row[]): Row[] {
  const covers = (first: Row, second: Row): boolean =>
    first.patterns.every((wide) =>
      second.patterns.some(
        (narrow) => narrow.index === wide.index && !(wide.mask & ~narrow.mask) && differingBits(wide, narrow) === 0,
      ),
    );
  return rows.filter((row, at) => rows.findIndex((other) => covers(other, row)) === at);
}

/** The POS bytes that a decoder reads, in ascending order. */
export function bytesRead(rows: readonly Row[]): number[] {
  return [...new Set(rows.flatMap(({ patterns }) => patterns.map(({ index }) => index)))].sort((a, b) => a - b);
}

export function rowFor({ rows }: PosDecoder, pos: readonly number[]): Row | undefined {
  return rows.find(({ patterns }) => patterns.every(({ index, mask, value }) => ((pos[index] ?? 0) & mask) === value));
}
