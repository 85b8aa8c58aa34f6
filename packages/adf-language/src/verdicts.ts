import type { Item, SourceRange } from '@mca-kit/adf-parser';
import {
  type Clash,
  describeClash,
  describeReason,
  describeResource,
  hasFailed,
  type ItemDecision,
  type SlotConfiguration,
  slotName,
} from '@mca-kit/pos-sim';
import { groupBy } from '@mca-kit/sim';
import type { MarkupContent, Position } from 'vscode-languageserver-types';
import type { ConfiguredSystem } from './configured-system.ts';
import { type AdfDocument, toRange } from './document.ts';
import { jumperVerdicts } from './jumper-marks.ts';
import { literal, markdown } from './markdown.ts';
import { slotList } from './notation.ts';

/** What the configurator made of a choice or of a fixed resource, to stand at its end. It is an LSP inlay hint. */
export interface ChoiceHint {
  readonly position: Position;
  /** `blocking` holds what another card must have; `refused` is a fixed resource that disables its own card. */
  readonly outcome: 'chosen' | 'passed-over' | 'blocking' | 'refused';
  readonly label: string;
  readonly tooltip: MarkupContent;
  readonly paddingLeft: true;
}

const MAX_REASONS = 4;

export function verdicts(document: AdfDocument, system: ConfiguredSystem | undefined): ChoiceHint[] {
  if (!system) return [];
  const { conflicts } = system.configuration;
  const slots = system.slotsOf(document);
  return slots.flatMap((slot) => {
    const blocked = conflicts.filter(({ held, wanted }) => held.slot === slot.slot && wanted.slot !== slot.slot);
    const blockedBy = (itemIndex?: number): Clash[] => blocked.filter(({ held }) => held.itemIndex === itemIndex);
    const refused = conflicts.filter(({ wanted }) => wanted.slot === slot.slot && wanted.itemIndex === undefined);
    const items = slot.adf?.items ?? [];
    const all = system.isa
      ? jumperVerdicts(slot, system.isa)
      : [
          ...fixedVerdicts(refused, blockedBy(undefined)),
          ...items.flatMap((item, index) => itemVerdicts(item, slot.items[index], slot, blockedBy(index))),
        ];
    return slots.length > 1 ? all.map((each) => ({ ...each, label: `slot ${slot.slot}: ${each.label}` })) : all;
  });
}

function fixedVerdicts(refused: readonly Clash[], blocked: readonly Clash[]): ChoiceHint[] {
  return [
    ...byRange(refused, 'wanted').map((clashes) =>
      verdict(clashes[0].wanted.source, 'refused', whoHasIt(clashes[0]), reasons(clashes)),
    ),
    ...byRange(blocked, 'held').map((clashes) =>
      verdict(clashes[0].held.source, 'blocking', whomItBlocks(clashes), reasons(clashes)),
    ),
  ];
}

function itemVerdicts(
  item: Item,
  decision: ItemDecision,
  { enabled, stillHeld = [] }: SlotConfiguration,
  blocked: readonly Clash[],
): ChoiceHint[] {
  const { choices } = item;
  const { choiceIndex, passedOver, pinned, reason } = decision;
  const why = describeReason(decision, item);
  const losers = passedOver.map(({ choiceIndex: index, clashes }) => {
    const label = reason?.kind === 'least-used-irq' ? whoSharesIt(clashes) : whoHasIt(clashes[0]);
    const paragraphs = ['**Passed over.**', ...(why ? [literal(why)] : []), ...reasons(clashes)];
    return verdict(choices[index].source, 'passed-over', label, paragraphs);
  });
  if (choiceIndex === undefined || hasFailed(decision)) return losers;

  const { source } = choices[choiceIndex];
  const isHeld = stillHeld.some((claim) => source.start <= claim.source.start && claim.source.start < source.end);
  const taken = reason?.kind === 'moved' ? '✓ moved here' : '✓ chosen';
  const label = pinned ? '✓ set by hand' : enabled ? taken : isHeld ? '✓ held, though disabled' : '✓ would be chosen';
  const how = pinned ? 'It is set by hand.' : why ? literal(why) : 'It is the first choice that is free.';
  const held = isHeld ? "but IBM's program still keeps this from other cards" : 'so it claims nothing';
  const paragraphs = [how, ...(enabled ? [] : [`The card is disabled, ${held}.`]), ...reasons(blocked)];
  return blocked.length > 0
    ? [...losers, verdict(source, 'blocking', `${label}, ${whomItBlocks(blocked)}`, paragraphs)]
    : [...losers, verdict(source, 'chosen', label, paragraphs)];
}

function verdict(source: SourceRange, outcome: ChoiceHint['outcome'], label: string, paragraphs: string[]): ChoiceHint {
  return { position: toRange(source).end, outcome, label, tooltip: markdown(...paragraphs), paddingLeft: true };
}

function byRange(clashes: readonly Clash[], side: 'wanted' | 'held'): Clash[][] {
  return [...groupBy(clashes, (clash) => clash[side].source.start).values()];
}

function whoHasIt({ wanted, held, isPast }: Clash): string {
  const holder = held.slot === wanted.slot ? 'this card' : slotName(held.slot);
  return `✕ ${holder} ${isPast ? 'had' : 'has'} ${describeResource(held)}`;
}

function whoSharesIt(users: readonly Clash[]): string {
  return users.length === 1 ? whoHasIt(users[0]) : `✕ ${describeResource(users[0].held)} is in use`;
}

function whomItBlocks(clashes: readonly Clash[]): string {
  return `blocks ${slotList(clashes.map(({ wanted }) => wanted.slot))}`;
}

function reasons(clashes: readonly Clash[]): string[] {
  return clashes.slice(0, MAX_REASONS).map((clash) => literal(describeClash(clash)));
}
