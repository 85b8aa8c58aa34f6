// What every configurator returns.
import type { Adf, SourceRange } from '@mca-kit/adf-parser';
import type { Claim, Clash } from './claims.ts';
import type { MachineDescription } from './machines.ts';

export interface PassedOver {
  readonly choice: string;
  readonly choiceIndex: number;
  /** The claims that ruled it out. */
  readonly clashes: readonly Clash[];
}

/**
 * Why IBM's program of 1989 did not simply take the first free choice. It took the `least-used-irq`; or the choice with
 * that IRQ was not free (`irq-taken`); or its memory search `moved` the item, or `searched` and found it no room.
 */
export type ChoiceReason =
  { readonly kind: 'least-used-irq' | 'irq-taken' | 'searched' } | { readonly kind: 'moved'; readonly from: number };

export interface ItemDecision {
  readonly prompt: string;
  /** Absent when a program sets the item, or when it offers this machine no choice. */
  readonly choice?: string;
  /** An index into the item's choices in `SlotConfiguration.adf`. */
  readonly choiceIndex?: number;
  readonly pinned: boolean;
  /** The choices that were preferred to the winner, and ruled out. If the item failed, the choice that is set is here too. */
  readonly passedOver: readonly PassedOver[];
  /** @internal */
  readonly reason?: ChoiceReason;
}

export interface SlotConfiguration {
  /** 0 is the system board. */
  readonly slot: number;
  readonly id: number;
  readonly name: string;
  readonly file: string;
  /** With `If` resolved for the machine. Absent when the card has no usable ADF. */
  readonly adf?: Adf;
  readonly enabled: boolean;
  /** Taken from the saved CMOS, not configured afresh. */
  readonly kept: boolean;
  /** NumBytes bytes from port 102h on, and any more up to 105h that are not 0. Bits that nothing names are 0. */
  readonly pos: readonly number[];
  /** @internal All the bytes for the CMOS, which NumBytes does not limit. */
  readonly stored: readonly number[];
  /** One for each of the ADF's items. */
  readonly items: readonly ItemDecision[];
  /** Empty when the card is disabled. */
  readonly claims: readonly Claim[];
  /** What IBM's program keeps from other cards for this one, though it is disabled. */
  readonly stillHeld?: readonly Claim[];
}

/** A clash that left the card of `wanted` disabled. */
export interface Conflict extends Clash {
  readonly message: string;
}

export type NoteKind =
  | 'missing-adf'
  | 'faulty-adf'
  | 'wrong-slot'
  | 'left-disabled'
  | 'narrow-slot'
  | 'shared-irq'
  | 'turned-off'
  | 'program'
  | 'pos-overwritten'
  | 'card-off'
  | 'moved'
  | 'still-held'
  | 'unnoticed-conflict'
  | 'slow-search'
  | 'search-unfinished'
  | 'other-setup';

/** Why a card is disabled other than by a conflict, or something that the owner should know. */
export interface Note {
  readonly kind: NoteKind;
  readonly message: string;
  readonly places: readonly Place[];
}

export interface Place {
  readonly slot: number;
  readonly file: string;
  readonly source?: SourceRange;
}

export interface Configuration {
  readonly machine: MachineDescription;
  /** Every card is enabled, IBM's program has overlooked no conflict, and no ADF has an error. */
  readonly ok: boolean;
  readonly board: SlotConfiguration;
  /** The occupied slots, in order. */
  readonly slots: readonly SlotConfiguration[];
  readonly conflicts: readonly Conflict[];
  readonly notes: readonly Note[];
}

export function placeOf({ slot, file, source }: Claim): Place {
  return { slot, file, source };
}

export function hasFailed({ choiceIndex, passedOver }: ItemDecision): boolean {
  return passedOver.some((passed) => passed.choiceIndex === choiceIndex);
}

/** As `ok`, but with the ADFs taken as they were read. */
export function allCardsWork({ board, slots, conflicts, notes }: Configuration): boolean {
  const hasConflict = conflicts.length > 0 || notes.some(({ kind }) => kind === 'unnoticed-conflict');
  return board.enabled && slots.every(({ enabled }) => enabled) && !hasConflict;
}

/** The notes that say why a card will not work. */
export function isProblem({ kind }: Note): boolean {
  return ['missing-adf', 'faulty-adf', 'wrong-slot', 'left-disabled', 'card-off', 'unnoticed-conflict'].includes(kind);
}

/** The board, then the cards. */
export function allSlots({ board, slots }: Configuration): SlotConfiguration[] {
  return [board, ...slots];
}

export function slotOf({ board, slots }: Configuration, slot: number): SlotConfiguration {
  return slots.find((configured) => configured.slot === slot) ?? board;
}
