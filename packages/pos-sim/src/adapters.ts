// The board and the cards, made ready for configuring.

import {
  type Adf,
  adfFileName,
  type Choice,
  type Item,
  isUnconditional,
  parse,
  resolveConditions,
  type Settings,
} from '@mca-kit/adf-parser';
import { joined } from '@mca-kit/sim';
import { type Claim, claimsOf } from './claims.ts';
import type { Note, NoteKind } from './configuration.ts';
import { errorNotes } from './findings.ts';
import { type MachineDescription, machineName, type SlotType } from './machines.ts';
import { boardMemory } from './memory-size.ts';
import { resolvePins } from './pinned.ts';
import { withoutOwnOverlaps } from './planar-overlaps.ts';
import {
  BOARD_SLOT,
  type ConfigureOptions,
  type FittedCard,
  type SetupVersion,
  type SlotNeed,
  type System,
  SystemError,
  setupOf,
} from './system.ts';

export interface SlotCard {
  readonly slot: number;
  readonly id: number;
  readonly file: string;
  /** With `If` resolved. */
  readonly adf?: Adf;
  /** Choice indexes by item index. */
  readonly pins: ReadonlyMap<number, number>;
  readonly needs?: SlotNeed;
  /** Its slot has 24 address lines. */
  readonly inNarrowSlot: boolean;
  /** Why no choice of settings can enable it. */
  readonly obstacle?: Obstacle;
  /** The errors of an ADF that can be read in spite of them. */
  readonly errors: readonly Note[];
  /** Only the board has any: the memory that Set Configuration keeps for it. */
  readonly reserved: readonly Claim[];
  /** The board's memory that the procedure of 1987 does not keep from the cards. */
  readonly unreserved: readonly Claim[];
}

export interface Obstacle {
  readonly kind: NoteKind;
  readonly cause: string;
}

const HIGHEST_24_BIT_ADDRESS = 0xffffff;

const planarModels: WeakMap<MachineDescription, Adf> = new WeakMap();

function boardCard({ machine, boardChoices }: System): FittedCard {
  const adf = machine.planar?.adf ?? planarModels.get(machine) ?? parse(machine.planarAdf).model;
  planarModels.set(machine, adf);
  const file = machine.planar?.file ?? adfFileName(adf.id, 'P');
  return { slot: BOARD_SLOT, id: adf.id, adf, file, choices: boardChoices };
}

export function liesAbove16Mb(settings: Settings): boolean {
  return settings.mem.some(({ end }) => end > HIGHEST_24_BIT_ADDRESS);
}

function impliedNeed(adf: Adf): SlotNeed | undefined {
  const alwaysAbove = ({ choices }: Item): boolean => choices.length > 0 && choices.every(liesAbove16Mb);
  return liesAbove16Mb(adf.fixed) || adf.items.some(alwaysAbove) ? '32-bit' : undefined;
}

export function meetsNeed(connector: SlotType, need: SlotNeed | undefined): boolean {
  if (need === undefined) return true;
  return need === '32-bit' ? connector.width === 32 : connector.videoExtension;
}

/** `use slot 1, 2 or 4` */
export function whereItFits(machine: MachineDescription, need: SlotNeed): string {
  const slots = machine.slots.flatMap((connector, index) => (meetsNeed(connector, need) ? index + 1 : []));
  return slots.length > 0 ? `use slot ${joined(slots, 'or')}` : `the ${machineName(machine)} has no such slot`;
}

function obstacleOf(
  card: FittedCard,
  file: string,
  needs: SlotNeed | undefined,
  machine: MachineDescription,
): Obstacle | undefined {
  if (card.fault) return { kind: 'faulty-adf', cause: `its ADF has an error: ${card.fault}` };
  if (!card.adf) return { kind: 'missing-adf', cause: `its ADF, ${file}, was not found.` };
  if (!needs || meetsNeed(machine.slots[card.slot - 1], needs)) return undefined;
  const connector = needs === '32-bit' ? 'a 32-bit slot' : 'the video extension';
  return { kind: 'wrong-slot', cause: `the card needs ${connector}; ${whereItFits(machine, needs)}.` };
}

function hasConditionalSettings({ pos, io, mem, irq, arb, exec }: Settings): boolean {
  return (
    isAnyConditional(pos) ||
    isAnyConditional(io) ||
    isAnyConditional(mem) ||
    isAnyConditional(irq) ||
    isAnyConditional(arb) ||
    isAnyConditional(exec)
  );
}

function isAnyConditional(list: readonly Pick<Choice, 'conditions' | 'source'>[]): boolean {
  return list.length > 0 && !list.every(isUnconditional);
}

function hasConditions({ fixed, items }: Adf): boolean {
  return (
    hasConditionalSettings(fixed) ||
    items.some(({ choices }) => !choices.every(isUnconditional) || choices.some(hasConditionalSettings))
  );
}

function prepare(card: FittedCard, system: System, setup: SetupVersion): SlotCard {
  const { machine, memoryMb = machine.defaultMemoryMb } = system;
  const { slot, id, file = adfFileName(id) } = card;
  const parsed = card.fault ? undefined : card.adf;
  const resolved = parsed && hasConditions(parsed) ? resolveConditions(parsed, machine.symbols) : parsed;
  const adf = resolved && slot === BOARD_SLOT && machine.planar ? withoutOwnOverlaps(resolved) : resolved;
  const needs = card.needs ?? (adf && slot !== BOARD_SLOT ? impliedNeed(adf) : undefined);
  const pins = adf ? resolvePins(adf, card.choices ?? {}, slot, file) : new Map<number, number>();
  const inNarrowSlot = slot !== BOARD_SLOT && machine.slots[slot - 1].width === 16;
  const obstacle = obstacleOf(card, file, needs, machine);
  const memory =
    adf && slot === BOARD_SLOT ? boardMemory(adf, file, memoryMb, setup) : { reserved: [], unreserved: [] };
  return { slot, id, file, adf, pins, needs, inNarrowSlot, obstacle, errors: errorNotes(card, file), ...memory };
}

/** The board, then the cards in slot order. Throws a SystemError. */
export function adaptersOf(system: System, options: ConfigureOptions = {}): SlotCard[] {
  const { machine } = system;
  const cards = system.cards.toSorted((a, b) => a.slot - b.slot);
  cards.forEach(({ slot }, index) => {
    if (!machine.slots[slot - 1]) {
      throw new SystemError(
        `there is no slot ${slot}: the ${machineName(machine)} has slots 1 to ${machine.slots.length}.`,
        slot,
      );
    }
    if (slot === cards[index - 1]?.slot) throw new SystemError(`slot ${slot} holds two cards.`, slot);
  });
  return [boardCard(system), ...cards].map((card) => prepare(card, system, setupOf(system, options)));
}

/** Throws the SystemError that configuring the system would. */
export function validateSystem(system: System): void {
  adaptersOf(system);
}

/** The cards as IBM's program sees them. */
export function withoutPins(adapters: readonly SlotCard[]): SlotCard[] {
  return adapters.map((adapter) => ({ ...adapter, pins: new Map() }));
}

/** The choices that an item may take, by index. */
export function allowedChoices({ pins }: SlotCard, item: Item, itemIndex: number): number[] {
  const pin = pins.get(itemIndex);
  return pin === undefined ? item.choices.map((_, index) => index) : [pin];
}

export function fixedClaims({ slot, file, adf, reserved }: SlotCard): Claim[] {
  return adf ? [...claimsOf(adf.fixed, { slot, file }), ...reserved] : [];
}

export function choiceClaims(
  { slot, file, adf }: SlotCard,
  itemIndex: number,
  choiceIndex: number | undefined,
): Claim[] {
  if (!adf || choiceIndex === undefined) return [];
  const { prompt, choices } = adf.items[itemIndex];
  const choice = choices[choiceIndex];
  return claimsOf(choice, { slot, file, itemIndex, item: prompt, choice: choice.name });
}

export function claimsNothing({ io, mem, irq, arb, exec }: Settings): boolean {
  return io.length + mem.length + irq.length + arb.length + exec.length === 0;
}

/** A choice turns a feature off when it claims nothing, though its item's default, the first choice, does. */
export function turnsOff(item: Item, choiceIndex: number): boolean {
  return claimsNothing(item.choices[choiceIndex]) && !claimsNothing(item.choices[0]);
}
