// What a card for one ADF is made of, whatever its language. The writers of the files only spell this out.

import { type Adf, MAX_POS_BYTES, OPTION_BYTES, ROM_AREA, sizeOf } from '@mca-kit/adf-parser';
import { CHANNEL_IRQS, PROCESSOR_LEVEL } from '@mca-kit/mca-bus';
import type { Resource, ResourceKind } from '@mca-kit/pos-sim';
import { contains } from '@mca-kit/sim';
import {
  bytesRead,
  decodersOf,
  forDefaultMachine,
  type PosDecoder,
  type Row,
  type RowClaim,
  takesBoardPorts,
  writtenBits,
} from './decoders.ts';

/** The card's four registers, which repeat through each of its I/O ranges. */
export const REGISTERS = { LATCH: 0, TIMER: 1, STATUS: 2, CONTROL: 3 } as const;

/** The processor's level, at which no card may compete. */
export const LEVEL_OFF: number = PROCESSOR_LEVEL;

const REGISTER_BITS = 8;
const ROM_ALIGNMENT = 0x800;
const SHORTEST_ROM_BYTES = 512;
const ROM_WORD = /(?<![a-z])(E*P?ROM|BIOS)(?![a-z])/i;
const OFF_WORD = /\b(off|no|not|none|disabled?|without|linear|aus|nein|non)\b|^0$/i;
const UNFAIR_PHRASE = /\b(un|no|non|not|without|disable)[ -]?fair|fair\w*\W*(off|disabled?|no|aus)\b/i;

const IS_POSSIBLE: Record<ResourceKind, (claim: Resource) => boolean> = {
  io: (claim) => claim.end <= 0xffff && !takesBoardPorts(claim),
  mem: ({ end }) => end <= 0xffffffff,
  irq: ({ start }) => CHANNEL_IRQS.includes(start),
  arb: ({ start }) => start < LEVEL_OFF,
};

/** The logic for one claim of a decoder's choices: its first I/O range, say, or its second interrupt. */
export interface PlanPart {
  /** Such as `io2`. It is ours, never the ADF's, so it is safe in every language. */
  readonly name: string;
  readonly decoder: PosDecoder;
  readonly kind: ResourceKind;
  /** Which of a choice's claims of this kind. */
  readonly index: number;
}

export interface Ports extends PlanPart {
  /** The register at its first port. A range of one or two ports starts at STATUS if the card has no other way there. */
  firstRegister: number;
}

export interface PlannedMemory extends PlanPart {
  /** A ROM that POST could not find in every choice is left blank. */
  readonly content: 'ram' | 'rom' | 'blank-rom';
}

export interface PlanSource extends PlanPart {
  /** Its bit in STATUS or CONTROL. */
  readonly bit: number;
  /** A range that reaches that register whenever the source is claimed. Without one, a card-side pin stands in. */
  readonly ports?: Ports;
}

export interface PlannedIrq extends PlanSource {
  /** The timer raises it. Any other is raised by a card-side pin. */
  readonly isTimed: boolean;
}

export interface Dma extends PlanSource {
  /** With an item for fairness, the card bursts. */
  readonly fairness?: PosDecoder;
}

export interface Plan {
  /** As the default machine sees it. */
  readonly adf: Adf;
  readonly decoders: readonly PosDecoder[];
  readonly ports: readonly Ports[];
  readonly memories: readonly PlannedMemory[];
  readonly interrupts: readonly PlannedIrq[];
  readonly dmas: readonly Dma[];
  /** How many of pos[0] to pos[3] the card keeps. */
  readonly optionBytes: number;
  /** Those of pos[4] and on that the ADF writes, by index, each with its value after a reset. */
  readonly subaddressed: ReadonlyMap<number, number>;
}

export function planCard(source: Adf): Plan {
  const adf = forDefaultMachine(source);
  const decoders = decodersOf(source);
  const ports = named('io', partsOf(decoders, 'io')).map((part) => ({ ...part, firstRegister: 0 }));
  const areas = partsOf(decoders, 'mem').map((part) => ({ ...part, content: contentOf(part) }));
  const [rams, roms] = [true, false].map((isRam) => areas.filter(({ content }) => (content === 'ram') === isRam));
  const interrupts = named('interrupt', partsOf(decoders, 'irq')).map((part, bit) => {
    const range = bit < REGISTER_BITS ? findPorts(ports, part, REGISTERS.STATUS) : undefined;
    return { ...part, bit, ports: range, isTimed: bit === 0 && range?.firstRegister === 0 };
  });
  const dmas = named('dma', partsOf(decoders, 'arb')).map((part, bit) => {
    const range = bit < REGISTER_BITS ? findPorts(ports, part, REGISTERS.CONTROL) : undefined;
    return { ...part, bit, ports: range, fairness: findFairness(decoders, part) };
  });
  const written = [
    ...writtenBits(adf.fixed).map(({ index }) => index),
    ...bytesRead(decoders.flatMap(({ choices }) => choices)),
  ];
  const bytes = Math.max(0, ...written) + 1;
  return {
    adf,
    decoders,
    ports,
    memories: [...named('ram', rams), ...named('rom', roms)],
    interrupts,
    dmas,
    optionBytes: Math.min(Math.max(bytes, adf.numBytes), OPTION_BYTES),
    subaddressed: new Map(
      [...firstChoiceBytes(adf).entries()].filter(([index]) => index >= OPTION_BYTES && written.includes(index)),
    ),
  };
}

/** What a row claims for a part, if the channel has such a thing. */
export function claimOf({ kind, index }: PlanPart, row: Row): RowClaim | undefined {
  const claim = row.claims.filter((one) => one.kind === kind)[index];
  return claim && isPossible(claim) ? claim : undefined;
}

export function isPossible(claim: Resource): boolean {
  return IS_POSSIBLE[claim.kind](claim);
}

export function plannedClaims(part: PlanPart): RowClaim[] {
  return part.decoder.rows.flatMap((row) => claimOf(part, row) ?? []);
}

export function partsDecodedBy({ ports, memories, interrupts, dmas }: Plan, decoder: PosDecoder): PlanPart[] {
  return [...ports, ...memories, ...interrupts, ...dmas].filter((part) => part.decoder === decoder);
}

/** A script finds a range by the ADF, so it can use only such a one. */
export function startsAsWritten(part: PlanPart): boolean {
  return plannedClaims(part).every(({ writtenStart }) => writtenStart === undefined);
}

export function isAlwaysClaimed(part: PlanPart): boolean {
  return part.decoder.rows.every((row) => claimOf(part, row));
}

/** Whether a choice of an item for fairness turns it off. */
export function isUnfair({ prompt }: PosDecoder, { name }: Row): boolean {
  const words = name.replaceAll('_', ' ');
  if (/fair/i.test(words)) return UNFAIR_PHRASE.test(words);
  const asksToDisable = /disabl/i.test(prompt) && !/enabl/i.test(prompt);
  return asksToDisable && /^(yes|no)$/i.test(words) ? /^yes$/i.test(words) : OFF_WORD.test(words);
}

function partsOf(decoders: readonly PosDecoder[], kind: ResourceKind): PlanPart[] {
  const parts = decoders.flatMap((decoder) => {
    const counts = decoder.rows.map(({ claims }) => claims.filter((claim) => claim.kind === kind).length);
    return Array.from({ length: Math.max(0, ...counts) }, (_, index) => ({ name: '', decoder, kind, index }));
  });
  return parts.filter((part) => plannedClaims(part).length > 0);
}

function named<T extends PlanPart>(stem: string, parts: readonly T[]): T[] {
  return parts.map((part, at) => ({ ...part, name: parts.length > 1 ? `${stem}${at + 1}` : stem }));
}

function contentOf(part: PlanPart): PlannedMemory['content'] {
  const { prompt, rows } = part.decoder;
  if (!rows.some(({ name }) => ROM_WORD.test(`${prompt} ${name}`))) return 'ram';
  const isFound = (claim: Resource): boolean =>
    contains(ROM_AREA, claim.start) && claim.start % ROM_ALIGNMENT === 0 && sizeOf(claim) >= SHORTEST_ROM_BYTES;
  return plannedClaims(part).every(isFound) ? 'rom' : 'blank-rom';
}

/** Prefers the source's own item. If only a short range will do, its first port becomes STATUS. */
function findPorts(all: readonly Ports[], source: PlanPart, register: number): Ports | undefined {
  const isOwn = ({ decoder }: Ports): boolean => decoder === source.decoder;
  const present = all
    .filter(startsAsWritten)
    .filter((ports) => ports.decoder.rows.some((row) => claimOf(ports, row) && !row.isForOtherMachines))
    .filter((ports) =>
      ports.decoder.rows.every((row) => claimOf(ports, row) || (isOwn(ports) && !claimOf(source, row))),
    )
    .sort((a, b) => Number(isOwn(b)) - Number(isOwn(a)));
  const shortest = (ports: Ports): number => Math.min(...plannedClaims(ports).map(sizeOf));
  const reaching = present.find((ports) => ports.firstRegister + shortest(ports) > register);
  if (reaching) return reaching;
  const short = present.find((ports) => shortest(ports) <= 2 && REGISTERS.STATUS + shortest(ports) > register);
  if (short) short.firstRegister = REGISTERS.STATUS;
  return short;
}

/** The nearest such item of the same device, or else of any: one that follows the level, before one that precedes it. */
function findFairness(decoders: readonly PosDecoder[], { decoder }: PlanPart): PosDecoder | undefined {
  const at = decoders.indexOf(decoder);
  const items = [...decoders.slice(at), ...decoders.slice(0, at).reverse()].filter(
    ({ prompt, rows }) =>
      rows.every(({ claims }) => claims.length === 0) && rows.some(({ name }) => /fair/i.test(`${prompt} ${name}`)),
  );
  return items.find(({ item }) => item?.group === decoder.item?.group) ?? items[0];
}

/** POST writes only four bytes, so until a program writes the others the card has its first choices there. */
function firstChoiceBytes({ fixed, items }: Adf): number[] {
  const bytes = new Array<number>(MAX_POS_BYTES).fill(0);
  for (const settings of [fixed, ...items.flatMap(({ choices }) => choices.slice(0, 1))]) {
    for (const { index, mask, value } of writtenBits(settings)) bytes[index] = (bytes[index] & ~mask) | value;
  }
  return bytes;
}
