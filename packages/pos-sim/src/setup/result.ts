// From a ledger to a Configuration: each card's bytes, whether it is enabled, and why not.
import { CARD_ENABLE } from '@mca-kit/adf-parser';
import type { Obstacle, SlotCard } from '../adapters.ts';
import { type Claim, type Clash, findClashes, sameClaimant } from '../claims.ts';
import type { Configuration, ItemDecision, Note, PassedOver, SlotConfiguration } from '../configuration.ts';
import { describeClash } from '../describe.ts';
import type { MachineDescription } from '../machines.ts';
import { notesOn } from '../notes.ts';
import { shownLength, storedPos, withCardEnable } from '../pos.ts';
import { BOARD_SLOT } from '../system.ts';
import type { Candidates, ResourceTable, UnitResult } from './ledger.ts';
import { boardMemoryNote, clearedEnableNote, stillHeldNotes, unnoticedConflictNote } from './notes.ts';

/** What the CMOS held of a card that is still in its slot. */
export interface SavedCard {
  readonly pos: readonly number[];
  /** For each item, the choices that have the saved bits. */
  readonly choices: Candidates;
  /** Card enable stays as it was saved, whether or not the card fits. */
  readonly isFinal?: boolean;
}

/** What a configuration took from the CMOS for a card, to pass on to the next. */
export function savedCardOf({ kept, stored, items }: SlotConfiguration): SavedCard | undefined {
  const choices = items.map(({ choiceIndex }) => (choiceIndex === undefined ? [] : [choiceIndex]));
  return kept ? { pos: stored, choices } : undefined;
}

const LEFT_DISABLED: Obstacle = {
  kind: 'left-disabled',
  cause: 'the saved configuration has it so, and nothing has changed that would start Automatic Configuration.',
};

/** Marks the clashes with claims that were given up later. */
function withHindsight(passedOver: readonly PassedOver[], held: ReadonlySet<Claim>): readonly PassedOver[] {
  const isPast = (clash: Clash): boolean => !held.has(clash.held) && clash.held.slot !== clash.wanted.slot;
  const mark = (clash: Clash): Clash => (isPast(clash) ? { ...clash, isPast: true } : clash);
  return passedOver.map((passed) =>
    passed.clashes.some(isPast) ? { ...passed, clashes: passed.clashes.map(mark) } : passed,
  );
}

function decisionsOf({ adf, pins }: SlotCard, placements: readonly UnitResult[]): ItemDecision[] {
  const byItem = new Map(placements.map((placement) => [placement.unit.itemIndex, placement]));
  return (adf?.items ?? []).map(({ prompt, choices }, index) => {
    const { choice: choiceIndex, passedOver = [], reason } = byItem.get(index) ?? {};
    const choice = choiceIndex === undefined ? undefined : choices[choiceIndex].name;
    return { prompt, choice, choiceIndex, pinned: pins.has(index), passedOver, ...(reason && { reason }) };
  });
}

function claimsIn(placements: readonly UnitResult[]): Claim[] {
  return placements.flatMap(({ unit, choice, failed }) => (failed ? [] : unit.claimsOf(choice)));
}

function obstacleNote({ slot, file }: SlotCard, { kind, cause }: Obstacle, enabled: boolean): Note {
  const state = enabled ? 'keeps its saved settings, though they cannot be checked' : 'is disabled';
  return { kind, message: `Slot ${slot} ${state}: ${cause}`, places: [{ slot, file }] };
}

interface CardResult {
  readonly configured: SlotConfiguration;
  readonly clashes: readonly Clash[];
  /** Why it is disabled, if not by a conflict. */
  readonly problem?: Note;
  /** What a disabled card would claim. */
  readonly unused: readonly Claim[];
}

function resultFor(
  adapter: SlotCard,
  placements: UnitResult[],
  held: ReadonlySet<Claim>,
  saved?: SavedCard,
): CardResult {
  const { slot, id, file, adf, obstacle } = adapter;
  const items = decisionsOf(adapter, placements);
  const selection = items.map(({ choiceIndex }) => choiceIndex);
  const kept =
    saved !== undefined &&
    selection.every((choice, item) => choice === undefined || saved.choices[item].includes(choice));
  const failed = placements.filter((placement) => placement.failed);
  const fresh = adf ? storedPos(adf, selection, saved?.pos) : [0];
  const isTurnedOn = slot === BOARD_SLOT || (fresh[0] & CARD_ENABLE) !== 0;
  // An ADF that has gone missing must not cost the owner the settings of an unchanged slot.
  const isAsSaved = saved !== undefined && (saved.isFinal || !adf);
  const enabled = isAsSaved ? (saved.pos[0] & CARD_ENABLE) !== 0 : !obstacle && failed.length === 0 && isTurnedOn;
  const stored = withCardEnable(kept ? saved.pos : fresh, enabled);
  const length = adf ? shownLength(adf, stored) : stored.length;
  const claims = claimsIn(placements);
  const configured: SlotConfiguration = {
    slot,
    id,
    name: adf?.name ?? 'Unknown adapter',
    file,
    adf,
    enabled,
    kept,
    pos: Array.from({ length }, (_, index) => stored[index] ?? 0),
    stored,
    items,
    claims: enabled ? claims : [],
    stillHeld: enabled ? [] : claims.filter((claim) => held.has(claim)),
  };
  if (obstacle) return { configured, clashes: [], problem: obstacleNote(adapter, obstacle, enabled), unused: [] };

  const clashes = failed.flatMap(({ passedOver }) => passedOver.flatMap((passed) => passed.clashes));
  const failedFixed = failed.flatMap(({ unit }) => (unit.itemIndex === undefined ? unit.claimsOf(0) : []));
  const unused = enabled ? [] : [...failedFixed, ...claims];
  if (enabled || clashes.length > 0) return { configured, clashes, unused };
  const problem = isTurnedOn ? obstacleNote(adapter, LEFT_DISABLED, false) : clearedEnableNote(configured);
  return { configured, clashes, problem, unused };
}

/** Claims that the memory search dropped, and that another enabled unit then took. */
function unnoticedClashes(slots: readonly SlotConfiguration[], ledger: ResourceTable): Clash[] {
  const claims = slots.flatMap((slot) => slot.claims);
  const dropped = ledger.dropped.filter((claim) => claims.includes(claim));
  return findClashes(dropped, claims, false).filter((clash) => !sameClaimant(clash.wanted, clash.held));
}

function resultsOf(
  adapters: readonly SlotCard[],
  ledger: ResourceTable,
  saved: ReadonlyMap<SlotCard, SavedCard>,
): CardResult[] {
  const held = new Set(ledger.held);
  return adapters.map((adapter) => {
    const placements = ledger.placements
      .filter(({ unit }) => unit.adapter === adapter)
      .map((placement) => ({ ...placement, passedOver: withHindsight(placement.passedOver, held) }));
    return resultFor(adapter, placements, held, saved.get(adapter));
  });
}

/** The cards alone, which spares the wording of conflicts and notes. */
export function slotsFrom(
  adapters: readonly SlotCard[],
  ledger: ResourceTable,
  saved: ReadonlyMap<SlotCard, SavedCard>,
): SlotConfiguration[] {
  return resultsOf(adapters, ledger, saved).map(({ configured }) => configured);
}

/** `adapters` has the board, then the cards in slot order. */
export function configurationFrom(
  machine: MachineDescription,
  adapters: readonly SlotCard[],
  ledger: ResourceTable,
  saved: ReadonlyMap<SlotCard, SavedCard>,
): Configuration {
  const results = resultsOf(adapters, ledger, saved);
  const all = results.map(({ configured }) => configured);
  const [board, ...slots] = all;
  const clashes = results.flatMap((result) => result.clashes);
  const unnoticed = unnoticedClashes(all, ledger);
  const unused = ledger.exclusiveIrq ? [] : results.flatMap((result) => result.unused);
  const errors = adapters.flatMap((adapter) => adapter.errors);
  return {
    machine,
    ok: all.every(({ enabled }) => enabled) && clashes.length + unnoticed.length + errors.length === 0,
    board,
    slots,
    conflicts: clashes.map((clash) => ({ ...clash, message: describeClash(clash) })),
    notes: [
      ...results.flatMap(({ problem }) => problem ?? []),
      ...unnoticed.map(unnoticedConflictNote),
      ...errors,
      ...findClashes(
        slots.flatMap(({ claims }) => claims),
        adapters[0].unreserved,
        false,
      ).map(boardMemoryNote),
      ...stillHeldNotes(all, clashes),
      ...notesOn(all, unused, machine),
    ],
  };
}
